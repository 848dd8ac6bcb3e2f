// Edits a document's rich text with Quill, and runs the toolbar.
//
// A document stores text as lines, each a list of runs: a piece of text or a variable, with its marks. Quill
// uses its own format, the Delta, so this file converts both ways.
import { labelOf, pick } from "./chips.js";

const MARKS = ["bold", "italic", "underline"];
const toolbar = document.getElementById("toolbar");
const insert = document.getElementById("insert");

/** Where the cursor last was: its editor, its range, and which variables fit there. */
let caret = null;

/** A variable in the text, which Quill treats as one character. */
class Chip extends Quill.import("blots/embed") {
  static blotName = "variable";
  static tagName = "span";
  static className = "chip";

  static create(name) {
    // biome-ignore lint/complexity/noThisInStatic: Quill reads the tag and class from `this`.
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
  const toOperation = (run) => ({
    insert: run.variable ? { variable: run.variable } : (run.text ?? ""),
    attributes: marksOf(run),
  });
  return lines.flatMap((line) => [...line.map(toOperation), { insert: "\n" }]);
}

function toLines({ ops }) {
  const lines = [[]];
  for (const { insert, attributes } of ops) {
    const runs = insert.variable ? [insert] : insert.split("\n").map((text) => ({ text }));
    runs.forEach((run, index) => {
      if (index) lines.push([]);
      if (run.text || run.variable) lines.at(-1).push({ ...run, ...marksOf(attributes) });
    });
  }
  // A Delta always ends in a line break, which leaves an empty last line.
  lines.pop();
  return lines.some((line) => line.length) ? lines : [];
}

/** Update the toolbar for the text at the cursor. */
export function showTools() {
  const hasCaret = caret?.quill.root.isConnected;
  const marks = hasCaret ? caret.quill.getFormat(caret.range) : {};
  insert.disabled = !hasCaret;
  for (const button of toolbar.querySelectorAll("[data-mark]")) {
    button.disabled = !hasCaret;
    button.setAttribute("aria-pressed", Boolean(marks[button.dataset.mark]));
  }
}

/**
 * Put an editor for `lines` inside `holder`, and call `changed` with the new lines after each edit.
 * `alsoFits` accepts the variables that it may hold besides those that fit any text.
 */
export function edit(holder, lines, changed, alsoFits = () => false) {
  const area = holder.querySelector("[data-text]");
  const place = document.createElement("div");
  area.replaceChildren(place);
  const quill = new Quill(place, {
    formats: [...MARKS, "variable"],
    placeholder: area.dataset.text,
    // Tab moves the focus on as usual. Quill's undo is off, since `history.js` covers the whole document.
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

// Keep a press on the toolbar from taking the selection out of the text.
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
