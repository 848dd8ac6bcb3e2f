// Draws one block of a document in the editor, such as text, a table, an image or signature lines. Its
// controls write straight into the block's object, which is part of the document's JSON tree.
import { columnsOf, labelOf, listIn } from "./chips.js";
import { edit } from "./text.js";

const editor = document.getElementById("editor");
const COLUMN_WEIGHTS = { narrow: 1.2, normal: 2, wide: 4 };
const MAX_SIGNERS = 3;

const cloneTemplate = (name) =>
  document.getElementById(`new-${name}`).content.firstElementChild.cloneNode(true);
const announceEdit = (element) => element.dispatchEvent(new Event("edited", { bubbles: true }));

export const newId = () =>
  [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** Return a new, empty block of a type. */
export function blank(type) {
  const parts = {
    table: {
      columns: [{}, {}],
      rows: [
        [[], []],
        [[], []],
      ],
    },
    signatures: { signers: [{}, {}] },
  };
  return { id: newId(), type, ...parts[type] };
}

/**
 * Show `part`'s properties in the controls inside `holder`. Write each edit back, and call `changed` with its
 * name.
 */
export function bind(holder, part, changed) {
  for (const control of holder.querySelectorAll("[data-set]")) {
    const name = control.dataset.set;
    if (control.type === "checkbox") control.checked = part[name] ?? true;
    else if (control.dataset.offers) listIn(control, part[name] ?? "");
    else control.value = part[name] ?? control.options?.[0].value ?? "";
    control.oninput = () => {
      part[name] =
        control.type === "checkbox"
          ? control.checked
          : control.options
            ? control.value || undefined
            : control.value;
      changed(name);
    };
  }
}

/**
 * The edits that a block's buttons make, by `data-do`. Each gets the block and the index of the button's row,
 * column or signer.
 */
export const CHANGES = {
  addRow: ({ rows, columns }) => rows.push(columns.map(() => [])),
  removeRow: ({ rows }, index) => rows.splice(index, 1),
  addColumn: ({ rows, columns }) => [columns.push({}), ...rows.map((row) => row.push([]))],
  removeColumn: ({ rows, columns }, index) => [columns, ...rows].map((cells) => cells.splice(index, 1)),
  addSigner: ({ signers }) => signers.push({}),
  removeSigner: ({ signers }, index) => signers.splice(index, 1),
};

/** Return the element for one row, column or signer, with its button for removing it. */
function drawPart(name, index, isRemovable) {
  const element = cloneTemplate(name);
  element.dataset.part = index;
  element.querySelector("[data-do]").disabled = !isRemovable;
  return element;
}

/** Give an empty table the columns of the variable that it repeats over. */
function fillFromVariable(block) {
  const chips = columnsOf(block.repeat).slice(0, editor.dataset.columns);
  if (!chips.length || block.rows.flat(2).length) return;
  block.columns = chips.map(() => ({}));
  block.rows = [
    chips.map(({ label }) => [[{ text: label }]]),
    chips.map(({ name }) => [[{ variable: name }]]),
  ];
}

/** The functions that draw a block's content, by type. A type that is not here holds rich text. */
const DRAW_BODY = {
  table(element, block, redraw) {
    const { rows, columns } = block;
    const grid = element.querySelector(".grid");
    grid.style.gridTemplateColumns = `${columns.map(({ width }) => `minmax(5.75rem, ${COLUMN_WEIGHTS[width ?? "normal"]}fr)`).join(" ")} auto`;
    rows.forEach((row, y) => {
      row.forEach((_, x) => {
        const cell = grid.appendChild(cloneTemplate("cell"));
        Object.assign(cell.dataset, {
          align: columns[x].align ?? "",
          row: y ? (y === 1 && block.repeat ? "repeats" : "") : "header",
        });
        const isRepeatedColumn = (chip) => y === 1 && columnsOf(block.repeat).includes(chip);
        write(cell, row, x, isRepeatedColumn);
      });
      grid.append(drawPart("row-end", y, y && rows.length > 2));
    });
    columns.forEach((column, x) => {
      bind(grid.appendChild(drawPart("column", x, columns.length > 1)), column, redraw);
    });
    element.querySelector("[data-do=addRow]").hidden = rows.length >= editor.dataset.rows;
    element.querySelector("[data-do=addColumn]").hidden = columns.length >= editor.dataset.columns;
  },

  signatures(element, { signers }, redraw) {
    signers.forEach((signer, index) => {
      const line = element
        .querySelector(".signers")
        .appendChild(drawPart("signer", index, signers.length > 1));
      bind(line, signer, redraw);
      write(line, signer, "lines");
    });
    element.querySelector("[data-do=addSigner]").hidden = signers.length >= MAX_SIGNERS;
  },

  image(element, { stored, variable }) {
    const [image, placeholder] = element.querySelector(".block-body").children;
    placeholder.lastChild.textContent = variable ? labelOf(variable) : element.ariaLabel;
    placeholder.hidden = Boolean(stored && !variable);
    if (placeholder.hidden)
      Object.assign(image, { src: `${editor.dataset.images}/${stored}`, hidden: false });
  },

  page_break() {},
};

/** Put a rich text editor for `owner[key]` inside `holder`. */
export function write(holder, owner, key, alsoFits) {
  const changed = (lines) => {
    owner[key] = lines;
    announceEdit(holder);
  };
  edit(holder, owner[key], changed, alsoFits);
}

/** Return a new element for a block. The element keeps the block as its `block` property. */
export function draw(block) {
  const element = Object.assign(cloneTemplate(block.type), { id: `block-${block.id}`, block });
  const changed = (name) => {
    if (name === "repeat") fillFromVariable(block);
    redraw(element);
  };
  Object.assign(element.dataset, {
    size: block.size ?? "",
    align: block.align ?? "",
    marker: block.marker ?? "",
  });
  element.querySelector("[data-condition]").href = `${location.pathname}/${block.id}/condition`;
  bind(element, block, changed);
  if (block.type in DRAW_BODY) DRAW_BODY[block.type](element, block, changed);
  else write(element, block, "lines");
  return element;
}

/** Draw a block again after its shape has changed, and give the focus back to the control that had it. */
export function redraw(element) {
  const controls = (holder) => [...holder.querySelectorAll("select, button:not([hidden], :disabled)")];
  const index = controls(element).indexOf(document.activeElement);
  const fresh = draw(element.block);
  fresh.classList.toggle("chosen", element.matches(".chosen"));
  element.replaceWith(fresh);
  (document.activeElement === document.body
    ? (controls(fresh)[index] ?? fresh)
    : document.activeElement
  ).focus();
  announceEdit(fresh);
}
