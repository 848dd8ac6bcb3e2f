// A visitor's form, which is sent while they wait. On a public link its draft belongs to this one tab. A personal
// link has one draft, on the server, whichever tab or device opens it.
import * as store from "../offline/store.js";
import { upload } from "../offline/upload.js";

const DAY = 86_400_000;

export async function start(form, draft, page) {
  const guarded = form.dataset.challenge || form.dataset.turnstile;
  let solution;
  const solved = () => (solution ??= import("./captcha.js").then(({ solve }) => solve(form)).catch(() => ""));
  const autosave = form.dataset.autosave
    ? new (await import("./autosave.js")).Autosave(form, draft, page)
    : null;
  if (autosave) (await import("./other-tabs.js")).shareWithOtherTabs(autosave);

  // A tab that was closed can never ask for its draft again, and nor can a link that has expired.
  store.all().then((entries) => {
    for (const { key, user, touched, until } of entries) {
      const isLost = until
        ? Date.parse(until) < Date.now()
        : user.startsWith("visitor:") && touched < Date.now() - DAY;
      if (isLost && user !== draft.user) store.remove(key);
    }
  });

  return {
    edited() {
      autosave?.edited();
      if (guarded) solved();
    },
    catchUp: () => autosave?.catchUp(),
    async submit(onProgress) {
      await draft.keep();
      const entry = draft.entry;
      draft.state = "queued"; // Stops any save that is due.
      const reply = await upload(entry, { captcha: guarded ? await solved() : "" }, onProgress);
      solution = undefined;
      if (!reply?.location) {
        draft.state = "draft";
        await page.refused(reply);
        return autosave?.saveIn(0);
      }
      await store.remove(draft.key);
      location.replace(reply.location);
    },
  };
}
