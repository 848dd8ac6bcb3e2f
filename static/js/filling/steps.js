// Shows a form's sections one at a time, skipping those with nothing to show.

export class Steps {
  constructor(form, words, mayLeave) {
    Object.assign(this, { form, words, all: [...form.querySelectorAll("[data-step]")] });
    form.addEventListener("click", ({ target }) => {
      const by = Number(target.closest("[data-step-by]")?.dataset.stepBy);
      if (!by || (by > 0 && !mayLeave(this.current))) return;
      this.show(this.#live[this.#live.indexOf(this.current) + by]);
      form.scrollIntoView();
      this.current.querySelector("[tabindex], input, select, textarea")?.focus({ preventScroll: true });
    });
  }

  get #live() {
    return this.all.filter(
      (step) => step === this.current || step.querySelector("[data-field]:not([hidden])"),
    );
  }

  /** With no step named, bring the present one's count and buttons up to date. */
  show(step = this.current ?? this.#live[0]) {
    if (!step) return;
    this.current = step;
    const [at, count] = [this.#live.indexOf(step) + 1, this.#live.length];
    for (const one of this.all) one.hidden = one !== step;
    const part = (selector) => this.form.querySelector(selector);
    part("[data-progress]").hidden = false;
    part("[data-progress] label").textContent = this.words.replace("{n}", at).replace("{count}", count);
    Object.assign(part("progress"), { max: count, value: at });
    part('[data-step-by="-1"]').hidden = at === 1;
    part('[data-step-by="1"]').hidden = at === count;
    part('[type="submit"]').hidden = at < count;
  }
}
