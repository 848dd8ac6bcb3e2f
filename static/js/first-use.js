// Dismisses the help note that a screen shows on first use. It does so without reloading the page, which
// could lose what has been typed there.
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
  // The note keeps its place while it fades, so that a double tap cannot land on what moves up.
  await note.animate({ opacity: 0 }, 400).finished;
  if (note.contains(document.activeElement)) document.getElementById("help").focus({ preventScroll: true });
  note.remove();
});
