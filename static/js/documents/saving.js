// Sends the whole tree shortly after each change, one request at a time, until the server has the latest.
import { showSaveState } from "../save-state.js";
import { toast } from "../toasts.js";

const PAUSE = 500;
const RETRY = 3000;
const refused = document.getElementById("refused");

/** Resolves to the reply's JSON, with `ok`, and with `passes` if a failure is worth trying again. */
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

/** `read` gives the tree as JSON, and `landed` takes each reply. Returns the function to call after a change. */
export function keepSaved(revision, read, landed) {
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
        if (reply.passes) timer = setTimeout(save, RETRY);
        return showSaveState("unsaved");
      }
      [saved, revision] = [body, reply.revision];
      landed(reply);
    }
    if (read() === saved) showSaveState("saved");
  }

  function save() {
    clearTimeout(timer);
    return (sending = sending.then(send));
  }

  // Other pages show what is saved, so a link waits for that.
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
    timer = setTimeout(save, PAUSE);
  };
}
