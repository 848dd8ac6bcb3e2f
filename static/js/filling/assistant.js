// The panel above a form. It holds the conversation, and puts an answer in a field only when told to.
import { currentSession } from "../offline/upload.js";
import { enableDictation } from "./dictation.js";
import { inputsOf, isTickable, typedIn, typeInto } from "./inputs.js";

const POLL = 400;
const [panel, sheet] = ["assistant", "sheet"].map((id) => document.getElementById(id));
const part = (name) => panel.querySelector(`[data-${name}]`);
const [own, box, words] = [panel.querySelector("form"), panel.querySelector("textarea"), panel.dataset];
const fields = new Map(
  [...sheet.querySelectorAll("[data-field]")].map((field) => [field.dataset.field, field]),
);
const valuesIn = (key) => JSON.stringify(typedIn(fields.get(key)).map(([, value]) => value));
const say = (text) => (part("status").textContent = text);

const texts = [];
/** By key: those that wait to be accepted, and those in the form that nobody has changed since. */
const [waiting, accepted] = [new Map(), new Map()];
let asked = "";

function isUntouched(field) {
  const asDrawn = (input) => {
    if (isTickable(input)) return input.checked === input.defaultChecked;
    if (input.options) return [...input.options].every((one) => !one.defaultSelected || one.selected);
    return (
      input.value === input.defaultValue ||
      ("now" in input.dataset && "copy" in sheet.dataset && !field.dataset.touched)
    );
  };
  return !("resumed" in sheet.dataset) && !field.dataset.touched && inputsOf(field).every(asDrawn);
}

// Whatever a person enters is theirs from then on.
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

const quoted = ({ source }) =>
  words.from.replace("{words}", () => (source.length > 120 ? `${source.slice(0, 120)}…` : source));

function show({ proposals, withdrawn, missing, trouble, message, citations, part: next }, before) {
  const standing = (key) => JSON.stringify((waiting.get(key) ?? accepted.get(key))?.inputs);
  // Someone may have typed while the reply was on its way.
  const news = [...proposals, ...withdrawn].filter(
    ({ key, inputs }) =>
      fields.has(key) && valuesIn(key) === before.get(key) && standing(key) !== JSON.stringify(inputs),
  );
  for (const proposal of news) {
    // A withdrawn answer that is already in the form leaves it only when told to.
    if (proposal.inputs.length || accepted.has(proposal.key))
      waiting.set(proposal.key, { ...proposal, over: before.get(proposal.key) });
    else waiting.delete(proposal.key);
  }
  drawProposals();
  say(message || (news.length || citations.length ? "" : words.nothing));
  Object.assign(part("trouble"), { hidden: !trouble }).lastChild.textContent = trouble;
  const cited = citations.map(({ title, text, url }) => {
    const item = part("citation").content.cloneNode(true);
    Object.assign(item.querySelector("a"), { href: url, textContent: title });
    item.querySelector("p").textContent = text.length > 300 ? `${text.slice(0, 300)}…` : text;
    return item;
  });
  Object.assign(part("citations"), { hidden: !cited.length }).replaceChildren(...cited);
  const [first, ...others] = missing;
  asked = first?.key ?? "";
  Object.assign(part("asks-about"), { hidden: !first }).firstChild.textContent = first?.label ?? "";
  part("others").textContent = others.length
    ? `${part("others").dataset.others} ${others.map(({ label }) => label).join(" · ")}`
    : "";
  if (next && own.elements.part) own.elements.part.value = next;
}

async function ask(text) {
  const body = new FormData(own);
  for (const name of ["version", "author"]) body.append(name, sheet.elements[name].value);
  for (const one of [...texts, text]) body.append("text", one);
  body.append("asked", asked);
  for (const [key, field] of fields) {
    for (const pair of typedIn(field)) body.append(...pair);
    if (isUntouched(field)) body.append("untouched", key);
    const ours = waiting.get(key) ?? accepted.get(key);
    if (!ours || ours.declined) continue;
    body.delete(`answer.${key}`);
    for (const value of ours.inputs) body.append(`proposed.${key}`, value);
  }
  const headers = { Accept: "application/json", "X-CSRFToken": (await currentSession()).csrf };
  let reply = await (await fetch(words.url, { method: "POST", body, headers })).json();
  while (reply.poll) {
    await new Promise((resolve) => setTimeout(resolve, POLL));
    reply = await (await fetch(reply.poll, { headers })).json();
  }
  return reply;
}

own.addEventListener("submit", async (event) => {
  event.preventDefault();
  const text = box.value.trim();
  if (!text || box.readOnly) return;
  const before = new Map([...fields.keys()].map((key) => [key, valuesIn(key)]));
  box.readOnly = true;
  say(words.working);
  const reply = await ask(text).catch(() => ({ code: "OFFLINE", message: words.offline }));
  box.readOnly = false;
  if (reply.code) return say(reply.message);
  texts.push(text);
  box.value = "";
  show(reply, before);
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
  say(words.done);
  box.focus({ preventScroll: true });
});

enableDictation(part("dictate"), box, {
  listening: () => say(words.listening),
  failed: () => say(words.unheard),
  ended: () => part("status").textContent === words.listening && say(""),
});
panel.hidden = false;
