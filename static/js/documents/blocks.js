// Draws one block from its template, and ties its controls to its part of the tree.
import { columnsOf, labelOf, listIn } from "./chips.js";
import { edit } from "./text.js";

const editor = document.getElementById("editor");
const SHARES = { narrow: 1.2, normal: 2, wide: 4 };
const MOST_SIGNERS = 3;

const copyOf = (name) => document.getElementById(`new-${name}`).content.firstElementChild.cloneNode(true);
const announce = (element) => element.dispatchEvent(new Event("edited", { bubbles: true }));

export const newId = () =>
  [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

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

/** Show `part`'s properties in the controls inside `holder`, and write changes back. */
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

/** What buttons do to a block. Each is given the index of the row, column or line that it belongs to. */
export const CHANGES = {
  addRow: ({ rows, columns }) => rows.push(columns.map(() => [])),
  removeRow: ({ rows }, at) => rows.splice(at, 1),
  addColumn: ({ rows, columns }) => [columns.push({}), ...rows.map((row) => row.push([]))],
  removeColumn: ({ rows, columns }, at) => [columns, ...rows].map((cells) => cells.splice(at, 1)),
  addSigner: ({ signers }) => signers.push({}),
  removeSigner: ({ signers }, at) => signers.splice(at, 1),
};

function partOf(name, at, canGo) {
  const element = copyOf(name);
  element.dataset.part = at;
  element.querySelector("[data-do]").disabled = !canGo;
  return element;
}

/** An empty table takes its columns from the variable that it repeats over. */
function fillFromVariable(block) {
  const chips = columnsOf(block.repeat).slice(0, editor.dataset.columns);
  if (!chips.length || block.rows.flat(2).length) return;
  block.columns = chips.map(() => ({}));
  block.rows = [
    chips.map(({ label }) => [[{ text: label }]]),
    chips.map(({ name }) => [[{ variable: name }]]),
  ];
}

const BODIES = {
  table(element, block, redraw) {
    const { rows, columns } = block;
    const grid = element.querySelector(".grid");
    grid.style.gridTemplateColumns = `${columns.map(({ width }) => `minmax(5.75rem, ${SHARES[width ?? "normal"]}fr)`).join(" ")} auto`;
    rows.forEach((row, y) => {
      row.forEach((lines, x) => {
        const cell = grid.appendChild(copyOf("cell"));
        Object.assign(cell.dataset, {
          align: columns[x].align ?? "",
          row: y ? (y === 1 && block.repeat ? "repeats" : "") : "header",
        });
        const isOfItsRow = (chip) => y === 1 && columnsOf(block.repeat).includes(chip);
        write(cell, row, x, isOfItsRow);
      });
      grid.append(partOf("row-end", y, y && rows.length > 2));
    });
    columns.forEach((column, x) =>
      bind(grid.appendChild(partOf("column", x, columns.length > 1)), column, redraw),
    );
    element.querySelector("[data-do=addRow]").hidden = rows.length >= editor.dataset.rows;
    element.querySelector("[data-do=addColumn]").hidden = columns.length >= editor.dataset.columns;
  },

  signatures(element, { signers }, redraw) {
    signers.forEach((signer, at) => {
      const line = element.querySelector(".signers").appendChild(partOf("signer", at, signers.length > 1));
      bind(line, signer, redraw);
      write(line, signer, "lines");
    });
    element.querySelector("[data-do=addSigner]").hidden = signers.length >= MOST_SIGNERS;
  },

  image(element, { stored, variable }) {
    const [image, standIn] = element.querySelector(".block-body").children;
    standIn.lastChild.textContent = variable ? labelOf(variable) : element.ariaLabel;
    standIn.hidden = Boolean(stored && !variable);
    if (standIn.hidden) Object.assign(image, { src: `${editor.dataset.images}/${stored}`, hidden: false });
  },

  page_break() {},
};

/** Let the text at `key` in `owner` be edited inside `holder`. */
export function write(holder, owner, key, alsoFits) {
  const changed = (lines) => {
    owner[key] = lines;
    announce(holder);
  };
  edit(holder, owner[key], changed, alsoFits);
}

export function draw(block) {
  const element = Object.assign(copyOf(block.type), { id: `block-${block.id}`, block });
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
  if (block.type in BODIES) BODIES[block.type](element, block, changed);
  else write(element, block, "lines");
  return element;
}

/** Draw it again after a change to its shape. The control that had the focus gets it back. */
export function redraw(element) {
  const controls = (holder) => [...holder.querySelectorAll("select, button:not([hidden], :disabled)")];
  const at = controls(element).indexOf(document.activeElement);
  const fresh = draw(element.block);
  fresh.classList.toggle("chosen", element.matches(".chosen"));
  element.replaceWith(fresh);
  (document.activeElement === document.body
    ? (controls(fresh)[at] ?? fresh)
    : document.activeElement
  ).focus();
  announce(fresh);
}
