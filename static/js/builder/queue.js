// Sends the builder's requests through HTMX one at a time, in order, and again if one does not get through.
import { showSaveState } from "../save-state.js";

const RETRY = 3000;
const source = document.getElementById("main");

let last = Promise.resolve();
let waiting = 0;
let status;
let holdsUnsent = () => false;

source.addEventListener("htmx:afterRequest", ({ detail }) => {
  status = detail.xhr.status;
});

/** A request that did arrive is not applied twice: it names a revision that has passed, and is refused. */
async function deliver(url, values) {
  for (;;) {
    const headers = { "X-Revision": document.getElementById("revision").dataset.revision };
    status = 0;
    await htmx.ajax("POST", url, { source, values, headers, swap: "none" }).catch(() => {});
    if (status && status <= 500) return status < 400;
    showSaveState("unsaved");
    await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}

export const pending = () => waiting;

/** Resolves to whether the server accepted it. `values` may be a function, called when its turn comes. */
export function post(url, values = {}) {
  return (last = last.then(() => deliver(url, typeof values === "function" ? values() : values)));
}

/** The same for a change, whose progress the page shows. */
export async function send(url, values) {
  waiting += 1;
  showSaveState("saving");
  const accepted = await post(url, values);
  waiting -= 1;
  if (!waiting && !holdsUnsent()) showSaveState(accepted ? "saved" : "unsaved");
  return accepted;
}

/** Keep the page from being left with changes unsent. `flush` queues any that are waiting for a pause. */
export function guardLeaving(isDirty, flush) {
  holdsUnsent = isDirty;
  addEventListener("beforeunload", (event) => {
    flush();
    if (waiting) event.preventDefault();
  });
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !(isDirty() || waiting) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    flush();
    if (await last) setTimeout(() => location.assign(link.href));
  });
}
