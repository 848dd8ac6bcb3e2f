// Saves a form as it is filled, and submits it. Whatever the server has not confirmed is kept on the device.
import { showSaveState } from "./save-state.js";
import { renewIfEnded } from "./session.js";
import { Sheet } from "./sheet.js";
import { toast } from "./toasts.js";

const PAUSE = 600;
const RETRY = 5000;
const PATIENCE = 20000;

const form = document.getElementById("sheet");
const sheet = new Sheet(form);
const shelf = `sidework:${form.dataset.shelf}`;
const { key } = form.elements;

let edits = 0;
let confirmed = 0;
let shelved = false;
let submitting = false;
let timer;
let inFlight = Promise.resolve();

/** Storage may be full or forbidden. Then the server's draft is all there is. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function shelve() {
  const entry = JSON.stringify({ key: key.value, typed: sheet.typed });
  shelved = Boolean(withStorage((storage) => !storage.setItem(shelf, entry)));
}

const unshelve = () => withStorage((storage) => storage.removeItem(shelf));

function restore() {
  const entry = withStorage((storage) => JSON.parse(storage.getItem(shelf)));
  if (!entry) return;
  // The same key, so that a submit whose reply was lost is recognized when it is sent again.
  key.value = entry.key;
  sheet.typed = entry.typed;
  document.getElementById("restored").hidden = false;
  edited();
}

/** One request at a time, so that an older save never lands on a newer one. Null means no answer. */
function post(url) {
  const send = async () => {
    const response = await fetch(url, {
      method: "POST",
      body: new URLSearchParams(new FormData(form)),
      headers: { Accept: "application/json" },
      signal: AbortSignal.timeout?.(PATIENCE),
    });
    return response.status === 204 ? {} : response.json();
  };
  return (inFlight = inFlight.then(send).catch(() => null));
}

function saveIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

async function save() {
  if (submitting || confirmed === edits) return;
  const sent = edits;
  const reply = await post(form.dataset.autosave);
  if (submitting || sent !== edits) return;
  if (reply && !reply.code) {
    confirmed = sent;
    unshelve();
    showSaveState("saved");
  } else {
    showSaveState(shelved ? "device" : "unsaved");
    if (!reply || reply.code === "UNAVAILABLE") saveIn(RETRY);
  }
}

function edited() {
  edits += 1;
  shelve();
  showSaveState("saving");
  saveIn(PAUSE);
}

function refused(reply) {
  document.getElementById("unreachable").hidden = Boolean(reply);
  document.getElementById("sent-before").hidden = reply?.code !== "SUBMISSION_ALREADY_SUBMITTED";
  if (!reply || renewIfEnded(reply)) return;
  if (reply.code === "SUBMISSION_ALREADY_SUBMITTED") {
    key.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
    edited();
    return;
  }
  const errors = Object.entries(reply.errors).map(([path, [message]]) => [path.replace("values.", ""), message]);
  if (!sheet.showErrors(new Map(errors))) toast(reply.message);
}

function setSubmitting(value) {
  submitting = value;
  form.querySelector("button.primary").setAttribute("aria-disabled", value);
}

async function submit(event) {
  event.preventDefault();
  if (submitting || sheet.showErrors(new Map(sheet.incomplete.map((one) => [one, form.dataset.incomplete])))) return;
  setSubmitting(true);
  shelve();
  const reply = await post(form.action);
  if (reply?.location) {
    unshelve();
    location.replace(reply.location);
    return;
  }
  setSubmitting(false);
  refused(reply);
  edits += 1;
  saveIn(0);
}

form.addEventListener("input", edited);
form.addEventListener("submit", submit);
// Enter on a phone's keypad should not send a form that is half filled.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
});
document.getElementById("discard")?.addEventListener("submit", () => {
  setSubmitting(true);
  unshelve();
});
document.addEventListener("visibilitychange", () => saveIn(0));
addEventListener("online", () => saveIn(0));
restore();
