// Runs inside a testimonials widget's iframe. It scrolls the carousel when an arrow is pressed, wrapping
// around at the ends, and reports the content's height to the page outside.
const list = document.querySelector("ul");

for (const button of document.querySelectorAll("[data-by]")) {
  button.addEventListener("click", () => {
    const [direction, end] = [Number(button.dataset.by), list.scrollWidth - list.clientWidth];
    const isAtEnd = direction > 0 ? list.scrollLeft > end - 2 : list.scrollLeft < 2;
    list.scrollBy({ left: isAtEnd ? -direction * end : direction * list.firstElementChild.offsetWidth });
  });
}

const reportHeight = () =>
  parent.postMessage({ sideworkHeight: Math.ceil(document.body.getBoundingClientRect().height) }, "*");
new ResizeObserver(reportHeight).observe(document.body);
// A browser may not draw a frame that has no height yet, and then reports no resizing.
addEventListener("load", reportHeight);
