// Runs the assistant's panel above a form. Someone describes what happened, the server proposes answers, and
// the panel lists them. A proposal goes into its field only when the person accepts it.
import { currentSession } from "../offline/upload.js";
import { enableDictation } from "./dictation.js";
import { inputsOf, isTickable, typedIn, typeInto } from "./inputs.js";

const POLL_MS = 400;
const [panel, sheet] = ["assistant", "sheet"].map((id) => document.getElementById(id));
const part = (name) => panel.querySelector(`[data-${name}]`);
const [panelForm, textBox, words] = [
  panel.querySelector("form"),
  panel.querySelector("textarea"),
  panel.dataset,
];
const fields = new Map(
  [...sheet.querySelectorAll("[data-field]")].map((field) => [field.dataset.field, field]),
);
const valuesIn = (key) => JSON.stringify(typedIn(fields.get(key)).map(([, value]) => value));
const showStatus = (text) => (part("status").textContent = text);

const sentTexts = [];
/** Proposals by field key: those not accepted yet, and those in the form that nobody has changed since. */
const [waiting, accepted] = [new Map(), new Map()];
/** The key of the field that the panel last asked about. */
let askedKey = "";

/** Return whether a field still holds only what the page began with. */
function isUntouched(field) {
  const hasInitialValue = (input) => {
    if (isTickable(input)) return input.checked === input.defaultChecked;
    if (input.options)
      return [...input.options].every((option) => !option.defaultSelected || option.selected);
    return (
      input.value === input.defaultValue ||
      ("now" in input.dataset && "copy" in sheet.dataset && !field.dataset.touched)
    );
  };
  return !("resumed" in sheet.dataset) && !field.dataset.touched && inputsOf(field).every(hasInitialValue);
}

// Once a person edits a field, the answer is their own, so drop any proposal for it.
sheet.addEventListener("input", (event) => {
  const field = event.target.closest("[data-field]");
  if (!field || event.detail === "assistant") return;
  field.dataset.touched = "yes";
  field.querySelector(".from-words")?.remove();
  accepted.delete(field.dataset.field);
  if (waiting.delete(field.dataset.field)) drawProposals();
});

function drawProposals() {
  const rows = [...fields.keys()]
    .filter((key) => waiting.has(key))
    .map((key) => {
      const [row, proposal] = [part("proposal").content.cloneNode(true), waiting.get(key)];
      const [label, answer, source] = row.querySelectorAll("small, strong");
      [label.textContent, answer.textContent] = [proposal.label, proposal.words];
      source.textContent = proposal.source === proposal.words ? "" : quoted(proposal);
      Object.assign(row.querySelector("input"), {
        checked: !proposal.declined,
        onchange: ({ target }) => (proposal.declined = !target.checked),
      });
      return row;
    });
  part("proposals")
    .querySelector(".choices")
    .replaceChildren(...rows);
  part("proposals").hidden = !rows.length;
}

/** Return the note that quotes the words from which a proposal came. */
const quoted = ({ source }) =>
  words.from.replace("{words}", () => (source.length > 120 ? `${source.slice(0, 120)}…` : source));

/** Show the server's reply. `before` holds what each field had when the text was sent. */
function showReply({ proposals, withdrawn, missing, trouble, message, citations, part: next }, before) {
  const currentProposal = (key) => JSON.stringify((waiting.get(key) ?? accepted.get(key))?.inputs);
  // Skip any field that was edited while the reply was on its way.
  const changedProposals = [...proposals, ...withdrawn].filter(
    ({ key, inputs }) =>
      fields.has(key) && valuesIn(key) === before.get(key) && currentProposal(key) !== JSON.stringify(inputs),
  );
  for (const proposal of changedProposals) {
    // A withdrawn answer that is already in the form is cleared only if the person accepts that.
    if (proposal.inputs.length || accepted.has(proposal.key))
      waiting.set(proposal.key, { ...proposal, over: before.get(proposal.key) });
    else waiting.delete(proposal.key);
  }
  drawProposals();
  showStatus(message || (changedProposals.length || citations.length ? "" : words.nothing));
  Object.assign(part("trouble"), { hidden: !trouble }).lastChild.textContent = trouble;
  const cited = citations.map(({ title, text, url }) => {
    const item = part("citation").content.cloneNode(true);
    Object.assign(item.querySelector("a"), { href: url, textContent: title });
    item.querySelector("p").textContent = text.length > 300 ? `${text.slice(0, 300)}…` : text;
    return item;
  });
  Object.assign(part("citations"), { hidden: !cited.length }).replaceChildren(...cited);
  const [first, ...others] = missing;
  askedKey = first?.key ?? "";
  Object.assign(part("asks-about"), { hidden: !first }).firstChild.textContent = first?.label ?? "";
  part("others").textContent = others.length
    ? `${part("others").dataset.others} ${others.map(({ label }) => label).join(" · ")}`
    : "";
  if (next && panelForm.elements.part) panelForm.elements.part.value = next;
}

/** Send the conversation and the form's answers, and poll until the reply is ready. */
async function ask(text) {
  const body = new FormData(panelForm);
  for (const name of ["version", "author"]) body.append(name, sheet.elements[name].value);
  for (const message of [...sentTexts, text]) body.append("text", message);
  body.append("asked", askedKey);
  for (const [key, field] of fields) {
    for (const pair of typedIn(field)) body.append(...pair);
    if (isUntouched(field)) body.append("untouched", key);
    const proposal = waiting.get(key) ?? accepted.get(key);
    if (!proposal || proposal.declined) continue;
    body.delete(`answer.${key}`);
    for (const value of proposal.inputs) body.append(`proposed.${key}`, value);
  }
  const headers = { Accept: "application/json", "X-CSRFToken": (await currentSession()).csrf };
  let reply = await (await fetch(words.url, { method: "POST", body, headers })).json();
  while (reply.poll) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    reply = await (await fetch(reply.poll, { headers })).json();
  }
  return reply;
}

panelForm.addEventListener("submit", async (event) => {
  event.preventDefault();
  const text = textBox.value.trim();
  if (!text || textBox.readOnly) return;
  const before = new Map([...fields.keys()].map((key) => [key, valuesIn(key)]));
  textBox.readOnly = true;
  showStatus(words.working);
  const reply = await ask(text).catch(() => ({ code: "OFFLINE", message: words.offline }));
  textBox.readOnly = false;
  if (reply.code) return showStatus(reply.message);
  sentTexts.push(text);
  textBox.value = "";
  showReply(reply, before);
});

part("accept").addEventListener("click", () => {
  for (const [key, proposal] of waiting) {
    const field = fields.get(key);
    if (proposal.declined || valuesIn(key) !== proposal.over) continue;
    typeInto(
      field,
      proposal.inputs.map((value) => [`answer.${key}`, value]),
    );
    inputsOf(field)[0].dispatchEvent(new CustomEvent("input", { bubbles: true, detail: "assistant" }));
    field.querySelector(".from-words")?.remove();
    accepted.delete(key);
    if (!proposal.inputs.length) continue;
    field.append(
      Object.assign(document.createElement("p"), { className: "from-words", textContent: quoted(proposal) }),
    );
    accepted.set(key, proposal);
  }
  waiting.clear();
  drawProposals();
  showStatus(words.done);
  textBox.focus({ preventScroll: true });
});

enableDictation(part("dictate"), textBox, {
  listening: () => showStatus(words.listening),
  failed: () => showStatus(words.unheard),
  ended: () => part("status").textContent === words.listening && showStatus(""),
});
panel.hidden = false;
