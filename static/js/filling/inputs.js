// Reads and writes the inputs of one field. It goes by their markup alone, and knows no field type.
import { isEmpty } from "../logic/conditions.js";
import { readNumber, readTemperature } from "../logic/numbers.js";

export const inputsOf = (element) => [...element.querySelectorAll('[name^="answer."]')];
export const isTickable = (input) => input.type === "radio" || input.type === "checkbox";

const filledIn = (element) => inputsOf(element).filter((input) => (isTickable(input) ? input.checked : input.value));

const AS_STORED = {
  email: (text) => text.toLowerCase(),
  url: (text) => (/^[a-z][\w+-]*:(?!\d)/i.test(text) ? text : `https://${text}`),
};

function answerOf(input) {
  const { answer, number } = input.dataset;
  const { lang } = input.closest("[lang]");
  if (answer !== undefined) return JSON.parse(answer);
  if (number === undefined) return (AS_STORED[input.type] ?? String)(input.value.trim());
  return number ? readTemperature(input.value, number, lang) : readNumber(input.value, lang);
}

function rowOf(row) {
  const cells = [...row.querySelectorAll("[data-cell]")].map((cell) => [cell.dataset.cell, answerIn(cell)]);
  return Object.fromEntries(cells.filter(([, answer]) => !isEmpty(answer)));
}

/** The answer, in the form that the server would store. */
export function answerIn(field) {
  if (field.querySelector("[data-rows]")) {
    return [...field.querySelectorAll("[data-row]")].map(rowOf).filter((row) => Object.keys(row).length);
  }
  const given = filledIn(field).map(answerOf).filter((answer) => answer !== "");
  return field.querySelector("[data-list]") ? given : given[0];
}

export const hasUnreadableNumber = (field) => filledIn(field).some((input) => input.value.trim() && answerOf(input) === null);

/** What is typed, as pairs of input name and value. */
export const typedIn = (field) => filledIn(field).map((input) => [input.name, input.value]);

export function addRow(field, number = Date.now() + String(Math.random()).slice(2, 6)) {
  const rows = field.querySelector("[data-rows]");
  rows.insertAdjacentHTML("beforeend", field.querySelector("template").innerHTML.replaceAll(".NEW", `.${number}`));
  return rows.lastElementChild;
}

/** The reverse of `typedIn`. */
export function typeInto(field, pairs) {
  const rows = field.querySelector("[data-rows]");
  if (rows) {
    rows.replaceChildren();
    for (const number of new Set(pairs.map(([name]) => name.split(".")[2]))) addRow(field, number.replace(/\D/g, ""));
    if (!pairs.length) addRow(field);
  }
  const left = [...pairs];
  for (const input of inputsOf(field)) {
    const at = left.findIndex(([name, value]) => name === input.name && (!isTickable(input) || value === input.value));
    const [, value = ""] = at < 0 ? [] : left.splice(at, 1)[0];
    if (isTickable(input)) input.checked = at >= 0;
    else input.value = value;
  }
}
