// Runs the page on which a form is translated. It saves each translation a moment after it is typed.
import { showSaveState } from "../save-state.js";
import { guardLeaving, send } from "./queue.js";
import { enablePublishing } from "./translate-publish.js";

const SAVE_DELAY_MS = 500;
const phrases = document.getElementById("phrases");
const unsavedInputs = new Set();
let timer;

function flush() {
  clearTimeout(timer);
  for (const { name, value, dataset } of unsavedInputs) {
    send(phrases.dataset.url, { path: name, words: value, source: dataset.source });
  }
  unsavedInputs.clear();
}

phrases.addEventListener("input", ({ target }) => {
  unsavedInputs.add(target);
  showSaveState("saving");
  clearTimeout(timer);
  timer = setTimeout(flush, SAVE_DELAY_MS);
});

// Saving an out-of-date translation as it is confirms it.
phrases.addEventListener("click", ({ target }) => {
  const input = document.getElementById(target.closest("[data-confirms]")?.dataset.confirms);
  if (!input) return;
  input.focus();
  unsavedInputs.add(input);
  flush();
});

enablePublishing(flush);
guardLeaving(() => unsavedInputs.size > 0, flush);
