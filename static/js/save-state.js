// Updates the line that tells someone whether their work is saved.

const statusLine = document.getElementById("save-state");

/** Show a state, such as "saving" or "saved". The page holds the translated words for each. */
export function showSaveState(state) {
  const words = statusLine.dataset[state] ?? "";
  if (statusLine.textContent !== words) statusLine.textContent = words;
}
