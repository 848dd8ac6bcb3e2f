// Undo and redo, by pictures of the whole tree. Typing without a pause is one step.
const TOGETHER = 700;
const MOST = 100;
const [undo, redo] = ["undo", "redo"].map((id) => document.getElementById(id));

/** `read` gives the tree as JSON, and `show` takes one. Returns the function to call after a change. */
export function remember(read, show) {
  let [past, present, future, changedAt] = [[], read(), [], -Infinity];

  function showButtons() {
    [undo.disabled, redo.disabled] = [!past.length, !future.length];
  }

  function move(from, to) {
    if (!from.length) return;
    to.push(present);
    [present, changedAt] = [from.pop(), -Infinity];
    show(present);
    showButtons();
  }

  undo.addEventListener("click", () => move(past, future));
  redo.addEventListener("click", () => move(future, past));
  const byKey = (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key) || event.target.closest("dialog"))
      return;
    event.preventDefault();
    event.stopPropagation();
    (key === "y" || event.shiftKey ? redo : undo).click();
  };
  document.addEventListener("keydown", byKey, true);
  showButtons();

  return (isTyping) => {
    if (read() === present) return;
    if (!isTyping || performance.now() - changedAt > TOGETHER) past = [...past.slice(-MOST), present];
    [present, future, changedAt] = [read(), [], isTyping ? performance.now() : -Infinity];
    showButtons();
  };
}
