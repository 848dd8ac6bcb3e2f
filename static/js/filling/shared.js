// The draft of a task's checklist, which others may be filling too. It notes when each item was touched.
import * as store from "../offline/store.js";
import { Draft } from "./draft.js";
import { isTickable } from "./inputs.js";

export class SharedDraft extends Draft {
  /** By field, when this person last changed it. A field that shows another's answer has no time. */
  times = {};
  #shown = new Map();

  constructor(form, sheet, user, task) {
    super(form, sheet, user, task);
    form.elements.key.value = `task:${task}:${user}`;
  }

  get entry() {
    return { ...super.entry, times: { ...this.times }, part: this.part };
  }

  touch(field) {
    super.touch(field);
    this.times[field] = new Date().toISOString();
  }

  async restore() {
    const entry = (await store.of(this.user)).find(({ key }) => key === this.key);
    if (entry?.state === "queued" && !entry.part) return location.replace(this.url.replace(/\/[^/]*$/, ""));
    if (!entry) return this.onAdopted();
    const { version } = this.form.elements;
    if (entry.version !== version.value && !new URLSearchParams(location.search).has("version")) {
      return location.replace(`?${new URLSearchParams({ task: this.task, version: entry.version })}`);
    }
    this.times = entry.times;
    // A part that still waits is taken up again, so all of it is once more unconfirmed.
    const unconfirmed = Object.keys(entry.state === "draft" ? entry.was : entry.times);
    await this.adopt({ ...entry, state: "draft" }, Object.keys(entry.typed), unconfirmed);
    document.getElementById("restored").hidden = !unconfirmed.length;
  }

  /** Show the items that stand, except where this person is still at work. */
  async hear({ items }) {
    if (!items) return;
    const { content } = Object.assign(document.createElement("template"), { innerHTML: items });
    document.getElementById("finished").hidden = !content.querySelector("[data-finished]");
    await this.sheet.settled();
    for (const item of content.querySelectorAll("[data-field]")) {
      const { field: key, by, credit } = item.dataset;
      const field = this.sheet.fields.get(key);
      const isTyping = field?.contains(document.activeElement) && !isTickable(document.activeElement);
      const isOwn = by === this.user && key in this.times;
      if (!field || this.changed.has(key) || this.sheet.files[key] || (isTyping && !isOwn)) continue;
      if (!isOwn && (key in this.times || this.#shown.get(key) !== item.outerHTML)) {
        this.#shown.set(key, item.outerHTML);
        delete this.times[key];
        this.sheet.copy(key, item);
      }
      const note = field.querySelector(":scope > .credit") ?? field.appendChild(Object.assign(document.createElement("p"), { className: "credit" }));
      note.textContent = credit;
    }
  }
}
