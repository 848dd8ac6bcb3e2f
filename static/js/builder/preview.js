// The preview behaves as the real form does, but keeps no draft.
import { Sheet } from "../filling/sheet.js";

const form = document.getElementById("sheet");
if (form) {
  const sheet = new Sheet(form);
  form.addEventListener(
    "submit",
    (event) => (sheet.check() && !("looking" in form.dataset)) || event.preventDefault(),
  );
  form.addEventListener("formdata", ({ formData }) => {
    for (const [key, files] of Object.entries(sheet.files))
      for (const file of files) formData.append(`upload.${key}`, file);
  });
}
