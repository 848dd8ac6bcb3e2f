// The page on which a form is filled.
import { newKey } from "../offline/store.js";
import { Draft } from "./draft.js";
import { SharedDraft } from "./shared.js";
import { Sheet } from "./sheet.js";

const byId = (id) => document.getElementById(id);
const form = byId("sheet");
const [author, isCopy] = [form.elements.author?.value, "copy" in form.dataset];

/** A copy of the page was drawn some time ago, so its "now" is brought up to date, on the workspace's clock. */
function setClocks() {
  const now = new Date().toLocaleString("sv", { timeZone: form.dataset.zone }).slice(0, 16).replace(" ", "T");
  for (const input of form.querySelectorAll("[data-now]")) {
    input.value = { date: now.slice(0, 10), time: now.slice(11) }[input.type] ?? now;
  }
}

function visitorId() {
  try {
    return (sessionStorage.visitor ??= `visitor:${newKey()}`);
  } catch {
    return `visitor:${newKey()}`;
  }
}

function showRefusal(reply) {
  const sentBefore = reply?.code === "SUBMISSION_ALREADY_SUBMITTED";
  const errors = Object.entries(reply?.errors ?? {}).map(([path, [message]]) => [
    path.replace("values.", ""),
    message,
  ]);
  byId("sent-before").hidden = !sentBefore;
  byId("problem").hidden = sheet.showErrors(new Map(errors)) || sentBefore;
  // The buttons with which to choose are in that box, and not beside the field.
  if (reply?.code === "ANSWERS_DIFFER" && !byId("clash").hidden)
    byId("clash").scrollIntoView({ block: "center" });
  const message = errors[0]?.[1] ?? reply?.message ?? document.body.dataset.unreachable;
  byId("problem").lastChild.textContent = byId("problem").hidden ? "" : message;
  return sentBefore && !form.dataset.holder ? draft.rekey() : draft.keep();
}

if (isCopy) setClocks();
const sheet = new Sheet(form, (field, cell) => {
  draft.touch(field, cell);
  draft.keep();
  sender.then(({ edited }) => edited());
});
// The form's link in the list leads to its open task's checklist too. From here on the address says so.
if (form.dataset.openTask) history.replaceState(null, "", `?task=${form.dataset.openTask}`);
const task = (author && new URLSearchParams(location.search).get("task")) || undefined;
const isShared = task && "shareable" in form.dataset;
const draft = new (isShared ? SharedDraft : Draft)(
  form,
  sheet,
  author ?? form.dataset.holder ?? visitorId(),
  task,
);
// The sender is not needed until the first answer, so it loads after the form. Its path is in a variable, since
// esbuild would put a script that `import()` names directly into the bundle.
const senderScript = author ? "./member.js" : "./visitor.js";
const sender = import(senderScript).then(
  ({ start }) => start(form, draft, { refused: showRefusal }),
  withoutSender,
);

/** The signal went before that script arrived. A member's submit can still wait on the device, for any page to send. */
function withoutSender() {
  async function submit() {
    draft.state = author ? "queued" : "draft";
    if (!author || !(await draft.keep())) {
      draft.state = "draft";
      return showRefusal(null);
    }
    form.hidden = true;
    byId("waiting").hidden = false;
  }
  return { edited() {}, catchUp() {}, submit };
}

async function send({ part }) {
  if (!byId("sending").hidden) return;
  byId("sending").hidden = false;
  await sheet.settled();
  const isComplete = part || sheet.check();
  if (isComplete) {
    Object.assign(draft, { part, pressed: new Date().toISOString() });
    await (await sender).submit((share) => (byId("sent").value = share));
  }
  byId("sending").hidden = true;
  // What seems to be missing may have been answered on another page meanwhile.
  if (!isComplete) (await sender).catchUp();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  send({ part: false });
});
if (isShared) Object.assign(byId("part"), { hidden: false, onclick: () => send({ part: true }) });

draft.onAdopted = () => {
  if (draft.refusal) showRefusal(draft.refusal);
  if (draft.changed.size) sender.then(({ edited }) => edited());
  if (isShared) sender.then(({ catchUp }) => catchUp());
};
form.dataset.ready = "";
draft.restore({ hasServerDrafts: form.dataset.autosave && !isCopy });
