// Filters a list of choices as someone types. The whole list is on the page, so this needs no network.

const withoutAccentsOrCase = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

export function start(list) {
  const [box, status] = [list.querySelector("[type=search]"), list.querySelector("[data-none]")];
  const rows = [...list.querySelectorAll(".option")];
  box.hidden = false;
  box.addEventListener("input", (event) => {
    event.stopPropagation(); // The form must not take a search for an answer.
    const words = withoutAccentsOrCase(box.value).split(/\s+/);
    for (const row of rows) {
      const text = withoutAccentsOrCase(`${row.textContent} ${row.querySelector("a")?.href ?? ""}`);
      row.hidden = !row.querySelector(":checked") && !words.every((word) => text.includes(word));
    }
    status.textContent = rows.every((row) => row.hidden) ? status.dataset.none : "";
  });
  return {};
}
