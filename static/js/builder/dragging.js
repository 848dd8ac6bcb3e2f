// Dragging, with a mouse or a finger.

const COMMON = { animation: 120, forceFallback: true, fallbackOnBody: true, fallbackTolerance: 4 };

export function enableDragging(canvas, { added, moved }) {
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
  Sortable.create(canvas, {
    ...COMMON,
    group: { name: "fields", pull: false },
    handle: matchMedia("(pointer: coarse)").matches ? ".grip" : ".grip, .tile-select",
    onAdd: ({ item, newIndex }) => {
      item.remove();
      added(item.dataset.type, newIndex);
    },
    onUpdate: ({ item, newIndex }) => moved(item, newIndex),
  });
}
