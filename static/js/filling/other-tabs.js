// Two tabs that hold one draft share one entry on the device. Each takes in the other's work before replacing it.
import * as store from "../offline/store.js";

const pathOf = ([name]) => name.replace(/^answer\./, "");

/** A table's pairs, with each cell from whichever tab touched it last. */
function mergedCells(mine, theirs, isTheirs) {
  const cells = new Map(mine.filter((pair) => !isTheirs(pathOf(pair))));
  for (const pair of theirs) if (isTheirs(pathOf(pair))) cells.set(...pair);
  return [...cells];
}

async function takeIn(draft, other) {
  const isTheirs = (path) => other.times?.[path] > (draft.times[path] ?? "");
  const typed = {};
  for (const [key, field] of draft.sheet.fields) {
    if (field.querySelector("[data-rows]")) {
      const hasNews = Object.keys(other.times ?? {}).some(
        (path) => path.startsWith(`${key}.`) && isTheirs(path),
      );
      if (hasNews) typed[key] = mergedCells(draft.sheet.typed[key], other.typed[key] ?? [], isTheirs);
    } else if (isTheirs(key) && other.typed[key]) {
      typed[key] = other.typed[key];
      if (draft.seen) draft.seen[key] = other.seen?.[key];
    }
  }
  const fields = Object.keys(typed);
  if (!fields.length) return false;
  for (const path of Object.keys(other.times).filter(isTheirs)) draft.times[path] = other.times[path];
  for (const field of fields) if (field in other.was) draft.changed.add(field);
  await draft.sheet.fill(
    typed,
    Object.fromEntries(Object.entries(other.files).filter(([field]) => field in typed)),
  );
  return true;
}

/** `onQueued` is called if another tab has submitted the draft, which then waits for a network. */
export function shareWithOtherTabs(autosave, onQueued = () => {}) {
  const { draft } = autosave;
  const loaded = Date.now() - performance.now();
  const isOthers = (entry) => entry && entry.tab !== draft.tab && entry.touched > loaded;
  const isSubmitted = (entry) => isOthers(entry) && entry.state === "queued" && !entry.part;

  draft.keep = async () => {
    const { previous, isKept } = await store.swap(draft.entry, (entry) => !isSubmitted(entry));
    draft.kept = isKept;
    if (isSubmitted(previous)) await onQueued();
    else if (isOthers(previous) && (await takeIn(draft, previous))) {
      if (draft.changed.size) autosave.edited();
      return draft.keep();
    }
    return draft.kept;
  };
}
