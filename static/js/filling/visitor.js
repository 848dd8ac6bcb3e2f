// A visitor's form: its draft belongs to this one tab, and is sent while they wait.
import * as store from "../offline/store.js";
import { upload } from "../offline/upload.js";

const DAY = 86_400_000;

export function start(form, draft, page) {
  const guarded = form.dataset.challenge || form.dataset.turnstile;
  let solution;
  const solved = () => (solution ??= import("./captcha.js").then(({ solve }) => solve(form)).catch(() => ""));

  // A tab that was closed can never ask for its draft again.
  store.all().then((entries) => {
    for (const { key, user, touched } of entries) {
      if (user.startsWith("visitor:") && user !== draft.user && touched < Date.now() - DAY) store.remove(key);
    }
  });

  return {
    edited: () => guarded && solved(),
    async submit(onProgress) {
      const reply = await upload(draft.entry, { captcha: guarded ? await solved() : "" }, onProgress);
      solution = undefined;
      if (!reply?.location) return page.refused(reply);
      await store.remove(draft.key);
      location.replace(reply.location);
    },
  };
}
