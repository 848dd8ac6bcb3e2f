// What every HTMX request and response needs.
import { renewIfEnded } from "./session.js";
import { toast } from "./toasts.js";

const { csrf, unreachable } = document.body.dataset;

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = csrf;
});

document.addEventListener("htmx:sendError", () => toast(unreachable));

// A conflict may come with a dialog that explains it.
const explainsItself = (xhr) =>
  xhr.status === 409 && xhr.getResponseHeader("Content-Type").startsWith("text/html");

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  detail.shouldSwap ||= explainsItself(detail.xhr);
});

document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  if (explainsItself(xhr)) return;
  const isRefusal = xhr.getResponseHeader("Content-Type") === "application/json";
  const refusal = isRefusal ? JSON.parse(xhr.responseText) : { message: unreachable };
  if (!renewIfEnded(refusal)) toast(refusal.message);
});

document.addEventListener("htmx:afterSettle", () => {
  for (const dialog of document.querySelectorAll("dialog[data-open]")) {
    delete dialog.dataset.open;
    dialog.showModal();
  }
  for (const link of document.querySelectorAll("a[data-follow]")) {
    delete link.dataset.follow;
    link.click();
  }
});
