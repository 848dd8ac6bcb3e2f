// Stores blank copies of the Today page and the forms in the browser's caches, for `worker.js` to serve when
// there is no network. The "pages" cache belongs to one user. The "files" cache holds what everyone shares.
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

/**
 * Bring the copies up to date with the server's "kit", which lists the files and forms that this user needs.
 */
export async function keepCopies({ user, kit: kitUrl, tablet }) {
  const response = await fetch(kitUrl, { headers: { Accept: "application/json" } });
  if (!response.ok) return;
  const { today, ...kit } = await response.json();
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
  document.documentElement.dataset.offline = "ready";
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
