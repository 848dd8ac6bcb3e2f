// Rich text, by Quill. The tree holds lines of runs, and Quill a Delta.
import { labelOf, pick } from "./chips.js";

const MARKS = ["bold", "italic", "underline"];
const toolbar = document.getElementById("toolbar");
const insert = document.getElementById("insert");

let caret = null;

class Chip extends Quill.import("blots/embed") {
  static blotName = "variable";
  static tagName = "span";
  static className = "chip";

  static create(name) {
    const node = super.create();
    Object.assign(node.dataset, { variable: name, label: labelOf(name) });
    return node;
  }

  static value(node) {
    return node.dataset.variable;
  }
}
Quill.register(Chip);

const marksOf = (source = {}) =>
  Object.fromEntries(MARKS.filter((mark) => source[mark]).map((mark) => [mark, true]));

function toDelta(lines) {
  const op = (run) => ({
    insert: run.variable ? { variable: run.variable } : (run.text ?? ""),
    attributes: marksOf(run),
  });
  return lines.flatMap((line) => [...line.map(op), { insert: "\n" }]);
}

function toLines({ ops }) {
  const lines = [[]];
  for (const { insert, attributes } of ops) {
    const runs = insert.variable ? [insert] : insert.split("\n").map((text) => ({ text }));
    runs.forEach((run, at) => {
      if (at) lines.push([]);
      if (run.text || run.variable) lines.at(-1).push({ ...run, ...marksOf(attributes) });
    });
  }
  lines.pop();
  return lines.some((line) => line.length) ? lines : [];
}

export function showTools() {
  const isThere = caret?.quill.root.isConnected;
  const marks = isThere ? caret.quill.getFormat(caret.range) : {};
  insert.disabled = !isThere;
  for (const button of toolbar.querySelectorAll("[data-mark]")) {
    button.disabled = !isThere;
    button.setAttribute("aria-pressed", Boolean(marks[button.dataset.mark]));
  }
}

/** Let `lines` be edited inside `holder`. `alsoFits` accepts the chips that it may hold, beside those for any text. */
export function edit(holder, lines, changed, alsoFits = () => false) {
  const area = holder.querySelector("[data-text]");
  const place = document.createElement("div");
  area.replaceChildren(place);
  const quill = new Quill(place, {
    formats: [...MARKS, "variable"],
    placeholder: area.dataset.text,
    // Tab leaves the text, and the whole document has one history.
    modules: { keyboard: { bindings: { tab: null } }, history: { maxStack: 0 }, uploader: { mimetypes: [] } },
  });
  quill.setContents(toDelta(lines ?? []));
  for (const [name, value] of [
    ["role", "textbox"],
    ["aria-multiline", true],
    ["aria-label", area.dataset.text],
    ["dir", "auto"],
  ]) {
    quill.root.setAttribute(name, value);
  }
  quill.on("text-change", () => changed(toLines(quill.getContents())));
  quill.on("editor-change", () => {
    const [range] = quill.selection.getRange();
    if (range) caret = { quill, range, fits: (chip) => chip.fits === "text" || alsoFits(chip) };
    showTools();
  });
}

// A press on the toolbar leaves the selection where it is.
toolbar.addEventListener("mousedown", (event) => event.preventDefault());

toolbar.addEventListener("click", ({ target }) => {
  const mark = target.closest("[data-mark]")?.dataset.mark;
  if (!mark) return;
  caret.quill.format(mark, !caret.quill.getFormat()[mark], "user");
  showTools();
});

insert.addEventListener("click", () => {
  const { quill, range, fits } = caret;
  pick(fits, (variable) => {
    const Delta = Quill.import("delta");
    quill.updateContents(
      new Delta().retain(range.index).delete(range.length).insert({ variable }, quill.getFormat(range)),
      "user",
    );
    quill.setSelection(range.index + 1);
  });
});
