// Dismisses a screen's note without loading the page again, which could lose what is typed on it.
const note = document.querySelector(".first-use");

note?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const sent = fetch(note.action, {
    method: "POST",
    body: new FormData(note),
    redirect: "manual",
    keepalive: true,
  });
  sent.catch(() => {}); // With no network, the note only comes back on the next visit.
  // It keeps its place while it fades, so that a double tap cannot land on what moves up.
  await note.animate({ opacity: 0 }, 400).finished;
  if (note.contains(document.activeElement)) document.getElementById("help").focus({ preventScroll: true });
  note.remove();
});
