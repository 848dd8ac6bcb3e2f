// Recovers from an expired sign-in or an outdated CSRF token.

/**
 * Take the server's error reply. If it says that the sign-in has ended, go to sign in and then come back. If
 * it says that the page is stale, reload. Return whether either was done.
 */
export function renewIfEnded({ code }) {
  if (code === "UNAUTHENTICATED") {
    const next = encodeURIComponent(location.pathname + location.search);
    location.assign(`${document.body.dataset.signIn}?next=${next}`);
  } else if (code === "STALE_PAGE") {
    location.reload();
  } else {
    return false;
  }
  return true;
}
