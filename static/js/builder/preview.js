// Runs a form's preview. It has the conditions, calculations and checks of the real form, but keeps no draft.
import { Sheet } from "../filling/sheet.js";

const form = document.getElementById("sheet");
if (form) {
  const sheet = new Sheet(form);
  form.addEventListener(
    "submit",
    (event) => (sheet.check() && !("looking" in form.dataset)) || event.preventDefault(),
  );
  // The uploads widget holds its files outside any input, so a plain submit would leave them out.
  form.addEventListener("formdata", ({ formData }) => {
    for (const [key, files] of Object.entries(sheet.files))
      for (const file of files) formData.append(`upload.${key}`, file);
  });
}
