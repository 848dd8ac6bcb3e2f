// Shows the Print button on a guest's receipt or copy. Without this script the button would do nothing.
for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}
