// The buttons of the inputs for defaults and examples, such as “Add a row”.
import { press } from "../filling/widgets.js";

document.addEventListener("click", ({ target }) => press(target));
