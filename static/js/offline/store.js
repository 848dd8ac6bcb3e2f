// What this device keeps: drafts, and submissions that wait for a network. Nothing in it expires.
//
// An entry has its idempotency `key`, its `user`, the form's `url`, `title` and `version`, what is `typed` and
// the `files` by field, and a `state`: "draft", "queued" or "refused". `was` holds, for each field that the
// server has not confirmed, what it last did confirm. `times` says when each field was touched, `seen` which stored
// answers the page showed, `writer` which page that is, and `tab` which tab last kept it. One for a `task` has its id.
// If that is a `shared` checklist it may be sent as a `part`, and then its `inPerson` fields stay here.
// Entries from before `seen` existed have `times` only if they are shared.

const done = (request, event = "onsuccess") =>
  new Promise((resolve, reject) => {
    request[event] = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

let opened;

async function table(mode) {
  opened ??= done(
    Object.assign(indexedDB.open("sidework"), {
      onupgradeneeded: ({ target }) => target.result.createObjectStore("entries", { keyPath: "key" }),
    }),
  );
  return (await opened).transaction("entries", mode).objectStore("entries");
}

/** Resolves to whether it reached the disk. Storage may be full or forbidden. */
async function write(change) {
  try {
    const entries = await table("readwrite");
    change(entries);
    await done(entries.transaction, "oncomplete");
    return true;
  } catch {
    return false;
  }
}

export const put = (entry) => write((entries) => entries.put(entry));

/** Puts an entry, unless `mayReplace` says no to the one that is there. Resolves to that one, and to `isKept`. */
export async function swap(entry, mayReplace) {
  let previous;
  const isKept = await write((entries) => {
    entries.get(entry.key).onsuccess = ({ target }) => {
      previous = target.result;
      if (!previous || mayReplace(previous)) entries.put(entry);
    };
  });
  return { previous, isKept };
}

export const isShared = (entry) => entry.shared ?? Boolean(entry.times);
export const remove = (key) => write((entries) => entries.delete(key));

/** Everyone's, oldest first. */
export async function all() {
  const entries = await table("readonly")
    .then((one) => done(one.getAll()))
    .catch(() => []);
  return entries.sort((a, b) => a.touched - b.touched);
}

export const of = async (user) => (await all()).filter((entry) => entry.user === user);

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
