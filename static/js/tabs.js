// Helps with a row of tabs that is too wide and scrolls sideways. The current tab starts in view, and an
// arrow marks each end that hides more tabs.

for (const tabs of document.querySelectorAll(".tabs")) {
  const updateArrows = () => {
    tabs.classList.toggle("more-before", tabs.scrollLeft > 1);
    tabs.classList.toggle("more-after", tabs.scrollLeft + tabs.clientWidth < tabs.scrollWidth - 1);
  };
  const current = tabs.querySelector("[aria-current]");
  if (current) tabs.scrollLeft = current.offsetLeft - (tabs.clientWidth - current.offsetWidth) / 2;
  tabs.classList.add("has-arrows");
  tabs.addEventListener("scroll", updateArrows);
  new ResizeObserver(updateArrows).observe(tabs);

  // The arrows are CSS pseudo-elements, so a click on one has the row itself as its target.
  tabs.addEventListener("click", ({ target, clientX }) => {
    const { left, right } = tabs.getBoundingClientRect();
    const arrowWidth = parseFloat(getComputedStyle(tabs, "::after").width);
    const direction = clientX > right - arrowWidth ? 1 : clientX < left + arrowWidth ? -1 : 0;
    if (target === tabs)
      tabs.scrollBy({ left: direction * (tabs.clientWidth - 2 * arrowWidth), behavior: "smooth" });
  });
}
