const line = document.getElementById("save-state");

/** Say how saving stands. The page holds the words for each state. */
export function showSaveState(state) {
  const words = line.dataset[state] ?? "";
  if (line.textContent !== words) line.textContent = words;
}
