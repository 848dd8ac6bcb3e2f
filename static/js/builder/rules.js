// The condition editor outside the builder's panel: the server draws it again whenever its shape changes.
const form = document.getElementById("condition").closest("form");

function redraw(values = {}) {
  return htmx.ajax("POST", location.pathname, { source: form, target: "#condition", swap: "outerHTML", values });
}

form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) redraw({ do: button.dataset.do });
});
form.addEventListener("change", ({ target }) => /\.(field|op)$/.test(target.name) && redraw());
