// Once a form is told whom it is about, its tied questions get what that record has.
import * as store from "../offline/store.js";
import { inputsOf, typedIn, typeInto } from "./inputs.js";

export function start(marker) {
  const [select] = inputsOf(marker.closest("[data-field]"));
  const { form } = select;
  const { url, tied, reopens } = marker.dataset;
  const fields = [...form.querySelectorAll("[data-field]")].filter((field) =>
    tied.split(" ").includes(field.dataset.field),
  );
  const started = form.elements.prefilled ?? {};
  const typedByHand = new Set();
  form.addEventListener(
    "input",
    (event) => event.isTrusted && typedByHand.add(event.target.closest("[data-field]")),
  );

  function show(field, value) {
    const [input] = inputsOf(field);
    typeInto(
      field,
      [value ?? []].flat().map((one) => [input?.name, one]),
    );
    input?.dispatchEvent(new Event("input", { bubbles: true }));
  }

  async function follow({ afresh }) {
    const about = select.value;
    // One person's details must never be left on a form about another, not even with no network.
    if (afresh) for (const field of fields) if (!typedByHand.has(field)) show(field, null);
    if (afresh) started.value = "";
    const query = new URLSearchParams({ about, version: form.elements.version.value });
    const reply =
      about &&
      (await fetch(`${url}/known?${query}`, { headers: { Accept: "application/json" } }).catch(() => null));
    if (!reply?.ok || select.value !== about) return;
    if (reopens !== undefined && [...typedByHand].every((field) => field?.contains(select))) {
      // The device would otherwise put this page's blanks back, over the answers that the profile has.
      await store.remove(form.elements.key.value);
      return location.replace(`${url}?${new URLSearchParams({ about })}`);
    }
    const { values: known, prefilled } = await reply.json();
    started.value = prefilled;
    for (const field of fields) {
      if (field.dataset.field in known && !typedIn(field).length) show(field, known[field.dataset.field]);
    }
  }

  select.addEventListener("change", () => follow({ afresh: true }));
  // Someone may have been chosen while this script was loading.
  const others = [...form.querySelectorAll("[data-field]")].filter((field) => !field.contains(select));
  const isOnlyChoice =
    !select.selectedOptions[0]?.defaultSelected &&
    others.every((field) => typedIn(field).every(([, value]) => !value));
  if (!("resumed" in form.dataset) && (reopens === undefined || isOnlyChoice)) follow({ afresh: false });
  return {};
}
