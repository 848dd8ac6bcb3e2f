// Keeps on this device what an editor of forms or documents could not save, until its author next opens the
// same one. It is in localStorage, since a sign-in link from an e-mail opens in a new tab.
import { toast } from "./toasts.js";

const signedOutBar = document.getElementById("signed-out");
const STORAGE_KEY = `typing:${signedOutBar.dataset.author}:${signedOutBar.dataset.subject}`;

/** Return the entries that are kept for this user and this form or document. */
export function keptTyping() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY)) ?? [];
  } catch {
    return [];
  }
}

function replace(outgoing, incoming) {
  const others = keptTyping().filter((kept) => !outgoing.some(({ id }) => id === kept.id));
  const entries = [...others, ...incoming];
  try {
    if (entries.length) localStorage.setItem(STORAGE_KEY, JSON.stringify(entries));
    else localStorage.removeItem(STORAGE_KEY);
    return true;
  } catch {
    return false; // The browser's storage is full, or switched off.
  }
}

/** Keep entries, each in place of any with the same `id`. Return whether the browser allowed it. */
export const keepTyping = (entries) => replace(entries, entries);

export const forgetTyping = (entries) => replace(entries, []);

export const announceRestored = () => toast(signedOutBar.dataset.restored);

export const isSignedOut = () => !signedOutBar.hidden;

/**
 * Take the code of a refusal, and return whether it means that this page's sign-in has ended. If so, `keep`
 * is called. The page then offers to sign in, or reloads if that has been done in another tab.
 */
export function stopIfSignedOut(code, keep) {
  if (code !== "UNAUTHENTICATED" && code !== "STALE_PAGE") return false;
  keep();
  if (code === "STALE_PAGE") location.reload();
  else signedOutBar.hidden = false;
  return true;
}
