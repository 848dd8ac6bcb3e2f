// Sends the form builder's requests through HTMX, one at a time and in order. It repeats a request that does
// not get through.
import { showSaveState } from "../save-state.js";

const RETRY_MS = 3000;
const source = document.getElementById("main");

let lastRequest = Promise.resolve();
let waiting = 0;
let status;
let hasUnqueuedChanges = () => false;

source.addEventListener("htmx:afterRequest", ({ detail }) => {
  status = detail.xhr.status;
});

/**
 * Post until the server answers, and resolve to whether it accepted. Repeating is safe: a request that did
 * arrive names a revision that has passed by then, so the server refuses the repeat.
 */
async function deliver(url, values) {
  for (;;) {
    const headers = { "X-Revision": document.getElementById("revision").dataset.revision };
    status = 0;
    await htmx.ajax("POST", url, { source, values, headers, swap: "none" }).catch(() => {});
    if (status && status <= 500) return status < 400;
    showSaveState("unsaved");
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** Return how many changes are queued or on their way. */
export const pending = () => waiting;

/**
 * Queue a request, and resolve to whether the server accepted it. `values` may be a function, which is called
 * when the request's turn comes.
 */
export function post(url, values = {}) {
  lastRequest = lastRequest.then(() => deliver(url, typeof values === "function" ? values() : values));
  return lastRequest;
}

/** Queue a change as `post` does, and show on the page whether it is saved. */
export async function send(url, values) {
  waiting += 1;
  showSaveState("saving");
  const accepted = await post(url, values);
  waiting -= 1;
  if (!waiting && !hasUnqueuedChanges()) showSaveState(accepted ? "saved" : "unsaved");
  return accepted;
}

/**
 * Keep the page from being left with changes unsent. `isDirty` says whether any change is not queued yet, and
 * `flush` queues it.
 */
export function guardLeaving(isDirty, flush) {
  hasUnqueuedChanges = isDirty;
  addEventListener("beforeunload", (event) => {
    flush();
    if (waiting) event.preventDefault();
  });
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !(isDirty() || waiting) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    flush();
    if (await lastRequest) setTimeout(() => location.assign(link.href));
  });
}
