// Runs the pad on which a signature is drawn. The signature is an SVG path in the pad's own units, so it
// survives any change of size.

const MAX_PATH_LENGTH = 19_000;
const SHORTEST_LINE = 3;

export function start(pad, { edited }) {
  const [drawing, path, ink] = ["svg", "path", "input"].map((name) => pad.querySelector(name));
  const { width, height } = drawing.viewBox.baseVal;
  let lastPoint = null;

  function write(text) {
    ink.value = text;
    path.setAttribute("d", text);
  }

  function draw(event) {
    const box = drawing.getBoundingClientRect();
    const toPadUnits = (fraction, size) => Math.round(Math.min(Math.max(fraction, 0), 1) * size);
    const [x, y] = [
      toPadUnits((event.clientX - box.x) / box.width, width),
      toPadUnits((event.clientY - box.y) / box.height, height),
    ];
    if (
      ink.value.length > MAX_PATH_LENGTH ||
      (lastPoint && Math.hypot(x - lastPoint[0], y - lastPoint[1]) < SHORTEST_LINE)
    )
      return;
    write(`${ink.value}${lastPoint ? "" : `M${x} ${y}`}L${x} ${y}`);
    lastPoint = [x, y];
  }

  drawing.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary) return;
    drawing.setPointerCapture(event.pointerId);
    lastPoint = null;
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
