// Holds the builder's edit lock while the page is open, and releases it when the page is left. It also notices
// when the lock is taken over, when the sign-in ends, and when another tab changes the draft.
import { isSignedOut, stopIfSignedOut } from "../kept-typing.js";
import { poll } from "../polling.js";
import { isLockedOut } from "./locked-out.js";
import { isIdle, isStopped, post, stop } from "./queue.js";

const RENEW_EVERY_MS = 120_000;
const { lock } = document.getElementById("builder-bar").dataset;

let isRenewing = false;

/** Renew the lock, or take it again if another tab released it. If someone else has it, the reply says so. */
async function renew() {
  if (isRenewing) return;
  isRenewing = true;
  await post(lock);
  isRenewing = false;
}

function follow({ code, held, revision }) {
  if (code) return stopIfSignedOut(code, stop);
  // Someone has signed in again in another tab, and this page's token is of the old session.
  if (isSignedOut()) return location.reload();
  if (isStopped()) return;
  if (!held) return renew();
  const isBehind = revision > Number(document.getElementById("revision").dataset.revision);
  if (isBehind && isIdle()) document.dispatchEvent(new Event("draft-changed"));
}

if (!isLockedOut()) {
  setInterval(renew, RENEW_EVERY_MS);
  poll(lock, follow);
  addEventListener("pagehide", () => {
    // This page has lost the lock. If its user holds it again, that is for the page that "Take over" opens.
    if (isStopped()) return;
    navigator.sendBeacon(`${lock}/release`, new URLSearchParams({ csrf_token: document.body.dataset.csrf }));
  });
}
