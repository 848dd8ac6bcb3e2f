// Turns what is pressed and dragged in the builder into requests. The server answers with patches.
import { decorate, keyAfterStep, keyBelow } from "./canvas.js";
import { enableDragging } from "./dragging.js";
import "./morph.js";
import { flush, isDirty, restoreShelves, settingsForm, whileFrozen } from "./panel.js";
import { guardLeaving, send } from "./queue.js";

const main = document.getElementById("main");

const selectedTile = () => document.getElementById(settingsForm().dataset.about);
const focusSelection = () => selectedTile()?.querySelector(".tile-select").focus();

function refresh() {
  decorate(selectedTile());
  restoreShelves();
}

async function request(url, values) {
  flush();
  const accepted = await whileFrozen(() => send(url, values));
  if (document.activeElement === document.body) focusSelection();
  return accepted;
}

function openDrawer(name) {
  main.dataset.openDrawer = name;
  if (name === "panel") selectedTile()?.scrollIntoView({ block: "nearest" });
}

/** With no place named, below the field that is selected when its turn comes, or else at the end. */
async function add({ type = "", saved = "" }, before) {
  const below = () => keyBelow(selectedTile()?.closest("li"));
  if (!(await request(main.dataset.add, () => ({ type, saved, before: before ?? below() })))) return;
  openDrawer("panel");
  settingsForm().elements.label.focus();
  settingsForm().elements.label.select();
}

/** `place` gives the key to go above. It is asked when this move's turn comes, since cards are replaced meanwhile. */
async function move({ id: cardId, dataset }, place, putBack = () => {}) {
  const { id } = document.activeElement;
  await request(`${dataset.url}/move`, () => {
    main.addEventListener("htmx:beforeOnLoad", putBack, { once: true });
    return { before: place(document.getElementById(cardId)) ?? dataset.key };
  });
  document.getElementById(cardId)?.querySelector(`[id="${id}"]`)?.focus();
}

const step = (card, direction) => move(card, (now) => keyAfterStep(now, direction));

document.addEventListener("click", async ({ target, detail }) => {
  const button = target.closest("button");
  if (!button) return;
  const { type, saved, post, drawer, move: direction } = button.dataset;
  if (type || saved) add(button.dataset);
  if (direction) step(button.closest(".tile"), direction);
  if (post) await request(post);
  if (drawer !== undefined) openDrawer(drawer);
  const byKeyboard = detail === 0;
  if (drawer === "panel" && byKeyboard) settingsForm().querySelector("input, textarea").focus();
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const card = (target === document.body ? selectedTile() : target)?.closest("li.tile");
  if (target.closest("dialog")) return;
  if (key === "Escape") {
    openDrawer("");
    focusSelection();
  } else if (card && event.altKey && (key === "ArrowUp" || key === "ArrowDown")) {
    event.preventDefault();
    step(card, key === "ArrowUp" ? "up" : "down");
  } else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key) && !target.matches("input, textarea")) {
    event.preventDefault();
    document.getElementById(key === "y" || event.shiftKey ? "redo" : "undo")?.click();
  }
});

document.getElementById("dialog-slot").addEventListener("submit", (event) => {
  if (!("patches" in event.target.dataset)) return;
  event.preventDefault();
  request(event.target.getAttribute("action"), new FormData(event.target));
});

main.addEventListener("htmx:afterRequest", refresh);
guardLeaving(isDirty, flush);
enableDragging({ added: add, moved: move });
refresh();
selectedTile()?.scrollIntoView({ block: "nearest" });
