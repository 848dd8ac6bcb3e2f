// Locks a shared tablet that nobody has touched for a while, with or without a network.
import { forgetPages } from "./copies.js";

const NAME = "sidework:touched";

export function lockWhenIdle({ session, url, idle }) {
  const touch = (at) => localStorage.setItem(NAME, JSON.stringify({ session, at }));
  const last = () => JSON.parse(localStorage.getItem(NAME));

  async function lock() {
    touch(0);
    document.body.hidden = true;
    await forgetPages();
    location.replace(url);
  }

  // The time is stored, so that neither a sleeping screen nor a reload resets it.
  const check = () => Date.now() - last().at > idle * 1000 && !document.body.hidden && lock();
  if (last()?.session !== session) touch(Date.now());
  for (const name of ["pointerdown", "keydown", "input"]) {
    document.addEventListener(name, () => check() || document.body.hidden || touch(Date.now()), true);
  }
  document.querySelector("[data-lock]")?.addEventListener("click", () => touch(0));
  addEventListener("pageshow", check);
  setInterval(check, 1000);
  check();
}
