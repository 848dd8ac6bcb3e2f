// Shows toasts: short messages that go away by themselves.

const region = document.getElementById("toasts");
const SHOWN_FOR_MS = 6000;

/** Start the timer of each toast on the page, including those that the server rendered. */
export function expireToasts() {
  for (const message of region.children) setTimeout(() => message.remove(), SHOWN_FOR_MS);
}

/** Show a message in place of any others. */
export function toast(textContent) {
  region.replaceChildren(Object.assign(document.createElement("p"), { className: "toast", textContent }));
  expireToasts();
}
