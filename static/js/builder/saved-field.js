// Runs the page that edits a saved field. The server redraws its inputs after a choice, or a button such as
// "Add an option", and stores nothing until Save.
import "./morph.js";

const form = document.getElementById("saved-field").closest("form");

let lastRedraw = Promise.resolve();
let isOutdated = false;

// If more is typed while a response is on its way, that response would undo it. So drop it and ask again.
async function draw(values) {
  do {
    isOutdated = false;
    await htmx.ajax("POST", location.pathname, { source: form, swap: "none", values });
  } while (isOutdated);
  if (values.do) form.querySelector("[data-new]")?.focus();
}

function redraw(values = {}) {
  const next = () => draw(values);
  lastRedraw = lastRedraw.then(next, next);
}

form.addEventListener("input", () => (isOutdated = true));
form.addEventListener("htmx:beforeSwap", ({ detail }) => (detail.shouldSwap &&= !isOutdated));
form.addEventListener("change", ({ target }) => target.matches("select, [type=checkbox]") && redraw());
form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) redraw({ do: button.dataset.do });
});

// In the builder, Enter in an option adds the next one. Here it would otherwise save and leave the page.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !("option" in event.target.dataset)) return;
  event.preventDefault();
  redraw({ do: `add:${event.target.name.replace(/\.label$/, "")}` });
});
