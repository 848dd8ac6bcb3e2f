// Inside a widget. A carousel moves only when it is told to, and goes round at its ends.
const list = document.querySelector("ul");

for (const button of document.querySelectorAll("[data-by]")) {
  button.addEventListener("click", () => {
    const [by, end] = [Number(button.dataset.by), list.scrollWidth - list.clientWidth];
    const isAtEnd = by > 0 ? list.scrollLeft > end - 2 : list.scrollLeft < 2;
    list.scrollBy({ left: isAtEnd ? -by * end : by * list.firstElementChild.offsetWidth });
  });
}

const tell = () =>
  parent.postMessage({ sideworkHeight: Math.ceil(document.body.getBoundingClientRect().height) }, "*");
new ResizeObserver(tell).observe(document.body);
// A browser may not draw a frame that has no height yet, and then reports no resizing.
addEventListener("load", tell);
