// Saves the note in the dialog that follows publishing as it is typed, so that no way out of the dialog
// loses it.
import { send } from "./queue.js";

const SAVE_DELAY_MS = 500;
const slot = document.getElementById("dialog-slot");

let timer = null;

async function save(form) {
  clearTimeout(timer);
  timer = null;
  const accepted = await send(form.getAttribute("action"), new FormData(form));
  const state = form.querySelector("[role=status]");
  if (accepted && timer === null) state.textContent = state.dataset.saved;
}

slot.addEventListener("input", ({ target: { form } }) => {
  if (form?.id !== "version-note") return;
  const state = form.querySelector("[role=status]");
  state.textContent = state.dataset.unsaved;
  clearTimeout(timer);
  timer = setTimeout(() => save(form), SAVE_DELAY_MS);
});

slot.addEventListener("focusout", ({ target: { form } }) => {
  if (form?.id === "version-note" && timer !== null) save(form);
});
