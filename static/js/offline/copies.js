// Keeps blank copies of the crew's pages, for `worker.js` to serve when there is no network.
import * as store from "./store.js";

const noted = async (cache, name) => (await cache.match(`/noted/${name}`))?.text();
const note = (cache, name, text) => cache.put(`/noted/${name}`, new Response(text));

async function copy(cache, url, ...names) {
  const response = await fetch(url);
  if (!response.ok || response.redirected) throw new Error(`No copy of ${url}`);
  for (const name of names) await cache.put(name, response.clone());
}

export const forgetPages = () => window.caches?.delete("pages");

export async function keepCopies({ user, kit: kitUrl, tablet }) {
  const response = await fetch(kitUrl, { headers: { Accept: "application/json" } });
  if (!response.ok) return;
  const { today, ...kit } = await response.json();
  if ((await noted(await caches.open("pages"), "user")) !== user) await forgetPages();
  const [pages, files] = await Promise.all([caches.open("pages"), caches.open("files")]);
  await note(pages, "user", user);

  const stamp = JSON.stringify(kit);
  const isStale = (await noted(pages, kit.home.slice(1))) !== stamp;
  if (isStale) {
    for (const url of kit.files) if (!(await files.match(url))) await files.add(url);
    // Today comes first, since the signal may go before all the forms have been copied.
    await copy(pages, `${kit.home}?copy`, kit.home, "/");
    // A copy under its version's number stays, for a draft that was begun on that version.
    for (const { url, version } of kit.forms)
      await copy(pages, `${url}?copy=${version}`, url, `${url}?version=${version}`);
    if (tablet) await copy(files, `${tablet.url}?copy`, tablet.url);
    await prune(pages, kit);
    await note(pages, kit.home.slice(1), stamp);
  }
  if (
    isStale ||
    (await noted(pages, `${kit.home.slice(1)}/today`)) !== today ||
    !(await pages.match(kit.home))
  ) {
    await copy(pages, `${kit.home}?copy`, kit.home);
    await note(pages, `${kit.home.slice(1)}/today`, today);
  }
  await pages.put("/", await pages.match(kit.home));
  document.documentElement.dataset.offline = "ready";
}

/** Drop the copies of this workspace's forms that are gone or outdated, unless something on the device needs one. */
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
