const region = document.getElementById("toasts");
const SHOWN_FOR = 6000;

export function expireToasts() {
  for (const shown of region.children) setTimeout(() => shown.remove(), SHOWN_FOR);
}

export function toast(textContent) {
  region.replaceChildren(Object.assign(document.createElement("p"), { className: "toast", textContent }));
  expireToasts();
}
