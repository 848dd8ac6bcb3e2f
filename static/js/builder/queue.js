// Sends the builder's requests through HTMX one at a time, in order, and again if the network drops one.
import { showSaveState } from "../save-state.js";

const RETRY = 3000;
const source = document.getElementById("main");

let last = Promise.resolve();
let waiting = 0;
let succeeded = true;

source.addEventListener("htmx:afterRequest", ({ detail }) => {
  succeeded = detail.successful;
});

async function attempt(verb, url, values) {
  for (;;) {
    try {
      return await htmx.ajax(verb, url, { source, values, swap: "none" });
    } catch {
      showSaveState("unsaved");
      await new Promise((resolve) => setTimeout(resolve, RETRY));
    }
  }
}

export const pending = () => waiting;

/** Resolves to whether the server accepted it. */
export function send(verb, url, values = {}) {
  waiting += 1;
  if (verb === "POST") showSaveState("saving");
  last = last.then(async () => {
    await attempt(verb, url, values);
    waiting -= 1;
    if (!waiting && (verb === "POST" || succeeded)) showSaveState(succeeded ? "saved" : "unsaved");
    return succeeded;
  });
  return last;
}
