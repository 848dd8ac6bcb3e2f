// Solves the CAPTCHA of a public form, with ALTCHA or Cloudflare Turnstile. It loads at the first answer, and
// works while the guest types.

async function altcha(url) {
  const { solveChallenge, pbkdf2 } = await import("../../vendor/altcha.js");
  const challenge = (await (await fetch(url)).json()).data;
  return btoa(
    JSON.stringify({ challenge, solution: await solveChallenge({ challenge, deriveKey: pbkdf2.deriveKey }) }),
  );
}

async function turnstile(form) {
  if (!window.turnstile) {
    await new Promise((onload, onerror) => {
      const src = `${form.dataset.turnstile}/turnstile/v0/api.js?render=explicit`;
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });
  }
  form.querySelector(".turnstile")?.remove();
  const holder = Object.assign(document.createElement("div"), { className: "turnstile" });
  form.querySelector(".sheet-actions").before(holder);
  return new Promise((callback, failed) => {
    window.turnstile.render(holder, { sitekey: form.dataset.siteKey, callback, "error-callback": failed });
  });
}

/** Resolve to a solution, which is good for one submit. */
export const solve = (form) => (form.dataset.challenge ? altcha(form.dataset.challenge) : turnstile(form));
