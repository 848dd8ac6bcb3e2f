// Holds the builder's edit lock while the page is open, and releases it when the page is left.
import { post } from "./queue.js";

const RENEW_EVERY_MS = 120_000;
const { lock } = document.getElementById("builder-bar").dataset;

setInterval(() => post(lock), RENEW_EVERY_MS);

addEventListener("pagehide", () => {
  navigator.sendBeacon(`${lock}/release`, new URLSearchParams({ csrf_token: document.body.dataset.csrf }));
});

// After a reload or a change of tab, the previous page's release may arrive after this page took the lock. So
// take it again shortly after loading.
setTimeout(() => post(lock), 1500);
