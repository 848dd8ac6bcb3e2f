// What every HTMX request and response needs.
import { renewIfEnded } from "./session.js";
import { toast } from "./toasts.js";

const { csrf, unreachable } = document.body.dataset;

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = csrf;
});

document.addEventListener("htmx:sendError", () => toast(unreachable));

document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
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
