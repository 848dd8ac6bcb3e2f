// The preview behaves as the real form does, but keeps no draft.
import { Sheet } from "../filling/sheet.js";

const form = document.getElementById("sheet");
if (form) {
  const sheet = new Sheet(form);
  form.addEventListener("submit", (event) => sheet.check() || event.preventDefault());
}
