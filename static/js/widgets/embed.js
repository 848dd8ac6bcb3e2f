// Embeds a testimonials widget in a restaurant's own website. It adds the widget's iframe where this script's
// tag is, and keeps that as tall as its content.
(() => {
  const script = document.currentScript;
  const frame = Object.assign(document.createElement("iframe"), {
    src: script.src.replace(/\/embed\.js.*/, ""),
    title: script.title || "Testimonials",
  });
  Object.assign(frame.style, { display: "block", width: "100%", height: "0", border: "0" });
  addEventListener("message", ({ source, data }) => {
    if (source === frame.contentWindow && data?.sideworkHeight >= 0)
      frame.style.height = `${data.sideworkHeight}px`;
  });
  const place = () => (document.body.contains(script) ? script.after(frame) : document.body.append(frame));
  if (document.body) place();
  else addEventListener("DOMContentLoaded", place);
})();
