// Saves the whole document shortly after each change, one request at a time, until the server has the latest.
import { showSaveState } from "../save-state.js";
import { toast } from "../toasts.js";

const SAVE_DELAY_MS = 500;
const RETRY_MS = 3000;
const refused = document.getElementById("refused");

/**
 * Post, and resolve to the reply's JSON with two flags: `ok`, and `passes` if a failure is likely to be
 * temporary.
 */
export async function post(url, body, headers = {}) {
  const { csrf, unreachable } = document.body.dataset;
  try {
    const reply = await fetch(url, {
      method: "POST",
      body,
      headers: { Accept: "application/json", "X-CSRFToken": csrf, ...headers },
    });
    return { ...(await reply.json()), ok: reply.ok, passes: reply.status >= 500 || reply.status === 429 };
  } catch {
    return { ok: false, passes: true, message: unreachable };
  }
}

/**
 * Start saving, and return the function to call after each change. `read` returns the document as JSON, and
 * `onSaved` gets the reply to each successful save.
 */
export function keepSaved(revision, read, onSaved) {
  let saved = read();
  let sending = Promise.resolve();
  let timer;

  async function send() {
    const body = read();
    if (body !== saved) {
      const reply = await post(location.pathname, body, {
        "Content-Type": "application/json",
        "X-Revision": revision,
      });
      refused.hidden = reply.ok || reply.passes;
      refused.firstChild.textContent = reply.message ?? "";
      if (!reply.ok) {
        if (reply.passes) timer = setTimeout(save, RETRY_MS);
        return showSaveState("unsaved");
      }
      [saved, revision] = [body, reply.revision];
      onSaved(reply);
    }
    if (read() === saved) showSaveState("saved");
  }

  function save() {
    clearTimeout(timer);
    sending = sending.then(send);
    return sending;
  }

  // Other pages show the saved document, so a link is followed only once the save is done.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]:not([href^='#'])");
    if (link && "discard" in link.dataset) saved = read();
    if (!link || read() === saved) return;
    event.preventDefault();
    await save();
    if (read() === saved) location.assign(link.href);
    else toast(refused.firstChild.textContent);
  });
  addEventListener("beforeunload", (event) => read() === saved || event.preventDefault());

  return () => {
    showSaveState("saving");
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_DELAY_MS);
  };
}
