// Tabs that do not fit scroll sideways. The current one starts in view, and an arrow marks each end that hides more.

for (const tabs of document.querySelectorAll(".tabs")) {
  const mark = () => {
    tabs.classList.toggle("more-before", tabs.scrollLeft > 1);
    tabs.classList.toggle("more-after", tabs.scrollLeft + tabs.clientWidth < tabs.scrollWidth - 1);
  };
  const current = tabs.querySelector("[aria-current]");
  if (current) tabs.scrollLeft = current.offsetLeft - (tabs.clientWidth - current.offsetWidth) / 2;
  tabs.classList.add("has-arrows");
  tabs.addEventListener("scroll", mark);
  new ResizeObserver(mark).observe(tabs);

  // The arrows are drawn by styles, so a press on one lands on the row itself.
  tabs.addEventListener("click", ({ target, clientX }) => {
    const { left, right } = tabs.getBoundingClientRect();
    const reach = parseFloat(getComputedStyle(tabs, "::after").width);
    const way = clientX > right - reach ? 1 : clientX < left + reach ? -1 : 0;
    if (target === tabs) tabs.scrollBy({ left: way * (tabs.clientWidth - 2 * reach), behavior: "smooth" });
  });
}
