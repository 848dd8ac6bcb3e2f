// Ordering a widget's testimonials, and its live preview.
const [form, picks, frame] = ["widget", "picks", "preview"].map((id) => document.getElementById(id));
let latest;

async function preview() {
  latest?.abort();
  latest = new AbortController();
  try {
    const reply = await fetch(form.dataset.preview, {
      method: "POST",
      body: new FormData(form),
      signal: latest.signal,
    });
    if (reply.ok && !reply.redirected) frame.srcdoc = await reply.text();
  } catch {
    // Overtaken, or offline: the last preview stays.
  }
}

picks.addEventListener("keydown", (event) => {
  const row = event.target.closest(".handle")?.parentElement;
  if (!row || !["ArrowUp", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  // Its neighbor moves, so that it keeps the focus.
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
