// Runs the Publish button of the Translate tab, and the dialogs that it leads to.
import { send } from "./queue.js";
import "./version-note.js";

const slot = document.getElementById("dialog-slot");

/** `flush` queues the translations that are not saved yet, so that they are published too. */
export function enablePublishing(flush) {
  const publish = document.getElementById("publish");
  publish?.addEventListener("click", () => {
    flush();
    // A translation that could not be saved must not be left out without a word.
    send(publish.dataset.url, () => (document.querySelector("#phrases [aria-invalid=true]") ? null : {}));
  });

  slot.addEventListener("submit", async (event) => {
    if (!("patches" in event.target.dataset)) return;
    event.preventDefault();
    await send(event.target.getAttribute("action"), new FormData(event.target));
    // The dialog may have changed translations that the page behind it shows.
    slot.querySelector("dialog")?.addEventListener("close", () => location.reload());
  });

  // A fault is mended on the Build tab, with its field selected.
  slot.addEventListener("click", async ({ target }) => {
    const url = target.closest("[data-post]")?.dataset.post;
    if (url && (await send(url))) location.assign(publish.dataset.build);
  });
}
