// Dragging, with a mouse or a finger.
import { canvas, keyBelow } from "./canvas.js";

const COMMON = { animation: 120, forceFallback: true, fallbackOnBody: true, fallbackTolerance: 4 };

/** `added` takes the palette item's data and `moved` the card, each with the key of the card now below. */
export function enableDragging({ added, moved }) {
  for (const group of document.querySelectorAll(".palette-group")) {
    Sortable.create(group, {
      ...COMMON,
      group: { name: "fields", pull: "clone", put: false },
      sort: false,
      // A finger that moves at once scrolls the palette; one that rests first drags.
      delay: 150,
      delayOnTouchOnly: true,
    });
  }
  let home;
  Sortable.create(canvas, {
    ...COMMON,
    group: { name: "fields", pull: false },
    handle: matchMedia("(pointer: coarse)").matches ? ".grip" : ".grip, .tile-select",
    direction: (_, target) => (target?.offsetWidth < canvas.offsetWidth * 0.6 ? "horizontal" : "vertical"),
    onStart: ({ item }) => {
      home = item.nextSibling;
    },
    onAdd: ({ item }) => {
      const before = keyBelow(item);
      item.remove();
      added(item.dataset, before);
    },
    onUpdate: ({ item }) => {
      // The server's patches start from the old order, so the card goes back just before they land.
      const [before, origin] = [keyBelow(item), home];
      moved(
        item,
        () => before,
        () => canvas.insertBefore(item, origin?.isConnected ? origin : null),
      );
    },
  });
}
