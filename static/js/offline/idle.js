// Locks a shared tablet that nobody has touched for a while, with or without a network.
import { forgetPages } from "./copies.js";

const STORAGE_KEY = "sidework:touched";

/**
 * Go to the lock screen at `url` after `idle` seconds without a touch. The cached pages are deleted first.
 */
export function lockWhenIdle({ session, url, idle }) {
  const recordTouch = (at) => localStorage.setItem(STORAGE_KEY, JSON.stringify({ session, at }));
  const lastTouch = () => JSON.parse(localStorage.getItem(STORAGE_KEY));

  async function lock() {
    recordTouch(0);
    document.body.hidden = true;
    await forgetPages();
    location.replace(url);
  }

  // The time of the last touch is in storage, so that neither a sleeping screen nor a reload resets it.
  const lockIfIdle = () => Date.now() - lastTouch().at > idle * 1000 && !document.body.hidden && lock();
  if (lastTouch()?.session !== session) recordTouch(Date.now());
  for (const name of ["pointerdown", "keydown", "input"]) {
    document.addEventListener(
      name,
      () => lockIfIdle() || document.body.hidden || recordTouch(Date.now()),
      true,
    );
  }
  document.querySelector("[data-lock]")?.addEventListener("click", () => recordTouch(0));
  addEventListener("pageshow", lockIfIdle);
  setInterval(lockIfIdle, 1000);
  lockIfIdle();
}
