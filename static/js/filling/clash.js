// Asks which answers to keep when this page and another have changed the same ones.

/**
 * Show the question, with `lines` that say what differs. Call `choose` with true if this device's answers are
 * kept.
 */
export function askWhich(lines, choose) {
  const box = document.getElementById("clash");
  box
    .querySelector("ul")
    .replaceChildren(
      ...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })),
    );
  box.hidden = false;
  box.onclick = ({ target: { value } }) => {
    if (value !== "use" && value !== "drop") return;
    box.hidden = true;
    choose(value === "use");
  };
}
