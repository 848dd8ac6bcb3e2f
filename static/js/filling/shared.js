// The draft of a task's checklist, which others may be filling too.
import * as store from "../offline/store.js";
import { Draft } from "./draft.js";

export class SharedDraft extends Draft {
  isShared = true;

  constructor(form, sheet, user, task) {
    super(form, sheet, user, task);
    form.elements.key.value = `task:${task}:${user}`;
  }

  get entry() {
    const inPerson = [...this.sheet.fields]
      .filter(([, field]) => "inPerson" in field.dataset)
      .map(([key]) => key);
    return { ...super.entry, shared: true, part: this.part, inPerson };
  }

  async restore() {
    const entries = await store.of(this.user);
    const entry = entries.find(({ key }) => key === this.key);
    // What was begun from the list with no signal is carried on with first. Its submit joins the checklist.
    const begun = entries.findLast(
      (one) =>
        one.url === this.url && one.state === "draft" && !store.isShared(one) && Object.keys(one.was).length,
    );
    if (begun && !entry && this.form.dataset.openTask)
      return location.replace(`?${new URLSearchParams({ key: begun.key, version: begun.version })}`);
    if (entry?.state === "queued" && !entry.part) return location.replace(this.url.replace(/\/[^/]*$/, ""));
    if (!entry) return this.onAdopted();
    const { version } = this.form.elements;
    if (entry.version !== version.value && !new URLSearchParams(location.search).has("version")) {
      return location.replace(`?${new URLSearchParams({ task: this.task, version: entry.version })}`);
    }
    // A part that still waits is taken up again, so all of it is once more unconfirmed.
    const unconfirmed = Object.keys(entry.state === "draft" ? entry.was : entry.times).filter((path) =>
      this.sheet.fields.has(path),
    );
    await this.adopt({ ...entry, state: "draft" }, Object.keys(entry.typed), unconfirmed);
    document.getElementById("restored").hidden = !unconfirmed.length;
  }
}
