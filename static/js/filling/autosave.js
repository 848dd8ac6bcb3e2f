// Saves a draft on the server as it is typed, and shows what colleagues, other tabs and other devices have saved.
import { circumstances, currentSession } from "../offline/upload.js";
import { showSaveState } from "../save-state.js";
import { askWhich } from "./clash.js";
import { hasUnreadableNumber } from "./inputs.js";

const PAUSE = 600;
const RETRY = 5000;
const FOLLOW = 8000;
const STILL_TYPING = 3000;

export class Autosave {
  #edits = 0;
  #timer;
  /** One save at a time, so that an older one never lands on a newer. */
  inFlight = Promise.resolve();

  constructor(form, draft, page) {
    Object.assign(this, { form, draft, page, isOnServer: draft.isShared || "resumed" in form.dataset });
    const follow = () => document.hidden || draft.changed.size || this.saveIn(0);
    setInterval(follow, FOLLOW);
    addEventListener("focus", () => this.catchUp());
    document.addEventListener("visibilitychange", () => this.saveIn(0));
    addEventListener("online", () => this.saveIn(0));
  }

  edited() {
    this.#edits += 1;
    showSaveState("saving");
    this.saveIn(PAUSE);
  }

  saveIn(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.saveNow(), delay);
  }

  saveNow({ asksAnyway } = {}) {
    return (this.inFlight = this.inFlight.then(() => this.#save(asksAnyway)));
  }

  /** Ask what is new, even if this page has saved nothing: another may have begun a draft. */
  catchUp() {
    return this.saveNow({ asksAnyway: true });
  }

  async #post() {
    const { form, draft } = this;
    const typed = [...new FormData(form)].filter(
      ([name, value]) => typeof value === "string" && name !== "seen" && name !== "writer",
    );
    const body = new URLSearchParams([
      ...typed,
      ...circumstances(draft.entry),
      ...[...draft.changed].map((field) => ["changed", field]),
    ]);
    const options = {
      method: "POST",
      body,
      headers: { Accept: "application/json" },
      signal: AbortSignal.timeout?.(20000),
    };
    const response = await fetch(form.dataset.autosave, options);
    return response.status === 204 ? {} : response.json();
  }

  async #save(asksAnyway) {
    const { form, draft } = this;
    if (draft.state === "queued" || !(draft.changed.size || this.isOnServer || asksAnyway)) return;
    if (draft.kept) await draft.keep(); // Takes in what another tab has typed.
    const hasNews = draft.changed.size > 0;
    if (!form.dataset.autosave) return hasNews && showSaveState(draft.kept ? "device" : "unsaved");
    const [sentEdits, sent] = [this.#edits, { ...draft.sheet.typed }];
    const reply = await this.#post().catch(() => null);
    if (draft.state === "queued") return;
    if (reply && !reply.code) {
      this.isOnServer ||= hasNews || Boolean(reply.seen);
      draft.confirmed = sent;
      if (sentEdits === this.#edits) draft.changed = new Set(reply.clashes?.map(({ field }) => field));
      if (reply.seen) await this.#hear(reply);
      if (draft.state === "queued") return;
      if (hasNews || draft.kept) await draft.keep();
      if (hasNews && sentEdits === this.#edits)
        showSaveState(draft.changed.size || reply.has_errors ? "device" : "saved");
      return;
    }
    if (hasNews) showSaveState(draft.kept ? "device" : "unsaved");
    if (hasNews && reply?.code === "SUBMISSION_ALREADY_SUBMITTED") await this.page.refused(reply);
    // A copy of the page that was kept on the device holds an old CSRF token.
    if (reply?.code === "STALE_PAGE") form.elements.csrf_token.value = (await currentSession())?.csrf;
    if (!reply || ["STALE_PAGE", "UNAVAILABLE"].includes(reply.code)) this.saveIn(RETRY);
  }

  /**
   * The reply has `seen`, what this page now knows to be stored, and `stored`, what is. For the fields in which those
   * differ, the `news`, `items` draws the stored answers. `key` is that of the draft, which this page may have joined.
   */
  async #hear({ key, seen, stored, news, items, clashes }) {
    const { draft } = this;
    const { content } = Object.assign(document.createElement("template"), { innerHTML: items });
    const drawings = new Map(
      [...content.querySelectorAll("[data-field]")].map((item) => [item.dataset.field, item]),
    );
    const show = (field) => {
      const before = draft.sheet.typed[field].map(String);
      draft.sheet.copy(field, drawings.get(field));
      const after = draft.sheet.typed[field].map(String);
      if (draft.isShared && before.some((pair) => !after.includes(pair))) draft.sheet.askToSignAgain();
      draft.seen[field] = stored[field];
      draft.confirmed[field] = draft.sheet.typed[field];
      if (!drawings.get(field).querySelector("[data-rows]")) delete draft.times[field];
    };
    await draft.sheet.settled();
    draft.seen = seen;
    for (const field of news) if (this.#isAtRest(field)) show(field);
    for (const [field, { dataset }] of drawings)
      if (dataset.credit && !this.#isBehind(field, stored)) this.#credit(field, dataset.credit);
    document.getElementById("finished")?.toggleAttribute("hidden", !content.querySelector("[data-finished]"));
    if (key && key !== draft.key) await draft.rekey(key);
    if (clashes.length) this.#ask(clashes, stored, show);
    else if (this.isAsking) document.getElementById("clash").hidden = true;
    this.isAsking = clashes.length > 0;
  }

  #ask(clashes, stored, show) {
    const { draft } = this;
    askWhich(
      clashes.map(({ text }) => text),
      (keepsOwn) => {
        for (const { field, path } of clashes) {
          if (keepsOwn) draft.seen[field] = { ...draft.seen[field], [path]: stored[field]?.[path] };
          else show(field);
        }
        draft.sheet.showErrors(new Map());
        this.edited();
      },
    );
    if (!this.isAsking) document.getElementById("clash").scrollIntoView({ block: "center" });
  }

  /** Whether a field can take another's answer without losing anything that this person is entering. */
  #isAtRest(key) {
    const { sheet, changed, times } = this.draft;
    const field = sheet.fields.get(key);
    if (!field || changed.has(key) || sheet.files[key] || hasUnreadableNumber(field)) return false;
    return !(field.contains(document.activeElement) && Date.now() - Date.parse(times[key]) < STILL_TYPING);
  }

  #isBehind(key, stored) {
    return JSON.stringify(this.draft.seen[key]) !== JSON.stringify(stored[key]);
  }

  #credit(key, text) {
    const field = this.draft.sheet.fields.get(key);
    const note =
      field.querySelector(":scope > .credit") ??
      field.appendChild(Object.assign(document.createElement("p"), { className: "credit" }));
    note.textContent = text;
  }
}
