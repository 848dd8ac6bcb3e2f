// Saves a form as it is filled, and submits it.
import { showSaveState } from "../save-state.js";
import { renewIfEnded } from "../session.js";
import { toast } from "../toasts.js";
import { Sheet } from "./sheet.js";
import { Shelf } from "./shelf.js";

const PAUSE = 600;
const RETRY = 5000;
const PATIENCE = 20000;

const byId = (id) => document.getElementById(id);
const form = byId("sheet");
const { key, version } = form.elements;
const sheet = new Sheet(form, (field) => edited(field));
const shelf = new Shelf(form.dataset.shelf);

const everything = () => Object.fromEntries([...sheet.fields.keys()].map((field) => [field, sheet.typed(field)]));
// A table's rows are numbered afresh by the server, so their numbers are left out of the comparison.
const gist = (pairs = []) => JSON.stringify(pairs.map(([name, value]) => [name.split(".").at(-1), value.trim()]));

let confirmed = everything();
const changed = new Set();
let edits = 0;
let shelved = false;
let submitting = false;
let timer;
let inFlight = Promise.resolve();

function shelve() {
  const was = Object.fromEntries([...changed].map((field) => [field, confirmed[field]]));
  shelved = shelf.put({ key: key.value, version: version.value, typed: everything(), was, submitting });
}

function edited(...fields) {
  for (const field of fields) changed.add(field);
  edits += 1;
  shelve();
  showSaveState("saving");
  saveIn(PAUSE);
}

function adopt(entry, fields) {
  sheet.fill(Object.fromEntries(fields.map((field) => [field, entry.typed[field]])));
  byId("restored").hidden = false;
  edited(...fields);
}

/** Put back what an earlier visit left unsent, unless that would undo what was saved elsewhere since. */
function restore() {
  const [entry, asked] = [shelf.take(), new URLSearchParams(location.search).get("key")];
  if (asked) history.replaceState(null, "", location.pathname);
  if (!entry) return;
  if (entry.key !== key.value && entry.key !== asked) {
    location.replace(`?${new URLSearchParams({ key: entry.key, version: entry.version })}`);
    return;
  }
  const [sent, resumed] = [Boolean(byId("already-sent")), "resumed" in form.dataset];
  const fields = Object.keys(resumed ? entry.was : entry.typed);
  const clashes = (field) => ![entry.was[field], entry.typed[field]].map(gist).includes(gist(confirmed[field]));
  if ((sent && entry.submitting) || !fields.length) {
    shelf.clear();
  } else if (sent || (resumed && fields.some(clashes))) {
    byId("clash").hidden = false;
    byId("clash").addEventListener("click", ({ target }) => {
      if (target.value === "use") adopt(entry, fields);
      if (target.value === "drop") shelf.clear();
      byId("clash").hidden = Boolean(target.value);
    });
  } else {
    adopt(entry, fields);
  }
}

/** One request at a time, so that an older save never lands on a newer one. Null means no answer. */
function post(url) {
  const body = new URLSearchParams([...new FormData(form), ...[...changed].map((field) => ["changed", field])]);
  const send = async () => {
    const headers = { Accept: "application/json" };
    const response = await fetch(url, { method: "POST", body, headers, signal: AbortSignal.timeout?.(PATIENCE) });
    return response.status === 204 ? {} : response.json();
  };
  return (inFlight = inFlight.then(send).catch(() => null));
}

function saveIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

async function save() {
  if (submitting || !changed.size) return;
  const [sentEdits, sent] = [edits, everything()];
  const reply = await post(form.dataset.autosave);
  const accepted = reply && !reply.code;
  if (accepted) confirmed = sent;
  if (submitting) return;
  if (sentEdits !== edits) {
    shelve();
  } else if (accepted) {
    changed.clear();
    shelf.clear();
    showSaveState("saved");
  } else {
    showSaveState(shelved ? "device" : "unsaved");
    if (!reply || reply.code === "UNAVAILABLE") saveIn(RETRY);
  }
}

function refused(reply) {
  const sentBefore = reply?.code === "SUBMISSION_ALREADY_SUBMITTED";
  byId("unreachable").hidden = Boolean(reply);
  byId("sent-before").hidden = !sentBefore;
  // With no reply it may have arrived, and the shelf goes on saying that it was submitted.
  if (!reply) return;
  shelve();
  if (sentBefore) {
    key.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
    edited(...sheet.fields.keys());
  } else if (!renewIfEnded(reply)) {
    const errors = Object.entries(reply.errors).map(([path, [message]]) => [path.replace("values.", ""), message]);
    if (!sheet.showErrors(new Map(errors))) toast(reply.message);
    saveIn(0);
  }
}

function setSubmitting(value) {
  submitting = value;
  form.querySelector('[type="submit"]').setAttribute("aria-disabled", value);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (submitting || !sheet.check()) return;
  setSubmitting(true);
  shelve();
  const reply = await post(form.action);
  if (reply?.location) {
    shelf.clear();
    location.replace(reply.location);
  } else {
    setSubmitting(false);
    refused(reply);
  }
});
byId("discard")?.addEventListener("submit", () => {
  setSubmitting(true);
  shelf.clear();
});
document.addEventListener("visibilitychange", () => saveIn(0));
addEventListener("online", () => saveIn(0));
restore();
