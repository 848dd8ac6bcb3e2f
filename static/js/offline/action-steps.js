// Runs the form on a corrective action's page. "Mark as done" and comments go through the device's queue, as a
// submission does, so they work with no network. A manager's decisions need the latest state, and do not wait.
import { prepared } from "../filling/uploads.js";
import { renewIfEnded } from "../session.js";
import { deliver, outbox } from "./outbox.js";
import * as store from "./store.js";
import { currentSession } from "./upload.js";

const QUEUED_DEEDS = ["done", "commented"];
/** After one of these errors nothing is wrong with the step, and it stays queued. */
const PASSING_TROUBLE = [
  "UNAUTHENTICATED",
  "STALE_PAGE",
  "UNAVAILABLE",
  "INTERNAL_ERROR",
  "FILES_UNAVAILABLE",
];

const form = document.getElementById("next-step");
const [waiting, problem] = ["waiting", "step-problem"].map((id) => document.getElementById(id));
const { user, url, title, unreachable } = form.dataset;
let key = store.newKey();
/** Whether the form holds the entry that has this key, which is then not lost if it leaves the queue. */
let isInForm = false;
let isSending = false;

function show({ isWaiting = false, message = "" }) {
  form.hidden = isWaiting;
  waiting.hidden = !isWaiting;
  problem.hidden = !message;
  problem.querySelector("span").textContent = message;
}

async function entryFor(button) {
  const pressed = new Date().toISOString();
  const { text, photo, seen_until: seenUntil } = form.elements;
  const pairs = [
    ["deed", button.value],
    ["text", text.value],
    ["seen_until", seenUntil.value],
  ];
  return {
    key,
    user,
    url,
    version: "",
    language: "",
    title: `${button.textContent}: ${title}`,
    state: "queued",
    shared: false,
    typed: { step: pairs },
    files: { photo: await Promise.all([...photo.files].map(prepared)) },
    was: {},
    opened: "",
    pressed,
    touched: Date.now(),
  };
}

async function queue(button) {
  const entry = await entryFor(button);
  const isKept = await store.put(entry);
  isInForm = true;
  const reply = await deliver(entry);
  if (reply?.location || isRefusal(reply)) return;
  if (!isKept) return show({ message: unreachable });
  show({ isWaiting: true });
  waiting.focus();
  if (reply?.code === "UNAUTHENTICATED") renewIfEnded(reply);
}

const isRefusal = (reply) => Boolean(reply?.code) && !PASSING_TROUBLE.includes(reply.code);

/** Send a form in the ordinary way, unless that would end on the browser's own error page. */
async function sendIfReachable({ target, submitter }) {
  if (!(await currentSession())) {
    show({ message: unreachable });
    return problem.scrollIntoView({ block: "center" });
  }
  target.append(
    Object.assign(document.createElement("input"), { type: "hidden", name: "deed", value: submitter.value }),
  );
  target.submit();
}

document.addEventListener("submit", async (event) => {
  if (event.submitter?.name !== "deed") return;
  event.preventDefault();
  if (isSending) return;
  isSending = true;
  try {
    await (QUEUED_DEEDS.includes(event.submitter.value) ? queue(event.submitter) : sendIfReachable(event));
  } finally {
    isSending = false;
  }
});

outbox.addEventListener("tried", async ({ detail: { entry, reply } }) => {
  if (entry.key !== key) return;
  if (reply?.location) return location.replace(reply.location);
  if (!isRefusal(reply)) return;
  // The author is on the page, so the step goes back into the form, to be corrected there.
  if (!isInForm) putInForm(entry);
  await store.remove(key);
  outbox.dispatchEvent(new Event("changed"));
  show({ message: Object.values(reply.errors ?? {}).flat()[0] ?? reply.message });
});

function putInForm(entry) {
  form.elements.text.value = new Map(entry.typed.step).get("text");
  const chosen = new DataTransfer();
  for (const file of entry.files.photo) chosen.items.add(file);
  form.elements.photo.files = chosen.files;
  isInForm = true;
}

// A step that was taken earlier may still be on the device: waiting, or refused while its author was elsewhere.
const earlier = (await store.of(user)).filter((entry) => entry.url === url);
const refused = earlier.find(({ state }) => state === "refused");
const queuedAsDone = earlier.find(({ typed }) => new Map(typed.step).get("deed") === "done");
if (refused) {
  key = refused.key;
  putInForm(refused);
  show({ message: refused.refusal.message });
} else if (queuedAsDone) {
  key = queuedAsDone.key;
  show({ isWaiting: true });
}
