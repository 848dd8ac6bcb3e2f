// Runs the editor of a testimonials widget: reordering the testimonials, by dragging or with the arrow keys,
// and the live preview.
const [form, picks, frame] = ["widget", "picks", "preview"].map((id) => document.getElementById(id));
let previewRequest;

async function preview() {
  previewRequest?.abort();
  previewRequest = new AbortController();
  try {
    const reply = await fetch(form.dataset.preview, {
      method: "POST",
      body: new FormData(form),
      signal: previewRequest.signal,
    });
    if (reply.ok && !reply.redirected) frame.srcdoc = await reply.text();
  } catch {
    // A newer request replaced this one, or there is no network. The last preview stays.
  }
}

picks.addEventListener("keydown", (event) => {
  const row = event.target.closest(".handle")?.parentElement;
  if (!row || !["ArrowUp", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  // Move the neighbor and not the row, since a row that is moved loses the focus.
  if (event.key === "ArrowUp") row.after(row.previousElementSibling ?? "");
  else row.before(row.nextElementSibling ?? "");
  preview();
});

addEventListener("message", ({ source, data }) => {
  if (source === frame.contentWindow) frame.style.height = `${data.sideworkHeight + 2}px`;
});
Sortable.create(picks, {
  handle: ".handle",
  animation: 120,
  forceFallback: true,
  fallbackTolerance: 4,
  onEnd: preview,
});
form.addEventListener("change", preview);
preview();
