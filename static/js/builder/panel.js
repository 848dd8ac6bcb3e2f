// The settings panel saves itself a moment after each change.
import { showSaveState } from "../save-state.js";
import { pending, send } from "./queue.js";

const PAUSE = 400;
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

/** Put any unsaved change in the queue, ahead of whatever comes next. */
export function flush() {
  if (isDirty()) save();
}

/** Run a request that redraws the panel. Nothing can be typed into it meanwhile, so nothing is lost. */
export async function whileFrozen(request) {
  const focused = document.activeElement;
  panel.inert = true;
  const accepted = await request();
  panel.inert = pending() > 0;
  if (panel.contains(focused) && document.activeElement === document.body) focused.focus();
  return accepted;
}

function insertIntoFormula(select) {
  const formula = document.getElementById(select.dataset.insertsInto);
  // A box that has never had the cursor reports it at the start.
  if (!formula.selectionEnd) formula.setSelectionRange(formula.value.length, formula.value.length);
  const before = formula.value.slice(0, formula.selectionStart);
  const needsSum = "column" in select.selectedOptions[0].dataset && !/sum\s*\([^)]*$/.test(before);
  const text = (/[\])\d]\s*$/.test(before) ? " + " : "") + (needsSum ? `sum(${select.value})` : select.value);
  formula.setRangeText(text, formula.selectionStart, formula.selectionEnd, "end");
  select.value = "";
  formula.focus();
}

async function act(action) {
  await whileFrozen(() => save(action));
  const fresh = panel.querySelector("[data-new]");
  fresh?.focus();
  fresh?.select();
}

/** Which shelves are open is the manager's choice, and carries over from one field to the next. */
const openShelves = new Set();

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
  timer = setTimeout(save, target.matches("select, [type=checkbox]") ? 0 : PAUSE);
  showSaveState("saving");
});

panel.addEventListener("submit", (event) => event.preventDefault());

panel.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button && (!button.dataset.confirm || confirm(button.dataset.confirm))) act(button.dataset.do);
});

// Several lines pasted into one option become an option each.
panel.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (!("option" in event.target.dataset) || !/[\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const name = event.target.name.replace(/\.label$/, "");
  settingsForm().elements[`${name}.paste`].value = text;
  act(`paste:${name}`);
});

panel.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !("option" in event.target.dataset)) return;
  event.preventDefault();
  act(`add:${event.target.name.replace(/\.label$/, "")}`);
});

// The server's picture of the panel is out of date if more has been typed since it was asked.
panel.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  if (!panel.inert && (isDirty() || pending() > 1)) detail.shouldSwap = false;
});

panel.addEventListener("htmx:oobAfterSwap", ({ target }) => {
  if (target === panel) panel.scrollTop = 0;
});
