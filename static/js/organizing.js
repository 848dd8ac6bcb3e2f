// Lets someone drag a row of a list into a folder. Each row also has a page for moving it, which needs no
// pointer.
import { toast } from "./toasts.js";

/** The row that is being dragged. */
let moved;

/** Return the folder under the pointer, if the dragged row can go there. */
function dropTarget(event) {
  const folder = event.target.closest?.("[data-move] [data-into]");
  return moved && folder?.dataset.into !== moved.dataset.moved ? folder : null;
}

function highlight(folder) {
  for (const candidate of document.querySelectorAll("[data-into]"))
    candidate.classList.toggle("dropping", candidate === folder);
}

// Rows need no `draggable` attribute: a row's link covers it, and a browser lets any link be dragged.
document.addEventListener("dragstart", (event) => {
  moved = event.target.closest?.("[data-move] [data-moved]");
});

document.addEventListener("dragover", (event) => {
  const folder = dropTarget(event);
  highlight(folder);
  if (folder) event.preventDefault();
});

document.addEventListener("dragend", () => highlight(null));

document.addEventListener("drop", async (event) => {
  const folder = dropTarget(event);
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
