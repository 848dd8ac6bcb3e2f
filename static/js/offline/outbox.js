// Sends what is queued. An entry leaves the device only when the server says that it has it, and its key makes
// a second sending harmless.
import * as store from "./store.js";
import { currentSession, upload } from "./upload.js";

const NEEDS_ITS_AUTHOR = [
  "VALIDATION_FAILED",
  "TOO_LARGE",
  "SUBMISSION_ALREADY_SUBMITTED",
  "ALREADY_ANSWERED",
  "ANSWERS_DIFFER",
];
const NOT_FOR_NOW = [
  "NOT_FOUND",
  "FORBIDDEN",
  "SCHEMA_UNPUBLISHED",
  "SUBMISSION_DELEGATED",
  "SUBMISSION_LOCKED",
  "SECTION_LOCKED",
  "CONFLICT",
  "FILES_UNAVAILABLE",
];

const OUTLASTS_ANY_TASK = 15 * 86_400_000;
const underWay = new Map();

/** Fires "tried", with the entry and the reply, after each attempt. */
export const outbox = new EventTarget();

/**
 * A signature or a consent counts only with a submit, so after a part has been sent it stays here as a draft. The
 * answers stay with it, so that the page can tell when a colleague has changed one that was signed.
 */
function unsharedPartOf(entry) {
  if (!entry.inPerson?.some((field) => entry.typed[field]?.length) || entry.isOnlyInMemory) return null;
  const withoutSentFiles = Object.entries(entry.typed).map(([field, pairs]) => [
    field,
    field in entry.files ? [] : pairs,
  ]);
  const times = Object.fromEntries(Object.entries(entry.times).filter(([field]) => !(field in entry.files)));
  return {
    ...entry,
    state: "draft",
    part: false,
    typed: Object.fromEntries(withoutSentFiles),
    times,
    was: {},
    files: {},
  };
}

async function attempt(entry, onProgress) {
  const session = await currentSession();
  if (!session) return null;
  if (session.user !== entry.user) return { code: "UNAUTHENTICATED" };
  const remainder = entry.part && unsharedPartOf(entry);
  const more = { author: entry.user, csrf_token: session.csrf, ...(remainder && { keeps_signature: 1 }) };
  const reply = await upload(entry, more, onProgress);
  if (reply?.location) {
    await (remainder ? store.put(remainder) : store.remove(entry.key));
  } else if (NEEDS_ITS_AUTHOR.includes(reply?.code)) {
    await store.put({ ...entry, state: "refused", refusal: reply });
  } else if (NOT_FOR_NOW.includes(reply?.code)) {
    await store.put({ ...entry, refusal: reply });
  }
  return reply;
}

export function deliver(entry, onProgress) {
  if (!underWay.has(entry.key)) {
    const tried = attempt(entry, onProgress).then((reply) => {
      underWay.delete(entry.key);
      outbox.dispatchEvent(new CustomEvent("tried", { detail: { entry, reply } }));
      return reply;
    });
    underWay.set(entry.key, tried);
  }
  return underWay.get(entry.key);
}

/**
 * Items of a shared checklist that was left unfinished, or whose submit was refused. The others are waiting to see
 * them, and a failed reading among them must not wait for its author to come back.
 */
async function share(entry) {
  const changed = Object.keys({ ...entry.was, ...entry.files });
  const isDraft = entry.state === "draft";
  if (!changed.length || entry.wasShared)
    return isDraft && entry.touched < Date.now() - OUTLASTS_ANY_TASK && store.remove(entry.key);
  const session = await currentSession();
  if (session?.user !== entry.user) return;
  const reply = await upload(
    { ...entry, url: `${entry.url}/draft`, pressed: "" },
    { author: entry.user, csrf_token: session.csrf, changed },
  );
  const isUntouched = (await store.of(entry.user)).some(
    ({ key, touched }) => key === entry.key && touched === entry.touched,
  );
  if (!reply || reply.code || !isUntouched) return;
  // Its files stay, since its page may yet become a record of its own. Sending one again adds nothing.
  await store.put({ ...entry, wasShared: true, was: isDraft ? {} : entry.was });
  outbox.dispatchEvent(new Event("shared"));
}

/** In the order in which they were submitted. */
export async function flush(user) {
  for (const { key } of await store.of(user)) {
    // Read again each time: while the last one was on its way, this one may have been sent or discarded.
    const entry = (await store.of(user)).find((one) => one.key === key && one.state === "queued");
    if (entry && !(await deliver(entry))) return;
  }
  const onScreen = new URLSearchParams(location.search).get("task");
  for (const entry of await store.of(user)) {
    if (store.isShared(entry) && entry.state !== "queued" && entry.task !== onScreen) await share(entry);
  }
}
