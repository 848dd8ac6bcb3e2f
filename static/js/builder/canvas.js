// Works with the cards on the form builder's canvas, one for each field or section: finds a card's neighbors,
// marks the selected card and hides those in collapsed sections.

export const canvas = document.getElementById("canvas");

const shownCards = () => [...canvas.children].filter((card) => card.dataset.key && !card.hidden);

/** Return the key of the first visible card below an element, or "" if there is none. */
export function keyBelow(element) {
  let next = element?.nextElementSibling;
  while (next && (next.hidden || !next.dataset.key)) next = next.nextElementSibling;
  return next?.dataset.key ?? "";
}

/**
 * Return the key of the card that `card` must go above to move one place up or down, or "" for the end of the
 * list. Return undefined if it cannot move further.
 */
export function keyAfterStep(card, direction) {
  const cards = shownCards();
  const neighbor = cards[cards.indexOf(card) + (direction === "up" ? -1 : 1)];
  return neighbor && (direction === "up" ? neighbor.dataset.key : keyBelow(neighbor));
}

/** Highlight the selected card, and hide the cards of collapsed sections. */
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
