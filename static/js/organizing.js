// Dragging a row onto a folder. Each row also has a page for this, which needs no pointer.
import { toast } from "./toasts.js";

let moved;

/** The folder under the pointer, if the row can go there. */
function target(event) {
  const folder = event.target.closest?.("[data-move] [data-into]");
  return moved && folder?.dataset.into !== moved.dataset.moved ? folder : null;
}

function mark(folder) {
  for (const one of document.querySelectorAll("[data-into]"))
    one.classList.toggle("dropping", one === folder);
}

// A row's link covers it, and a browser lets any link be dragged.
document.addEventListener("dragstart", (event) => {
  moved = event.target.closest?.("[data-move] [data-moved]");
});

document.addEventListener("dragover", (event) => {
  const folder = target(event);
  mark(folder);
  if (folder) event.preventDefault();
});

document.addEventListener("dragend", () => mark(null));

document.addEventListener("drop", async (event) => {
  const folder = target(event);
  if (!folder) return;
  event.preventDefault();
  const reply = await fetch(folder.closest("[data-move]").dataset.move, {
    method: "POST",
    headers: { Accept: "application/json", "X-CSRFToken": document.body.dataset.csrf },
    body: new URLSearchParams({ moved: moved.dataset.moved, into: folder.dataset.into }),
  }).catch(() => null);
  if (reply?.ok) return location.reload();
  const refusal = await reply?.json().catch(() => null);
  toast(refusal?.message ?? document.body.dataset.unreachable);
});
