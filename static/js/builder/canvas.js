// The cards on the canvas: which is selected, which are folded away, and what lies next to what.

export const canvas = document.getElementById("canvas");

const shownCards = () => [...canvas.children].filter((card) => card.dataset.key && !card.hidden);

/** The key of the first card in view below an element, or "" at the end. */
export function keyBelow(element) {
  let next = element?.nextElementSibling;
  while (next && (next.hidden || !next.dataset.key)) next = next.nextElementSibling;
  return next?.dataset.key ?? "";
}

/** The key to put a card above so that it moves one place, or undefined if it is at that end already. */
export function keyAfterStep(card, direction) {
  const cards = shownCards();
  const neighbor = cards[cards.indexOf(card) + (direction === "up" ? -1 : 1)];
  return neighbor && (direction === "up" ? neighbor.dataset.key : keyBelow(neighbor));
}

export function decorate(selected) {
  const collapsed = document.getElementById("revision").dataset.collapsed.split(" ");
  let folded = false;
  for (const card of canvas.children) {
    const isSection = "section" in card.dataset;
    if (isSection) {
      folded = collapsed.includes(card.dataset.key);
      card.querySelector("[data-fold]").setAttribute("aria-expanded", !folded);
    }
    card.toggleAttribute("hidden", folded && !isSection);
  }
  for (const tile of document.querySelectorAll(".tile")) tile.classList.toggle("selected", tile === selected);
}
