// Provides undo and redo in the document editor, by keeping snapshots of the whole document. Typing without a
// pause counts as one step.
const TYPING_PAUSE_MS = 700;
const MAX_STEPS = 100;
const [undo, redo] = ["undo", "redo"].map((id) => document.getElementById(id));

/**
 * Start keeping history, and return `addStep`, to call after each change, and `restart`, which forgets all
 * steps. `read` returns the document as JSON, and `show` puts such a snapshot on the page.
 */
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
  const onShortcut = (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key) || event.target.closest("dialog"))
      return;
    event.preventDefault();
    event.stopPropagation();
    (key === "y" || event.shiftKey ? redo : undo).click();
  };
  document.addEventListener("keydown", onShortcut, true);
  showButtons();

  function restart() {
    [past, present, future] = [[], read(), []];
    showButtons();
  }

  function addStep(isTyping) {
    if (read() === present) return;
    if (!isTyping || performance.now() - changedAt > TYPING_PAUSE_MS)
      past = [...past.slice(-MAX_STEPS), present];
    [present, future, changedAt] = [read(), [], isTyping ? performance.now() : -Infinity];
    showButtons();
  }

  return { addStep, restart };
}
