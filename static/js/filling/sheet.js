// A form on the screen: which fields show, what the calculations give, and the errors.
import { run } from "../logic/index.js";
import { decimalMark } from "../logic/numbers.js";
import { answerIn, inputsOf, isTickable, typedIn, typeInto } from "./inputs.js";
import { Steps } from "./steps.js";
import { press, refresh } from "./widgets.js";

/** A field's own note, and not that of a cell in it. */
const noteOf = (field, kind) => field?.querySelector(`:scope > * > .notes > [data-${kind}]`);

function written(answer, language) {
  if (answer === undefined || answer === null) return "—";
  if (typeof answer === "number") return String(answer).replace(".", decimalMark(language));
  return new Date(answer).toLocaleDateString(language, { dateStyle: "medium", timeZone: "UTC" });
}

export class Sheet {
  /** `onEdit` is called with the key of each field that the person changes. */
  constructor(form, onEdit = () => {}) {
    this.logic = JSON.parse(form.querySelector("[data-logic]").textContent);
    this.language = form.closest("[lang]").lang;
    this.fields = new Map([...form.querySelectorAll("[data-field]")].map((field) => [field.dataset.field, field]));
    this.answers = new Map();
    this.steps = new Steps(form, this.logic.words.step, (step) => this.check(step));

    const edited = (field, input) => {
      if (!field) return;
      this.#read(field, input);
      this.#setError(field, "");
      this.#applyLogic();
      onEdit(field.dataset.field);
    };
    form.addEventListener("input", ({ target }) => edited(target.closest("[data-field]"), target));
    form.addEventListener("click", ({ target }) => edited(press(target)));
    // Enter on a phone's keypad should not send a form that is half filled.
    form.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
    });

    for (const field of this.fields.values()) this.#read(field);
    this.#applyLogic();
    this.#goTo([...this.fields.values()].find((field) => noteOf(field, "error")?.textContent));
  }

  typed(key) {
    return this.fields.has(key) ? typedIn(this.fields.get(key)) : [];
  }

  /** Takes an object of what `typed` gave, by key. */
  fill(typed) {
    for (const [key, pairs] of Object.entries(typed).filter(([one]) => this.fields.has(one))) {
      typeInto(this.fields.get(key), pairs);
      this.#read(this.fields.get(key));
    }
    this.#applyLogic();
  }

  /** Catch what the server could not: a half-typed date, which is sent as empty. In a step, missing answers too. */
  check(step) {
    const errors = new Map();
    for (const [key, field] of this.fields) {
      if (field.hidden || (step && !step.contains(field))) continue;
      if (inputsOf(field).some((input) => input.validity.badInput)) errors.set(key, this.logic.words.incomplete);
      else if (step && "required" in field.dataset && !typedIn(field).length) errors.set(key, this.logic.words.required);
    }
    return !errors.size || !this.showErrors(errors);
  }

  /** Takes a Map of messages by key, and goes to the first. Returns whether any had a field to sit by. */
  showErrors(errors) {
    for (const [key, field] of this.fields) this.#setError(field, errors.get(key) ?? "");
    return this.#goTo([...this.fields].find(([key]) => errors.has(key))?.[1]);
  }

  #goTo(field) {
    if (!field) return false;
    field.hidden = false;
    this.steps.show(field.closest("[data-step]"));
    field.querySelector("summary, [name], button")?.focus({ preventScroll: true });
    field.scrollIntoView({ block: "center" });
    return true;
  }

  #setError(field, message) {
    const slot = noteOf(field, "error");
    if (!slot || slot.textContent === message) return;
    slot.textContent = message;
    const [input, another] = inputsOf(field);
    if (input && !another && !isTickable(input)) input.setAttribute("aria-invalid", Boolean(message));
  }

  #read(field, changed) {
    refresh(field, changed);
    this.answers.set(field.dataset.field, answerIn(field));
  }

  #applyLogic() {
    const { answers, hidden, failed } = run(this.logic, this.answers);
    for (const [key, , calculation] of this.logic.steps) {
      const field = this.fields.get(key);
      field?.toggleAttribute("hidden", hidden.has(key));
      if (!field || !calculation) continue;
      const [output, result] = [field.querySelector("output"), written(answers.get(key), this.language)];
      if (output.value !== result) output.value = result;
    }
    for (const key of Object.keys(this.logic.failures)) {
      noteOf(this.fields.get(key), "failure")?.toggleAttribute("hidden", !failed.has(key));
    }
    this.steps.show();
  }
}
