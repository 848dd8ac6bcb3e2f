// Evaluates a form's conditions in the browser, from the trees that the server compiles. It must give the
// same results as `conditions.py` on the server.

const asList = (value) => (Array.isArray(value) ? value : [value]);
const overlaps = (answer, value) => asList(answer).some((item) => asList(value).includes(item));

/**
 * Make a comparison false unless both sides are numbers or both are strings. JavaScript would convert them.
 */
const ordered = (compare) => (answer, value) =>
  typeof answer === typeof value && ["number", "string"].includes(typeof answer) && compare(answer, value);

const TESTS = {
  equals: (answer, value) =>
    asList(answer).every((item) => overlaps(item, value)) &&
    asList(value).every((item) => overlaps(item, answer)),
  contains: (answer, value) =>
    typeof answer === "string" && typeof value === "string"
      ? answer.toLowerCase().includes(value.toLowerCase())
      : overlaps(answer, value),
  in: overlaps,
  greater_than: ordered((answer, value) => answer > value),
  less_than: ordered((answer, value) => answer < value),
  at_least: ordered((answer, value) => answer >= value),
  at_most: ordered((answer, value) => answer <= value),
};

export const isEmpty = (answer) => answer === undefined || answer === null || answer.length === 0;

/** Return whether a condition is true. `answers` is a Map by field key. */
export function holds(tree, answers) {
  if (tree.all) return tree.all.every((member) => holds(member, answers));
  if (tree.any) return tree.any.some((member) => holds(member, answers));
  if (tree.some) {
    return (answers.get(tree.field) ?? []).some((row) => holds(tree.some, new Map(Object.entries(row))));
  }
  const [answer, test] = [answers.get(tree.field), tree.op.replace(/^not_/, "")];
  const result = isEmpty(answer) ? test === "empty" : test !== "empty" && TESTS[test](answer, tree.value);
  return result !== tree.op.startsWith("not_");
}
