// Adds the "morph" swap to HTMX. It updates an element in place with Idiomorph, and leaves alone the value of
// the focused input and whether each <details> is open. The "morph-all" swap updates that input too.
//
// Idiomorph's own HTMX extension is not used, since it makes every other out-of-band swap keep its wrapper.

const OPTIONS = { callbacks: { beforeAttributeUpdated: (name) => name !== "open" } };

htmx.defineExtension("morph", {
  isInlineSwap: (style) => style.startsWith("morph"),
  handleSwap: (style, target, fragment) =>
    style.startsWith("morph") &&
    Idiomorph.morph(target, fragment.children, { ...OPTIONS, ignoreActiveValue: style === "morph" }),
});
document.body.setAttribute("hx-ext", "morph");
