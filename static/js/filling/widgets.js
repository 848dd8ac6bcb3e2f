// The small behaviours that some widgets ask for in their markup.
import { addRow, inputsOf } from "./inputs.js";

const PRESSES = {
  negate(button) {
    const [input] = inputsOf(button.parentElement);
    input.value = /^\s*[-−]/.test(input.value) ? input.value.replace(/[-−]/, "") : `-${input.value.trim()}`;
    return input;
  },
  clear(button) {
    const inputs = inputsOf(button.parentElement);
    for (const input of inputs) input.checked = false;
    return inputs[0];
  },
  addRow: (_, field) => inputsOf(addRow(field))[0],
  removeRow(button, field) {
    button.closest("[data-row]").remove();
    return field.querySelector("[data-add-row]");
  },
};

/** Do what a button asks. Returns its field if it was one of ours. */
export function press(target) {
  const button = target.closest("[data-field] button");
  const name = Object.keys(PRESSES).find((one) => button && one in button.dataset);
  if (!name) return null;
  const field = button.closest("[data-field]");
  const next = PRESSES[name](button, field);
  refresh(field);
  next.focus();
  return field;
}

/** Bring a field's decorations in line with its inputs, after `changed` has changed. */
export function refresh(field, changed) {
  const summary = field.querySelector("[data-summary]");
  if (summary) {
    const labels = [...field.querySelectorAll("label:has(:checked)")].map((label) =>
      label.textContent.trim(),
    );
    summary.textContent = labels.join(", ") || summary.dataset.summary;
  }
  for (const place of field.querySelectorAll("[data-ranking] select")) {
    if (changed && place !== changed && place.value === changed.value) place.value = "";
  }
  field.querySelector(".pad path")?.setAttribute("d", field.querySelector(".pad input").value);
  const rows = field.querySelector("[data-rows]");
  if (rows)
    field.querySelector("[data-add-row]").hidden = rows.children.length >= (rows.dataset.rows || Infinity);
}
