// Sets up dragging in the form builder, with SortableJS: new fields from the palette, and cards within the
// canvas.
import { canvas, keyBelow } from "./canvas.js";

const SORTABLE_OPTIONS = { animation: 120, forceFallback: true, fallbackOnBody: true, fallbackTolerance: 4 };

/**
 * Make the palette and the canvas draggable. After a drop, `added` gets the palette item's data and the key
 * of the card below it. `moved` gets the card, a function that returns that key, and a function that puts the
 * card back.
 */
export function enableDragging({ added, moved }) {
  for (const group of document.querySelectorAll(".palette-group")) {
    Sortable.create(group, {
      ...SORTABLE_OPTIONS,
      group: { name: "fields", pull: "clone", put: false },
      sort: false,
      // A finger that moves at once scrolls the palette; one that rests first drags.
      delay: 150,
      delayOnTouchOnly: true,
    });
  }
  let oldNextSibling;
  Sortable.create(canvas, {
    ...SORTABLE_OPTIONS,
    group: { name: "fields", pull: false },
    handle: matchMedia("(pointer: coarse)").matches ? ".grip" : ".grip, .tile-select",
    direction: (_, target) => (target?.offsetWidth < canvas.offsetWidth * 0.6 ? "horizontal" : "vertical"),
    onStart: ({ item }) => {
      oldNextSibling = item.nextSibling;
    },
    onAdd: ({ item }) => {
      const before = keyBelow(item);
      item.remove();
      added(item.dataset, before);
    },
    onUpdate: ({ item }) => {
      // The server's patches start from the old order, so the card goes back just before they land.
      const [before, origin] = [keyBelow(item), oldNextSibling];
      moved(
        item,
        () => before,
        () => canvas.insertBefore(item, origin?.isConnected ? origin : null),
      );
    },
  });
}
