// Runs the condition editor on pages other than the form builder. The server redraws the editor whenever a
// rule is added or removed, or its field or operator changes.
const form = document.getElementById("condition").closest("form");

let lastRedraw = Promise.resolve();
let isOutdated = false;

// If more is entered while a response is on its way, that response would undo it. So drop it and ask again.
async function draw(values) {
  do {
    isOutdated = false;
    await htmx.ajax("POST", location.pathname, {
      source: form,
      target: "#condition",
      swap: "outerHTML",
      values,
    });
  } while (isOutdated);
}

function redraw(values = {}) {
  const next = () => draw(values);
  lastRedraw = lastRedraw.then(next, next);
}

form.addEventListener("input", ({ target }) => (isOutdated ||= Boolean(target.closest("#condition"))));
form.addEventListener("htmx:beforeSwap", ({ detail }) => (detail.shouldSwap &&= !isOutdated));
form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) redraw({ do: button.dataset.do });
});
form.addEventListener("change", ({ target }) => /\.(field|op)$/.test(target.name) && redraw());
