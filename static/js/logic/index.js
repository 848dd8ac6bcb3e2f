// Runs a form's compiled logic, as tenant_app/definition/logic.py does.
import { calculate } from "./arithmetic.js";
import { holds } from "./conditions.js";

/** The answers without the hidden and with the calculated, and the keys that are hidden or have failed. */
export function run(logic, given) {
  const answers = new Map(given);
  const hidden = new Set();
  for (const [key, shown, calculation] of logic.steps) {
    if (shown && !holds(shown, answers)) {
      hidden.add(key);
      answers.delete(key);
    } else if (calculation) {
      answers.set(key, calculate(calculation, answers));
    }
  }
  const failed = new Set(Object.keys(logic.failures).filter((key) => holds(logic.failures[key], answers)));
  return { answers, hidden, failed };
}
