// Runs a form's preview. It has the conditions, calculations and checks of the real form, but keeps no draft.
import { Sheet } from "../filling/sheet.js";

/** Return, by key, the sample files that the server has put in the page, as no input can start with one. */
function sampleFiles() {
  const described = JSON.parse(document.getElementById("sample-files")?.textContent ?? "{}");
  const files = Object.entries(described).map(([key, { name, type, content }]) => {
    const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
    return [key, [new File([bytes], name, { type })]];
  });
  return Object.fromEntries(files);
}

const form = document.getElementById("sheet");
if (form) {
  const sheet = new Sheet(form);
  sheet.fill({}, sampleFiles());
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
