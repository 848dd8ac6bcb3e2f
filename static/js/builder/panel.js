// Runs the form builder's settings panel, which saves itself a moment after each change.
import { afterTyping } from "../after-typing.js";
import { showSaveState } from "../save-state.js";
import { pending, post, send } from "./queue.js";

const SAVE_DELAY_MS = 400;
const panel = document.getElementById("panel");
const autosave = afterTyping(flush);

/** The inputs that have changed since the panel was last read for a save. */
let edited = new Set();
/** The inputs whose changes are in the save that is on its way. */
let sending = new Set();

export const settingsForm = () => panel.querySelector("form");
export const isDirty = () => edited.size > 0;

const baseInput = () => document.getElementById("panel-base");
const saveUrl = () => settingsForm().getAttribute("action");

/** Save the panel. It is read when the request's turn comes, since an earlier reply may change its base. */
async function save(action) {
  autosave.cancel();
  const read = () => {
    if (!action && !isDirty()) return null;
    [sending, edited] = [new Set([...sending, ...edited]), new Set()];
    const values = new FormData(settingsForm());
    if (action) values.set("do", action);
    return values;
  };
  return send(saveUrl(), read, (status) => {
    // A conflict is explained in a dialog. After any other failure the changes are still to be saved.
    if (status >= 400 && status !== 409) edited = new Set([...sending, ...edited]);
    sending = new Set();
  });
}

/** Queue any unsaved change at once, so that it goes ahead of the next request. */
export function flush() {
  if (isDirty()) save();
}

/** Return the request that would save what the server does not have yet, in a list, for keeping. */
export function unsent() {
  const inputs = [...new Set([...sending, ...edited])];
  const texts = inputs.filter((input) => input.matches("textarea, input:not([type=checkbox])"));
  const request = { id: saveUrl(), url: saveUrl(), values: [...new FormData(settingsForm())] };
  return inputs.length ? [{ ...request, texts: texts.map((input) => input.value) }] : [];
}

/** Show what other tabs have changed. */
export function catchUp(url) {
  return post(url, () => ({
    key: baseInput().dataset.key,
    base: baseInput().value,
    base_language: settingsForm().elements.base_language.value,
  }));
}

/**
 * Run a request that redraws the panel. Block typing in the panel meanwhile, since the redraw would lose it.
 */
export async function whileFrozen(request) {
  const focused = document.activeElement;
  panel.inert = true;
  const accepted = await request();
  panel.inert = pending() > 0;
  if (panel.contains(focused) && document.activeElement === document.body) focused.focus();
  return accepted;
}

/** Insert the field chosen in `select` at the formula's cursor. A table's column is wrapped in `sum()`. */
function insertIntoFormula(select) {
  const formula = document.getElementById(select.dataset.insertsInto);
  // A text box that has never had the focus reports its cursor at the start, so move that to the end.
  if (!formula.selectionEnd) formula.setSelectionRange(formula.value.length, formula.value.length);
  const before = formula.value.slice(0, formula.selectionStart);
  const needsSum = "column" in select.selectedOptions[0].dataset && !/sum\s*\([^)]*$/.test(before);
  const text = (/[\])\d]\s*$/.test(before) ? " + " : "") + (needsSum ? `sum(${select.value})` : select.value);
  formula.setRangeText(text, formula.selectionStart, formula.selectionEnd, "end");
  select.value = "";
  formula.focus();
}

/**
 * Save the panel along with a button's action, such as adding an option, and focus any input that it adds.
 */
async function runAction(action) {
  await whileFrozen(() => save(action));
  const newInput = panel.querySelector("[data-new]");
  newInput?.focus();
  newInput?.select();
}

/** The ids of the panel's open shelves (its <details> groups). They stay open from one field to the next. */
const openShelves = new Set();

/** After a redraw, open the shelves that were open before, and any that holds an error. */
export function restoreShelves() {
  for (const shelf of panel.querySelectorAll("details")) {
    shelf.open ||= openShelves.has(shelf.id) || Boolean(shelf.querySelector(".error"));
  }
}

panel.addEventListener(
  "toggle",
  ({ target }) => openShelves[target.open ? "add" : "delete"](target.id),
  true,
);

panel.addEventListener("input", ({ target }) => {
  if (target.dataset.insertsInto) insertIntoFormula(target);
  edited.add(target);
  autosave.schedule(target.matches("select, [type=checkbox]") ? 0 : SAVE_DELAY_MS);
  showSaveState("saving");
});

panel.addEventListener("submit", (event) => event.preventDefault());

panel.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button && (!button.dataset.confirm || confirm(button.dataset.confirm))) runAction(button.dataset.do);
});

// Several lines pasted into one option become an option each, along with any list that waits to be added.
panel.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (!("option" in event.target.dataset) || !/[\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const name = event.target.name.replace(/\.label$/, "");
  const list = settingsForm().elements[`${name}.paste`];
  list.value = `${list.value}\n${text}`.trim();
  runAction(`paste:${name}`);
});

panel.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !("option" in event.target.dataset)) return;
  event.preventDefault();
  runAction(`add:${event.target.name.replace(/\.label$/, "")}`);
});

// Ignore the server's version of the panel if more has been typed since the request, as it would undo that.
panel.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  if (!isDirty()) return;
  detail.shouldSwap = false;
  baseInput().value = document.getElementById("revision").dataset.posted ?? baseInput().value;
});

panel.addEventListener("htmx:oobAfterSwap", ({ target }) => {
  if (target === panel) panel.scrollTop = 0;
});
