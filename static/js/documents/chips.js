// The variables that the server offers, and the dialog in which one is picked.
const dialog = document.getElementById("picker");
const [search, list] = [dialog.querySelector("input"), dialog.querySelector(".offers")];

let offered = [];
let asked;

const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export const labelOf = (name) => offered.find((chip) => chip.name === name)?.label ?? name;
export const columnsOf = (table) =>
  offered.filter((chip) => chip.fits === "row" && chip.name.startsWith(`${table}.`));

export function offer(chips) {
  offered = chips;
  for (const chip of document.querySelectorAll("[data-variable]"))
    chip.dataset.label = labelOf(chip.dataset.variable);
  for (const select of document.querySelectorAll("[data-offers]")) listIn(select, select.value);
}

/** Give a select the variables of the kind that it offers. The chosen one stays, even if it is gone. */
export function listIn(select, chosen) {
  const names = offered.filter((chip) => chip.fits === select.dataset.offers).map((chip) => chip.name);
  const options = [...new Set([...names, chosen])]
    .filter(Boolean)
    .map((name) => new Option(labelOf(name), name));
  select.replaceChildren(select.options[0], ...options);
  select.value = chosen;
}

function draw() {
  const found = offered.filter(
    (chip) => asked.fits(chip) && folded(chip.label).includes(folded(search.value.trim())),
  );
  const groups = [...new Set(found.map((chip) => chip.group))].flatMap((group) => [
    made("h3", { textContent: group }),
    ...found
      .filter((chip) => chip.group === group)
      .map(({ name, label }) => made("button", { textContent: label, value: name })),
  ]);
  list.replaceChildren(...groups);
}

/** Offer the chips that `fits` accepts, and call `take` with the name of the one that is picked. */
export function pick(fits, take) {
  asked = { fits, take };
  search.value = "";
  draw();
  dialog.showModal();
}

function choose(button) {
  if (!button) return;
  dialog.close();
  asked.take(button.value);
}

search.addEventListener("input", draw);
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  choose(list.querySelector("button"));
});
list.addEventListener("click", ({ target }) => choose(target.closest("button")));
