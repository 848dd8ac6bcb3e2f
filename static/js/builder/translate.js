// Runs the page on which a form is translated. It saves each translation a moment after it is typed.
import { afterTyping } from "../after-typing.js";
import { showSaveState } from "../save-state.js";
import { guardLeaving, isIdle, send, sendKeptTyping } from "./queue.js";
import { enablePublishing } from "./translate-publish.js";

const SAVE_DELAY_MS = 500;
const phrases = document.getElementById("phrases");
const autosave = afterTyping(flush);
/** The inputs that have changed since they were last read for a save. */
const unsavedInputs = new Set();
let sendingInput = null;

/** Return what to post for an input. Its `defaultValue` is what the server last had. */
function valuesOf({ name, value, defaultValue, dataset }) {
  return { path: name, words: value, was: defaultValue, source: dataset.source };
}

function save(input) {
  let values;
  const read = () => {
    if (!unsavedInputs.delete(input)) return null;
    [sendingInput, values] = [input, valuesOf(input)];
    return values;
  };
  send(phrases.dataset.url, read, (status) => {
    sendingInput = null;
    input.ariaInvalid = status >= 400 ? "true" : null;
    if (status >= 400) unsavedInputs.add(input);
    else if (values.keep !== "saved") input.defaultValue = values.words;
  });
}

function flush() {
  autosave.cancel();
  for (const input of unsavedInputs) save(input);
}

function unsent() {
  const { url } = phrases.dataset;
  return [...new Set([sendingInput, ...unsavedInputs])].filter(Boolean).map((input) => ({
    id: `${url} ${input.name}`,
    url,
    values: Object.entries(valuesOf(input)),
    texts: [input.value],
  }));
}

/** Show the texts and translations as the server has them now, unless something is being typed. */
async function catchUp() {
  const revisionOf = (page) => Number(page.getElementById("revision").dataset.revision);
  const html = await fetch(location.href)
    .then((reply) => reply.text())
    .catch(() => "");
  // The head has a style element, which this page's security policy would report.
  const fresh = new DOMParser().parseFromString(html.slice(html.indexOf("<body")), "text/html");
  if (!fresh.getElementById("phrases") || !isIdle() || revisionOf(fresh) < revisionOf(document)) return;
  // The server drops a space at the end, which may be where the next word is about to go.
  const [active, twin] = [document.activeElement, fresh.getElementById(document.activeElement.id)];
  if (twin?.matches("textarea") && twin.value === active.value.trim()) twin.defaultValue = active.value;
  for (const id of ["phrases", "missing", "revision"])
    Idiomorph.morph(document.getElementById(id), fresh.getElementById(id));
}

phrases.addEventListener("input", ({ target }) => {
  unsavedInputs.add(target);
  showSaveState("saving");
  autosave.schedule(SAVE_DELAY_MS);
});

// Saving an out-of-date translation as it is confirms it.
phrases.addEventListener("click", ({ target }) => {
  const input = document.getElementById(target.closest("[data-confirms]")?.dataset.confirms);
  if (!input) return;
  input.focus();
  unsavedInputs.add(input);
  flush();
});

async function restoreKeptTyping() {
  if (await sendKeptTyping()) catchUp();
}

enablePublishing(() => {
  flush();
  // Another tab may have kept some typing since this one was opened.
  restoreKeptTyping();
});
guardLeaving(() => unsavedInputs.size > 0, flush, unsent);
document.addEventListener("draft-changed", catchUp);
restoreKeptTyping();
