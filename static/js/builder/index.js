// Turns what is pressed and dragged in the builder into requests. The server answers with patches.
import { enableDragging } from "./dragging.js";
import { flush, isDirty, settingsForm, whileFrozen } from "./panel.js";
import { pending, send } from "./queue.js";

const main = document.getElementById("main");
const canvas = document.getElementById("canvas");

const selectedTile = () => document.getElementById(settingsForm().dataset.about);

function markSelection() {
  for (const tile of main.querySelectorAll(".tile")) tile.classList.toggle("selected", tile === selectedTile());
}

async function request(verb, url, values) {
  flush();
  return whileFrozen(() => send(verb, url, values));
}

function openDrawer(name) {
  main.dataset.openDrawer = name;
  if (name === "panel") selectedTile()?.scrollIntoView({ block: "nearest" });
}

async function add(type, position) {
  if (!(await request("POST", main.dataset.fields, { type, position }))) return;
  openDrawer("panel");
  const label = settingsForm().elements.label;
  label.focus();
  label.select();
}

/** Below the selected field, else at the end. */
function addBelowSelection(type) {
  const index = [...canvas.children].indexOf(selectedTile());
  add(type, index < 0 ? "" : index + 1);
}

async function move(card, position) {
  const { id } = document.activeElement;
  // The card has moved on the screen already, and only a reload would show the truth again.
  if (!(await request("POST", `${card.dataset.url}/move`, { position }))) setTimeout(() => location.reload(), 3000);
  document.getElementById(card.id).querySelector(".tile-select").focus();
  document.getElementById(id)?.focus();
}

document.addEventListener("click", async ({ target, detail }) => {
  const button = target.closest("button");
  if (!button) return;
  const { type, get, post, drawer } = button.dataset;
  if (type) addBelowSelection(type);
  if (post) request("POST", post);
  if (button.dataset.move) {
    const card = button.closest(".tile");
    move(card, [...canvas.children].indexOf(card) + Number(button.dataset.move));
  }
  if (get) await request("GET", get);
  if (drawer !== undefined) openDrawer(drawer);
  if (get && detail === 0) settingsForm().querySelector("input, textarea").focus();
});

document.getElementById("dialog-slot").addEventListener("submit", (event) => {
  event.preventDefault();
  request("POST", event.target.getAttribute("action"), new FormData(event.target));
});

main.addEventListener("htmx:afterRequest", markSelection);

addEventListener("beforeunload", (event) => {
  flush();
  if (isDirty() || pending()) event.preventDefault();
});

enableDragging(canvas, { added: add, moved: move });
markSelection();
