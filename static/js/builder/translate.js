// Saves each translation a moment after it is typed.
import { showSaveState } from "../save-state.js";
import { guardLeaving, send } from "./queue.js";

const PAUSE = 500;
const phrases = document.getElementById("phrases");
const dirty = new Set();
let timer;

function flush() {
  clearTimeout(timer);
  for (const { name, value } of dirty) send(phrases.dataset.url, { path: name, words: value });
  dirty.clear();
}

phrases.addEventListener("input", ({ target }) => {
  dirty.add(target);
  showSaveState("saving");
  clearTimeout(timer);
  timer = setTimeout(flush, PAUSE);
});

guardLeaving(() => dirty.size > 0, flush);
