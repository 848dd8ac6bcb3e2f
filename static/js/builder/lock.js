// Holds the edit lock while the page is open, and lets go of it when the page is left.
import { post } from "./queue.js";

const RENEW_EVERY = 120_000;
const { lock } = document.getElementById("builder-bar").dataset;

setInterval(() => post(lock), RENEW_EVERY);

addEventListener("pagehide", () => {
  navigator.sendBeacon(`${lock}/release`, new URLSearchParams({ csrf_token: document.body.dataset.csrf }));
});

// The release from the page before, after a reload or a change of tab, may arrive after this page took the lock.
setTimeout(() => post(lock), 1500);
