// The condition editor outside the builder's panel: the server draws it again whenever its shape changes.
const form = document.getElementById("condition").closest("form");

let drawing = Promise.resolve();
let outdated = false;

// A drawing that lacks what was entered while it was on its way is dropped, and asked for again.
async function draw(values) {
  do {
    outdated = false;
    await htmx.ajax("POST", location.pathname, {
      source: form,
      target: "#condition",
      swap: "outerHTML",
      values,
    });
  } while (outdated);
}

function redraw(values = {}) {
  const next = () => draw(values);
  drawing = drawing.then(next, next);
}

form.addEventListener("input", ({ target }) => (outdated ||= Boolean(target.closest("#condition"))));
form.addEventListener("htmx:beforeSwap", ({ detail }) => (detail.shouldSwap &&= !outdated));
form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) redraw({ do: button.dataset.do });
});
form.addEventListener("change", ({ target }) => /\.(field|op)$/.test(target.name) && redraw());
