// A form on the screen: what its inputs hold, which fields show, and their errors.
// It goes by the inputs' markup alone, and knows no field type.
import { evaluate } from "./logic.js";
import { readNumber, readTemperature } from "./numbers.js";

const { lang } = document.documentElement;

const inputsOf = (element) => [...element.querySelectorAll('[name^="answer."]')];
const isTickable = (input) => input.type === "radio" || input.type === "checkbox";

function answerOf(input) {
  const { answer, number } = input.dataset;
  if (answer !== undefined) return JSON.parse(answer);
  if (number === undefined) return input.value.trim();
  return number ? readTemperature(input.value, number, lang) : readNumber(input.value, lang);
}

function answerIn(field) {
  const inputs = inputsOf(field);
  const given = inputs.filter((input) => !isTickable(input) || input.checked).map(answerOf);
  return inputs[0]?.type === "checkbox" ? given : given[0];
}

export class Sheet {
  constructor(form) {
    this.form = form;
    this.logic = JSON.parse(form.querySelector("[data-logic]").textContent);
    this.fields = new Map([...form.querySelectorAll("[data-field]")].map((field) => [field.dataset.field, field]));
    form.addEventListener("input", ({ target }) => this.#changed(target.closest("[data-field]")));
    form.addEventListener("click", ({ target }) => this.#pressed(target));
    this.#readAll();
  }

  /** What is typed, as pairs of input name and value. */
  get typed() {
    return [...new FormData(this.form)].filter(([name]) => name.startsWith("answer."));
  }

  set typed(pairs) {
    const values = new URLSearchParams(pairs);
    for (const input of inputsOf(this.form)) {
      if (isTickable(input)) input.checked = values.getAll(input.name).includes(input.value);
      else input.value = values.get(input.name) ?? "";
    }
    this.#readAll();
  }

  /** The keys of half-typed dates and times, which a browser would send as empty. */
  get incomplete() {
    const isIncomplete = (field) => !field.hidden && inputsOf(field).some((input) => input.validity.badInput);
    return [...this.fields].filter(([, field]) => isIncomplete(field)).map(([key]) => key);
  }

  /** Takes a Map of messages by key, and goes to the first. Returns whether there was any. */
  showErrors(errors) {
    for (const [key, field] of this.fields) this.#setError(field, errors.get(key) ?? "");
    const first = [...this.fields].find(([key]) => errors.has(key))?.[1];
    if (!first) return false;
    first.hidden = false;
    inputsOf(first)[0].focus({ preventScroll: true });
    first.scrollIntoView({ block: "center" });
    return true;
  }

  #setError(field, message) {
    const slot = field.querySelector("[data-error]");
    if (!slot || slot.textContent === message) return;
    slot.textContent = message;
    for (const input of inputsOf(field).filter((one) => !isTickable(one))) {
      input.setAttribute("aria-invalid", Boolean(message));
    }
  }

  #readAll() {
    this.answers = new Map([...this.fields].map(([key, field]) => [key, answerIn(field)]));
    this.#applyLogic();
  }

  #changed(field) {
    this.answers.set(field.dataset.field, answerIn(field));
    this.#setError(field, "");
    this.#applyLogic();
  }

  #applyLogic() {
    const { hidden, failed } = evaluate(this.logic, this.answers);
    for (const [key] of this.logic.shown) this.fields.get(key).toggleAttribute("hidden", hidden.has(key));
    for (const key of Object.keys(this.logic.failures)) {
      this.fields.get(key).querySelector("[data-failure]").toggleAttribute("hidden", !failed.has(key));
    }
  }

  #pressed(target) {
    const button = target.closest("[data-negate], [data-clear]");
    if (!button) return;
    const inputs = inputsOf(button.closest("[data-field]"));
    const [first] = inputs;
    if (button.matches("[data-clear]")) for (const input of inputs) input.checked = false;
    else first.value = /^\s*[-−]/.test(first.value) ? first.value.replace(/[-−]/, "") : `-${first.value.trim()}`;
    first.focus();
    first.dispatchEvent(new Event("input", { bubbles: true }));
  }
}
