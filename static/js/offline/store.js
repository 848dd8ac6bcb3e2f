// Stores drafts and queued submissions on this device, in IndexedDB. Nothing here expires by itself. Phones
// hold entries that earlier releases wrote, so every property must keep its name and meaning.
//
// An entry has:
//   key                  its idempotency key
//   user                 whose it is
//   url, title, version  the form
//   state                "draft", "queued" or "refused"
//   typed, files         the answers, by field
//   was                  for each field with an unconfirmed change, the last value that the server confirmed
//   times                when each field was last changed
//   seen                 which stored answers the page showed
//   writer, tab          which page that was, and which tab last stored the entry
//   task                 the id of the task that it is for, if any
//   shared               whether that task is a checklist which several people fill in
//   part, inPerson       whether only one person's part is sent, and the fields that then stay here
//
// A step of a corrective action is an entry too. Its `url` is the action's, and it is never a draft.

/** Turn an IndexedDB request or transaction into a promise. */
const finished = (request, event = "onsuccess") =>
  new Promise((resolve, reject) => {
    request[event] = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

let database;

async function openEntries(mode) {
  database ??= finished(
    Object.assign(indexedDB.open("sidework"), {
      onupgradeneeded: ({ target }) => target.result.createObjectStore("entries", { keyPath: "key" }),
    }),
  );
  return (await database).transaction("entries", mode).objectStore("entries");
}

/** Make a change in a transaction, and resolve to whether it was stored. Storage may be full or forbidden. */
async function write(change) {
  try {
    const entries = await openEntries("readwrite");
    change(entries);
    await finished(entries.transaction, "oncomplete");
    return true;
  } catch {
    return false;
  }
}

export const put = (entry) => write((entries) => entries.put(entry));

/**
 * Store an entry, unless `mayReplace` refuses the one that is there. Resolve to that `previous` entry, and to
 * `isKept`, which is false if storage failed.
 */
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

// An entry from an earlier release may lack `shared`. It then has `times` only if it is shared.
export const isShared = (entry) => entry.shared ?? Boolean(entry.times);
export const remove = (key) => write((entries) => entries.delete(key));

/** Return every user's entries, oldest first. */
export async function all() {
  const entries = await openEntries("readonly")
    .then((objectStore) => finished(objectStore.getAll()))
    .catch(() => []);
  return entries.sort((a, b) => a.touched - b.touched);
}

/** Return one user's entries, oldest first. */
export const of = async (user) => (await all()).filter((entry) => entry.user === user);

export { newKey } from "../keys.js";
