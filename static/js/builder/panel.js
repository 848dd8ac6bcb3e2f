// Runs the form builder's settings panel, which saves itself a moment after each change.
import { showSaveState } from "../save-state.js";
import { pending, send } from "./queue.js";

const SAVE_DELAY_MS = 400;
const panel = document.getElementById("panel");

let timer = null;

export const settingsForm = () => panel.querySelector("form");
export const isDirty = () => timer !== null;

function save(action) {
  clearTimeout(timer);
  timer = null;
  const values = new FormData(settingsForm());
  if (action) values.set("do", action);
  return send(settingsForm().getAttribute("action"), values);
}

/** Queue any unsaved change at once, so that it goes ahead of the next request. */
export function flush() {
  if (isDirty()) save();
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
  if ("waits" in target.dataset) return;
  clearTimeout(timer);
  timer = setTimeout(save, target.matches("select, [type=checkbox]") ? 0 : SAVE_DELAY_MS);
  showSaveState("saving");
});

panel.addEventListener("submit", (event) => event.preventDefault());

panel.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button && (!button.dataset.confirm || confirm(button.dataset.confirm))) runAction(button.dataset.do);
});

// Several lines pasted into one option become an option each.
panel.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (!("option" in event.target.dataset) || !/[\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const name = event.target.name.replace(/\.label$/, "");
  settingsForm().elements[`${name}.paste`].value = text;
  runAction(`paste:${name}`);
});

panel.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !("option" in event.target.dataset)) return;
  event.preventDefault();
  runAction(`add:${event.target.name.replace(/\.label$/, "")}`);
});

// Ignore the server's version of the panel if more has been typed since the request, as it would undo that.
panel.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  if (!panel.inert && (isDirty() || pending() > 1)) detail.shouldSwap = false;
});

panel.addEventListener("htmx:oobAfterSwap", ({ target }) => {
  if (target === panel) panel.scrollTop = 0;
});
