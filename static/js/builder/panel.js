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
  return send("POST", settingsForm().getAttribute("action"), values);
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

Idiomorph.defaults.ignoreActiveValue = true;

panel.addEventListener("input", ({ target }) => {
  clearTimeout(timer);
  timer = setTimeout(save, target.matches("select, [type=checkbox]") ? 0 : PAUSE);
  showSaveState("saving");
});

panel.addEventListener("submit", (event) => event.preventDefault());

panel.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-do]");
  if (!button) return;
  await whileFrozen(() => save(button.dataset.do));
  panel.querySelector("[data-new]")?.focus();
});

// The server's picture of the panel is out of date if more has been typed since it was asked.
panel.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  if (!panel.inert && (isDirty() || pending() > 1)) detail.shouldSwap = false;
});
