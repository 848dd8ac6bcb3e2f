// On every page of someone who fills forms: sends what waits, shows it, and keeps the offline copies fresh.
import { keepCopies } from "./copies.js";
import { lockWhenIdle } from "./idle.js";
import { flush, outbox } from "./outbox.js";
import * as store from "./store.js";

const RETRY = 10000;
const device = JSON.parse(document.getElementById("device").textContent);
const box = document.getElementById("outbox");

function rowFor(entry) {
  const row = box.querySelector("template").content.cloneNode(true);
  const [correct, discard] = [row.querySelector("[data-correct]"), row.querySelector("[data-discard]")];
  const when = new Date(entry.pressed).toLocaleString(document.documentElement.lang, {
    dateStyle: "medium",
    timeStyle: "short",
  });
  row.querySelector(".row-title").textContent = entry.title;
  row.querySelector(".row-detail").textContent = [when, entry.refusal?.message].filter(Boolean).join(" · ");
  correct.href = `${entry.url}?${new URLSearchParams({ key: entry.key, version: entry.version, ...(entry.task && { task: entry.task }) })}`;
  correct.hidden = entry.state !== "refused";
  discard.hidden = !entry.refusal;
  discard.onclick = () => confirm(discard.dataset.discard) && store.remove(entry.key).then(show);
  return row;
}

async function show() {
  if (!box) return;
  const waiting = (await store.of(device.user)).filter((entry) => entry.state !== "draft");
  const picture = JSON.stringify(waiting.map(({ key, state, refusal }) => [key, state, refusal]));
  if (box.dataset.picture === picture) return;
  box.dataset.picture = picture;
  box.hidden = !waiting.length;
  box.querySelector("[data-count]").textContent = waiting.length;
  box.querySelector("ul").replaceChildren(...waiting.map(rowFor));
}

/** The server marks the address of a submit that found its task done by a colleague. */
function tellIfSecond({ detail: { reply } }) {
  const notice = document.getElementById("submitted-twice");
  if (!notice || !reply?.location || !new URL(reply.location, location).searchParams.has("second")) return;
  notice.querySelector("a").href = reply.location;
  notice.hidden = false;
}

const send = () => flush(device.user);

if (device.tablet) lockWhenIdle(device.tablet);
outbox.addEventListener("tried", show);
outbox.addEventListener("tried", tellIfSecond);
addEventListener("online", send);
document.addEventListener("visibilitychange", send);
setInterval(send, RETRY);
show();
send();

// Browsers offer a service worker only over HTTPS and on this machine. Elsewhere, only opening a page needs the network.
if (navigator.serviceWorker) {
  navigator.storage.persist?.();
  navigator.serviceWorker
    .register("/worker.js")
    .then(() => keepCopies(device))
    .catch(() => {});
}
