/** If a refusal means that this page's sign-in is over, go and get a new one, and come back here. */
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
