// The document editor. It keeps the tree, and the server says what is wrong with it.
import { toast } from "../toasts.js";
import { CHANGES, bind, blank, draw, newId, redraw, write } from "./blocks.js";
import { offer } from "./chips.js";
import { remember } from "./history.js";
import { keepSaved, post } from "./saving.js";
import { showTools } from "./text.js";

const [editor, paper, list, settings] = ["editor", "paper", "blocks", "page-settings"].map((id) =>
  document.getElementById(id),
);

let standing = JSON.parse(document.getElementById("start").textContent);
let tree = standing.content;

const read = () => JSON.stringify({ ...tree, blocks: [...list.children].map((element) => element.block) });

function showPage() {
  for (const name of ["paper", "orientation", "margins", "letterhead"])
    paper.dataset[name] = tree[name] ?? "";
  paper.lang = tree.language ?? "en";
}

function showStanding() {
  for (const element of paper.querySelectorAll(".block, .edge")) {
    const id = element.id.replace("block-", "");
    const when = element.querySelector(".block-when");
    element.querySelector("[data-fault]").textContent = standing.faults[id] ?? "";
    if (when) [when.hidden, when.lastChild.textContent] = [!standing.conditions[id], standing.conditions[id]];
  }
}

function drawAll() {
  list.replaceChildren(...tree.blocks.map(draw));
  for (const edge of ["header", "footer"])
    write(document.getElementById(`block-${edge}`), tree, edge, (chip) => chip.fits === "edge");
  bind(settings, tree, () => {
    showPage();
    changed();
  });
  showPage();
  showStanding();
  showTools();
}

offer(standing.chips);
drawAll();
settings.open = matchMedia("(min-width: 60rem)").matches;

const save = keepSaved(standing.revision, read, (reply) => {
  standing = reply;
  offer(reply.chips);
  showStanding();
});
const addStep = remember(read, (picture) => {
  tree = JSON.parse(picture);
  drawAll();
  save();
});

function changed() {
  addStep(document.activeElement.matches(".ql-editor, textarea, #page-title"));
  showStanding();
  showTools();
  save();
}

function enter(element) {
  (element.querySelector(".ql-editor") ?? element).focus();
}

const MOVES = {
  up: (element) => element.previousElementSibling && element.after(element.previousElementSibling),
  down: (element) => element.nextElementSibling && element.before(element.nextElementSibling),
  duplicate: (element) => element.after(draw({ ...structuredClone(element.block), id: newId() })),
  remove(element) {
    (element.nextElementSibling ?? element.previousElementSibling)?.focus();
    element.remove();
  },
};

editor.addEventListener("edited", changed);

// The block in which one last worked shows its tools, and a new one goes below it.
list.addEventListener("focusin", ({ target }) => {
  for (const element of list.children) element.classList.toggle("chosen", element.contains(target));
});

list.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  const [element, what] = [button?.closest(".block"), button?.dataset.do];
  if (what in CHANGES) {
    CHANGES[what](element.block, Number(button.closest("[data-part]")?.dataset.part));
    redraw(element);
  } else if (what) {
    MOVES[what](element);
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
  enter(element);
});

Sortable.create(list, {
  handle: ".handle",
  animation: 120,
  forceFallback: true,
  fallbackTolerance: 4,
  onEnd: changed,
});

if (location.hash.startsWith("#block-")) document.getElementById(location.hash.slice(1))?.focus();
