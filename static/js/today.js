// Keeps the list of tasks true to the clock, with or without a network.
import { outbox } from "./offline/outbox.js";
import * as store from "./offline/store.js";

const OFFSET = "sidework:clock-offset";
const [TICK, RELOAD] = [10_000, 60_000];
const tasks = () => document.getElementById("tasks");

/** A device's clock may be wrong, so it is set against the server's whenever that is known. */
function noteServerTime() {
  if (tasks().dataset.now) localStorage.setItem(OFFSET, Date.parse(tasks().dataset.now) - Date.now());
}

async function arrange() {
  const now = Date.now() + Number(localStorage.getItem(OFFSET));
  const entries = await store.of(tasks().dataset.user);
  const queued = entries.filter(({ state, part }) => state === "queued" && !part).map(({ task }) => task);
  const rows = [...tasks().querySelectorAll("[data-task]")].sort(
    (a, b) => Date.parse(a.dataset.due) - Date.parse(b.dataset.due),
  );
  const lists = new Map([...tasks().querySelectorAll("[data-list]")].map((list) => [list.dataset.list, []]));
  for (const row of rows) {
    const [appears, due, expires, dayEnds] = ["appears", "due", "expires", "dayEnds"].map((name) =>
      Date.parse(row.dataset[name]),
    );
    const state =
      "done" in row.dataset
        ? "done"
        : queued.includes(row.dataset.task)
          ? "queued"
          : now > expires
            ? "missed"
            : now < appears
              ? "upcoming"
              : "open";
    for (const mark of row.querySelectorAll("[data-when]")) mark.hidden = mark.dataset.when !== state;
    if (state === "open") row.querySelector("a").href = row.dataset.url;
    else row.querySelector("a").removeAttribute("href");
    const list = state === "open" ? (now > due ? "overdue" : "due") : state === "upcoming" ? state : "over";
    if (now > Math.max(dayEnds, expires)) row.remove();
    else lists.get(list).push(row);
  }
  for (const [name, wanted] of lists) {
    const list = tasks().querySelector(`[data-list="${name}"] ul`);
    // Moving a row takes the focus from it, so a list that is right is left alone.
    if (wanted.some((row, index) => list.children[index] !== row)) list.append(...wanted);
  }
}

async function reload() {
  const today = () => document.getElementById("today");
  // Replacing the lists would take the focus from someone who is going through them by keyboard.
  if (document.hidden || today().querySelector(":focus-visible")) return;
  const response = await fetch(tasks().dataset.url).catch(() => null);
  const fresh =
    response?.ok &&
    !response.redirected &&
    new DOMParser().parseFromString(await response.text(), "text/html").getElementById("today");
  if (!fresh || fresh.querySelector("#tasks").dataset.user !== tasks().dataset.user) return;
  today().replaceWith(fresh);
  noteServerTime();
  await arrange();
}

// The confirmation of a saved part is true only just then, and must not come back with a reload.
if (document.getElementById("saved-part")) history.replaceState(null, "", location.pathname);
noteServerTime();
arrange();
setInterval(arrange, TICK);
setInterval(reload, RELOAD);
document.addEventListener("visibilitychange", reload);
addEventListener("online", reload);
addEventListener("pageshow", ({ persisted }) => persisted && reload());
outbox.addEventListener("tried", ({ detail }) => (detail.reply?.location ? reload() : arrange()));
outbox.addEventListener("shared", reload);
