// The entry point of the document editor. The browser holds the document as a JSON tree of blocks and edits
// it. The server stores it, and answers each save with the problems that it finds.
import { toast } from "../toasts.js";
import { CHANGES, bind, blank, draw, newId, redraw, write } from "./blocks.js";
import { offer } from "./chips.js";
import { remember } from "./history.js";
import { keepSaved, post } from "./saving.js";
import { showTools } from "./text.js";

const EDGES = ["header", "footer"];
const [editor, paper, list, settings] = ["editor", "paper", "blocks", "page-settings"].map((id) =>
  document.getElementById(id),
);

/** What the server last said about the document: its faults, its conditions in words, and its variables. */
let serverState = JSON.parse(document.getElementById("start").textContent);
let tree = serverState.content;

const read = () => JSON.stringify({ ...tree, blocks: [...list.children].map((element) => element.block) });

function showPageSettings() {
  for (const name of ["paper", "orientation", "margins", "letterhead"])
    paper.dataset[name] = tree[name] ?? "";
  paper.lang = tree.language ?? "en";
}

function showServerState() {
  for (const element of paper.querySelectorAll(".block, .edge")) {
    const id = element.id.replace("block-", "");
    const when = element.querySelector(".block-when");
    element.querySelector("[data-fault]").textContent = serverState.faults[id] ?? "";
    if (when)
      [when.hidden, when.lastChild.textContent] = [!serverState.conditions[id], serverState.conditions[id]];
  }
}

function drawEdge(edge) {
  write(document.getElementById(`block-${edge}`), tree, edge, (chip) => chip.fits === "edge");
}

function drawPageSettings() {
  bind(settings, tree, () => {
    showPageSettings();
    changed();
  });
  showPageSettings();
}

function drawAll() {
  list.replaceChildren(...tree.blocks.map(draw));
  EDGES.forEach(drawEdge);
  drawPageSettings();
  showServerState();
  showTools();
}

function showTree(json) {
  tree = JSON.parse(json);
  drawAll();
}

offer(serverState.chips);
drawAll();
settings.open = matchMedia("(min-width: 60rem)").matches;

/** Show a tree that has someone else's changes. Only what differs is redrawn, so the cursor stays put. */
function showMerged({ content, differing }) {
  const kept = new Map([...list.children].map((element) => [element.block.id, element]));
  const elements = content.blocks.map(
    (block) => (!differing.includes(`blocks/${block.id}`) && kept.get(block.id)) || draw(block),
  );
  for (const element of kept.values()) if (!elements.includes(element)) element.remove();
  elements.forEach((element, index) => {
    if (list.children[index] !== element) list.insertBefore(element, list.children[index] ?? null);
  });
  const names = differing.filter((name) => !name.startsWith("blocks"));
  for (const name of names) tree[name] = content[name];
  for (const edge of EDGES) if (names.includes(edge)) drawEdge(edge);
  if (names.length) drawPageSettings();
  showTools();
  // Undo restores whole snapshots, which would take the other person's changes away too.
  undoHistory.restart();
}

const save = keepSaved(serverState.revision, {
  read,
  showMerged,
  showTree,
  showState(reply) {
    serverState = reply;
    offer(reply.chips);
    showServerState();
  },
});
const undoHistory = remember(read, (snapshot) => {
  showTree(snapshot);
  save();
});

function changed() {
  undoHistory.addStep(document.activeElement.matches(".ql-editor, textarea, #page-title"));
  showServerState();
  showTools();
  save();
}

function focusBlock(element) {
  (element.querySelector(".ql-editor") ?? element).focus();
}

/** The buttons that move, copy or remove a whole block, by `data-do`. */
const LIST_ACTIONS = {
  up: (element) => element.previousElementSibling && element.after(element.previousElementSibling),
  down: (element) => element.nextElementSibling && element.before(element.nextElementSibling),
  duplicate: (element) => element.after(draw({ ...structuredClone(element.block), id: newId() })),
  remove(element) {
    (element.nextElementSibling ?? element.previousElementSibling)?.focus();
    element.remove();
  },
};

editor.addEventListener("edited", changed);

// Mark the block that last had the focus. It shows its tools, and a new block goes below it.
list.addEventListener("focusin", ({ target }) => {
  for (const element of list.children) element.classList.toggle("chosen", element.contains(target));
});

list.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  const [element, action] = [button?.closest(".block"), button?.dataset.do];
  if (action in CHANGES) {
    CHANGES[action](element.block, Number(button.closest("[data-part]")?.dataset.part));
    redraw(element);
  } else if (action) {
    LIST_ACTIONS[action](element);
    changed();
  }
});

list.addEventListener("change", async ({ target }) => {
  if (!target.files?.length) return;
  const [{ id }, body] = [target.closest(".block"), new FormData()];
  body.append("image", target.files[0]);
  const { ok, stored, message } = await post(editor.dataset.images, body);
  const element = document.getElementById(id);
  if (!ok) return toast(message);
  if (!element) return;
  Object.assign(element.block, { stored, variable: undefined });
  redraw(element);
});

document.getElementById("adding").addEventListener("click", ({ target }) => {
  const type = target.closest("[data-add]")?.dataset.add;
  if (!type) return;
  const element = list.insertBefore(draw(blank(type)), list.querySelector(".chosen")?.nextSibling ?? null);
  changed();
  focusBlock(element);
});

Sortable.create(list, {
  handle: ".handle",
  animation: 120,
  forceFallback: true,
  fallbackTolerance: 4,
  onEnd: changed,
});

if (location.hash.startsWith("#block-")) document.getElementById(location.hash.slice(1))?.focus();
