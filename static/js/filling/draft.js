// A form being filled, as it is kept on the device. It is written there at every change.
import * as store from "../offline/store.js";

const byId = (id) => document.getElementById(id);
const addressOf = ({ key, version }, task) => `?${new URLSearchParams({ key, version, ...(task && { task }) })}`;

// A table's rows are numbered afresh by the server, so their numbers are left out of the comparison.
const gist = (pairs = []) => JSON.stringify(pairs.map(([name, value]) => [name.split(".").at(-1), value.trim()]));

export class Draft {
  state = "draft";
  /** The fields that the server has not confirmed. */
  changed = new Set();
  opened = new Date().toISOString();

  constructor(form, sheet, user, task) {
    Object.assign(this, { form, sheet, user, task, url: form.getAttribute("action"), confirmed: { ...sheet.typed } });
  }

  get key() {
    return this.form.elements.key.value;
  }

  get entry() {
    const { key, user, url, task, state, refusal, opened, pressed, sheet } = this;
    const { version, language } = this.form.elements;
    const was = Object.fromEntries([...this.changed].map((field) => [field, this.confirmed[field]]));
    const form = { url, title: document.querySelector("h1").textContent, version: version.value, language: language.value };
    return { key, user, task, ...form, state, refusal, opened, pressed, was, typed: { ...sheet.typed }, files: sheet.files, touched: Date.now() };
  }

  touch(field) {
    this.changed.add(field);
  }

  async keep() {
    return (this.kept = await store.put(this.entry));
  }

  /** Carry on as a new submission. */
  rekey() {
    const old = this.key;
    this.form.elements.key.value = store.newKey();
    for (const field of this.sheet.fields.keys()) this.changed.add(field);
    return this.keep().then(() => store.remove(old));
  }

  /** Put back what an earlier visit left, unless that would undo what was saved elsewhere since. */
  async restore({ hasServerDrafts }) {
    const query = new URLSearchParams(location.search);
    const about = query.get("about");
    // A page about one person leaves alone what was begun about another.
    const isMeant = ({ typed }) => !about || Object.values(typed).flat().some(([, value]) => value === about);
    const entries = (await store.of(this.user)).filter((one) => one.url === this.url && !one.times && isMeant(one));
    const [asked, resumed] = [query.get("key"), "resumed" in this.form.dataset];
    if (asked) history.replaceState(null, "", location.pathname);
    if (entries.some(({ key, state }) => key === this.key && state === "queued")) return location.replace(this.form.dataset.whenQueued ?? "?copy");
    if ("copy" in this.form.dataset) this.form.elements.key.value = store.newKey();

    const wanted = asked ?? (query.has("draft") || entries.some(({ key }) => key === this.key) ? this.key : null);
    const entry = entries.findLast(({ key, state }) => (wanted ? key === wanted && state !== "queued" : state === "draft"));
    if (!entry) return resumed && this.keep();

    const unsent = Object.keys(entry.was).length || Object.keys(entry.files).length;
    if (!hasServerDrafts) {
      if (entry.version !== this.form.elements.version.value && !asked) return location.replace(addressOf(entry, this.task));
      this.form.elements.key.value = entry.key;
      this.confirmed = { ...entry.typed, ...entry.was };
      return this.adopt(entry, Object.keys(entry.typed), Object.keys(entry.was));
    }
    if (entry.key === this.key || asked) return this.#reconcile(entry, resumed);
    // The server, which has shown another draft or none, knows what became of this one.
    return unsent ? location.replace(addressOf(entry, this.task)) : store.remove(entry.key);
  }

  #reconcile(entry, resumed) {
    const fields = Object.keys(resumed ? { ...entry.was, ...entry.files } : entry.typed);
    const clashes = (field) => ![entry.was[field], entry.typed[field]].map(gist).includes(gist(this.confirmed[field]));
    const isClash = byId("already-sent") || (resumed && Object.keys(entry.was).some(clashes));
    if (!isClash || entry.refusal) return this.adopt(entry, entry.refusal ? Object.keys(entry.typed) : fields);
    byId("clash").hidden = false;
    byId("clash").onclick = async ({ target: { value } }) => {
      if (!value) return;
      byId("clash").hidden = true;
      await (value === "use" ? this.adopt(entry, fields) : store.remove(entry.key));
    };
  }

  async adopt(entry, fields, unconfirmed = fields) {
    Object.assign(this, { state: entry.state, refusal: entry.refusal, opened: entry.opened, pressed: entry.pressed });
    await this.sheet.fill(Object.fromEntries(fields.map((field) => [field, entry.typed[field]])), entry.files);
    for (const field of unconfirmed) this.changed.add(field);
    byId("restored").hidden = !fields.length;
    await this.keep();
    if (entry.key !== this.key) await store.remove(entry.key);
    this.onAdopted?.();
  }
}
