// Makes the buttons of form widgets, such as “Add a row”, work where a document's variables get default and
// example values.
import { press } from "../filling/widgets.js";

document.addEventListener("click", ({ target }) => press(target));
