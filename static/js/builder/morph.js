// Adds the "morph" swap to HTMX. It updates an element in place with Idiomorph, and leaves alone the value of
// the focused input and whether each <details> is open.
//
// Idiomorph's own HTMX extension is not used, since it makes every other out-of-band swap keep its wrapper.

const OPTIONS = { ignoreActiveValue: true, callbacks: { beforeAttributeUpdated: (name) => name !== "open" } };

htmx.defineExtension("morph", {
  isInlineSwap: (style) => style === "morph",
  handleSwap: (style, target, fragment) =>
    style === "morph" && Idiomorph.morph(target, fragment.children, OPTIONS),
});
document.body.setAttribute("hx-ext", "morph");
