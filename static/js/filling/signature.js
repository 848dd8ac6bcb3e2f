// A pad for drawing a signature. The ink is a path in the pad's own units, so it survives any change of size.

const MOST_CHARACTERS = 19_000;
const SHORTEST_LINE = 3;

export function start(pad, { edited }) {
  const [drawing, path, ink] = ["svg", "path", "input"].map((name) => pad.querySelector(name));
  const { width, height } = drawing.viewBox.baseVal;
  let last = null;

  function write(text) {
    ink.value = text;
    path.setAttribute("d", text);
  }

  function draw(event) {
    const box = drawing.getBoundingClientRect();
    const within = (share, size) => Math.round(Math.min(Math.max(share, 0), 1) * size);
    const [x, y] = [
      within((event.clientX - box.x) / box.width, width),
      within((event.clientY - box.y) / box.height, height),
    ];
    if (ink.value.length > MOST_CHARACTERS || (last && Math.hypot(x - last[0], y - last[1]) < SHORTEST_LINE))
      return;
    write(`${ink.value}${last ? "" : `M${x} ${y}`}L${x} ${y}`);
    last = [x, y];
  }

  drawing.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary) return;
    drawing.setPointerCapture(event.pointerId);
    last = null;
    draw(event);
  });
  drawing.addEventListener(
    "pointermove",
    (event) => drawing.hasPointerCapture(event.pointerId) && event.isPrimary && draw(event),
  );
  drawing.addEventListener("lostpointercapture", edited);
  pad.querySelector("[data-erase]").addEventListener("click", () => {
    write("");
    edited();
  });
  return {};
}
