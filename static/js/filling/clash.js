// Asks whose answers are right, where this page and another have changed the same ones.

/** `lines` say what differs. `choose` is called with true if the person keeps this device's answers. */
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
