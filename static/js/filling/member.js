// A member's form: its draft is also saved on the server, and its submit goes through the device's queue.
import { deliver, outbox } from "../offline/outbox.js";
import * as store from "../offline/store.js";
import { circumstances, currentSession } from "../offline/upload.js";
import { showSaveState } from "../save-state.js";
import { renewIfEnded } from "../session.js";

const PAUSE = 600;
const RETRY = 5000;
const FOLLOW = 8000;

export function start(form, draft, page) {
  let [edits, timer, inFlight] = [0, null, Promise.resolve()];

  function saveIn(delay) {
    clearTimeout(timer);
    // One save at a time, so that an older one never lands on a newer.
    timer = setTimeout(() => (inFlight = inFlight.then(save)), delay);
  }

  async function post() {
    const typed = [...new FormData(form)].filter(([, value]) => typeof value === "string");
    const body = new URLSearchParams([...typed, ...circumstances(draft.entry), ...[...draft.changed].map((field) => ["changed", field])]);
    const options = { method: "POST", body, headers: { Accept: "application/json" }, signal: AbortSignal.timeout?.(20000) };
    const response = await fetch(form.dataset.autosave, options);
    return response.status === 204 ? {} : response.json();
  }

  async function save() {
    const hasNews = draft.changed.size > 0;
    if (draft.state === "queued" || !(hasNews || draft.hear)) return;
    if (!form.dataset.autosave) return showSaveState(draft.kept ? "device" : "unsaved");
    const [sentEdits, sent] = [edits, { ...draft.sheet.typed }];
    const reply = await post().catch(() => null);
    if (draft.state === "queued") return;
    if (reply && !reply.code) {
      draft.confirmed = sent;
      if (sentEdits === edits) draft.changed.clear();
      await draft.hear?.(reply);
      if (draft.state === "queued") return;
      await draft.keep();
      if (hasNews && sentEdits === edits) showSaveState("saved");
      return;
    }
    if (hasNews) showSaveState(draft.kept ? "device" : "unsaved");
    // A copy of the page that was kept on the device holds an old CSRF token.
    if (reply?.code === "STALE_PAGE") form.elements.csrf_token.value = (await currentSession())?.csrf;
    if (!reply || ["STALE_PAGE", "UNAVAILABLE"].includes(reply.code)) saveIn(RETRY);
  }

  function showWaiting(waiting) {
    form.hidden = waiting;
    for (const other of document.querySelectorAll("#restored, #clash, [data-opens]")) other.hidden ||= waiting;
    document.getElementById("waiting").hidden = !waiting;
    if (waiting) document.getElementById("waiting").focus();
  }

  outbox.addEventListener("tried", async ({ detail: { entry, reply } }) => {
    if (entry.key !== draft.key || draft.state !== "queued") return;
    if (reply?.location) return location.replace(reply.location);
    if (reply?.errors && reply.code !== "UNAUTHENTICATED" && !["STALE_PAGE", "UNAVAILABLE", "INTERNAL_ERROR"].includes(reply.code)) {
      // Its author is still looking at it, so it is theirs to correct and not the queue's to keep.
      Object.assign(draft, { state: "draft", refusal: undefined });
      showWaiting(false);
      await page.refused(reply);
      saveIn(0);
    } else if (!draft.kept) {
      draft.state = "draft";
      await page.refused(null);
    } else if (reply?.code !== "UNAUTHENTICATED" || !renewIfEnded(reply)) {
      showSaveState("device");
      showWaiting(true);
    }
  });

  document.getElementById("discard")?.addEventListener("submit", async (event) => {
    event.preventDefault();
    draft.state = "queued"; // Stops any save that is due.
    await Promise.all([inFlight, store.remove(draft.key)]);
    event.target.submit();
  });
  document.addEventListener("visibilitychange", () => saveIn(0));
  addEventListener("online", () => saveIn(0));

  return {
    edited() {
      edits += 1;
      showSaveState("saving");
      saveIn(PAUSE);
    },
    /** Keep asking what the others have answered. */
    follow() {
      saveIn(0);
      setInterval(() => document.hidden || draft.changed.size || saveIn(0), FOLLOW);
    },
    async submit(onProgress) {
      Object.assign(draft, { state: "queued", refusal: undefined });
      await draft.keep();
      await deliver(draft.entry, onProgress);
    },
  };
}
