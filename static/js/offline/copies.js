// Stores copies of the Today page, the blank forms and the user's open corrective actions in the browser's
// caches, for `worker.js` to serve when there is no network. The "pages" cache belongs to one user. The
// "files" cache holds what everyone shares.
import * as store from "./store.js";

// Notes record whose the copies are and how fresh. They live in the cache, so that they are deleted with it.
const readNote = async (cache, name) => (await cache.match(`/noted/${name}`))?.text();
const writeNote = (cache, name, text) => cache.put(`/noted/${name}`, new Response(text));

/** Fetch `url`, and store the response under each of `names`. */
async function copy(cache, url, ...names) {
  const response = await fetch(url);
  if (!response.ok || response.redirected) throw new Error(`No copy of ${url}`);
  for (const name of names) await cache.put(name, response.clone());
}

export const forgetPages = () => window.caches?.delete("pages");

let latestUpdate = Promise.resolve();

/** Bring the copies up to date, after any update that is under way. If that fails, the older copies stay. */
export function keepCopies(device) {
  delete document.documentElement.dataset.offline;
  const thisUpdate = latestUpdate
    .then(() => update(device))
    .catch(() => false)
    .then((isComplete) => {
      if (isComplete && latestUpdate === thisUpdate) document.documentElement.dataset.offline = "ready";
    });
  latestUpdate = thisUpdate;
  return thisUpdate;
}

/** Copy what is new in the server's "kit", which lists what this user needs. Resolve to whether it did. */
async function update({ user, kit: kitUrl, tablet }) {
  const response = await fetch(kitUrl, { headers: { Accept: "application/json" } });
  if (!response.ok) return false;
  const { today: tasks, actions, ...kit } = await response.json();
  // Someone else may have signed in on this device since this page was opened.
  if (kit.user !== user) return false;
  const today = JSON.stringify([tasks, actions.open]);
  if ((await readNote(await caches.open("pages"), "user")) !== user) await forgetPages();
  const [pages, files] = await Promise.all([caches.open("pages"), caches.open("files")]);
  await writeNote(pages, "user", user);

  const stamp = JSON.stringify(kit);
  const isStale = (await readNote(pages, kit.home.slice(1))) !== stamp;
  if (isStale) {
    for (const url of kit.files) if (!(await files.match(url))) await files.add(url);
    // Today comes first, since the signal may go before all the forms have been copied.
    await copy(pages, `${kit.home}?copy`, kit.home, "/");
    // A copy under its version's number stays, for a draft that was begun on that version.
    for (const { url, version } of kit.forms)
      await copy(pages, `${url}?copy=${version}`, url, `${url}?version=${version}`);
    if (tablet) await copy(files, `${tablet.url}?copy`, tablet.url);
    await prune(pages, kit);
    await writeNote(pages, kit.home.slice(1), stamp);
  }
  if (
    isStale ||
    (await readNote(pages, `${kit.home.slice(1)}/today`)) !== today ||
    !(await pages.match(kit.home))
  ) {
    await copy(pages, `${kit.home}?copy`, kit.home);
    await writeNote(pages, `${kit.home.slice(1)}/today`, today);
  }
  await pages.put("/", await pages.match(kit.home));
  await keepActions(pages, actions, kit.stamp);
  return true;
}

/** Copy the open corrective actions that are new or have changed, and drop the copies of all others. */
async function keepActions(pages, { home, open }, kitStamp) {
  for (const request of await pages.keys()) {
    const url = new URL(request.url).pathname.replace(/^\/noted/, "");
    if (url.startsWith(`${home}/`) && !open.some((action) => action.url === url)) await pages.delete(request);
  }
  for (const { url, stamp } of open) {
    if ((await readNote(pages, url.slice(1))) === `${kitStamp} ${stamp}`) continue;
    await copy(pages, `${url}?copy`, url);
    await writeNote(pages, url.slice(1), `${kitStamp} ${stamp}`);
  }
}

/**
 * Drop the copies of this workspace's forms that are gone or outdated, unless a draft or a queued submission
 * needs one.
 */
async function prune(pages, kit) {
  const wanted = [...kit.forms, ...(await store.all())].flatMap(({ url, version }) => [
    url,
    `${url}?version=${version}`,
  ]);
  for (const request of await pages.keys()) {
    const { pathname, search } = new URL(request.url);
    if (pathname.startsWith(`${kit.home}/`) && !wanted.includes(pathname + search))
      await pages.delete(request);
  }
}
