// Ignores the second click of a double click when a new page has loaded between the two. On a quick network
// the list is drawn again by then, and the click would approve or restore the row that has moved up.

const DOUBLE_CLICK_MS = 600;
const SAME_SPOT_PX = 8;
const KEY = "last-press";
const thisPage = Math.random();

// Whoever has changed something on this page has seen it, and means their click.
let hasChangedSomething = false;
document.addEventListener("input", () => {
  hasChangedSomething = true;
});

/** Return whether this press follows, at once and on the same spot, one on the page that this one replaced. */
function isSecondClick(press) {
  const last = JSON.parse(sessionStorage.getItem(KEY));
  if (hasChangedSomething || !last || last.page === press.page || last.path !== press.path) return false;
  return (
    press.at - last.at < DOUBLE_CLICK_MS && Math.hypot(press.x - last.x, press.y - last.y) < SAME_SPOT_PX
  );
}

document.addEventListener(
  "click",
  (event) => {
    // A click that comes from the keyboard has a click count of zero.
    if (!event.detail || !event.target.closest("form[method=post] button")) return;
    const { clientX: x, clientY: y } = event;
    const press = { x, y, at: Date.now(), page: thisPage, path: location.pathname };
    try {
      if (isSecondClick(press)) {
        event.preventDefault();
        event.stopPropagation();
      } else {
        sessionStorage.setItem(KEY, JSON.stringify(press));
      }
    } catch {
      // The browser allows no storage, and the click goes ahead.
    }
  },
  true,
);
