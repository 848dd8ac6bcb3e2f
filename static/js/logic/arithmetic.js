// Evaluates compiled formulas in exact fractions, as tenant_app/definition/arithmetic.py does.
// A fraction is [numerator, denominator] in BigInts, with the denominator above zero.
import { isEmpty } from "./conditions.js";

const ZERO = [0n, 1n];
const DAY = 86_400_000;
const FIRST_DAY = Date.parse("0001-01-01");
const LAST_ORDINAL = 3_652_059n;

const size = (number) => (number < 0n ? -number : number);

function reduced(top, bottom) {
  let [a, b] = [size(top), bottom];
  while (b) [a, b] = [b, a % b];
  return [top / a, bottom / a];
}

const add = ([a, b], [c, d]) => reduced(a * d + c * b, b * d);
const multiply = ([a, b], [c, d]) => reduced(a * c, b * d);

function fromNumber(number) {
  const [mantissa, exponent] = number.toExponential().split("e");
  const power = Number(exponent) - (mantissa.split(".")[1]?.length ?? 0);
  const [digits, scale] = [BigInt(mantissa.replace(".", "")), 10n ** BigInt(Math.abs(power))];
  return power < 0 ? [digits, scale] : [digits * scale, 1n];
}

const days = (iso) => [BigInt((Date.parse(iso) - FIRST_DAY) / DAY + 1), 1n];

function hours(iso) {
  const [hour, minute, second = 0] = iso.split(":").map(Number);
  return [BigInt(hour * 3600 + minute * 60 + second), 3600n];
}

const QUANTITIES = {
  number: fromNumber,
  date: days,
  time: hours,
  datetime: (iso) => add(multiply(days(iso.slice(0, 10)), [24n, 1n]), hours(iso.slice(11))),
};

const OPERATIONS = {
  add: (...terms) => terms.reduce(add),
  multiply: (...factors) => factors.reduce(multiply),
  negate: ([top, bottom]) => [-top, bottom],
  invert: ([top, bottom]) => [(size(top) / top) * bottom, size(top)], // Throws a RangeError for zero.
  past_midnight: (span) => (span[0] < 0n ? add(span, [24n, 1n]) : span),
};

function valueOf(tree, answers, row) {
  switch (tree.op) {
    case "number":
      return tree.of.map(BigInt);
    case "answer": {
      const answer = tree.column ? row.get(tree.column) : answers.get(tree.field);
      // A browser's date input also takes years of five digits, which are no answer.
      return isEmpty(answer) || /^\d{5,}-/.test(answer) ? null : QUANTITIES[tree.as](answer);
    }
    case "total": {
      const rows = (answers.get(tree.field) ?? []).map((cells) => new Map(Object.entries(cells)));
      return rows.map((each) => valueOf(tree.of[0], answers, each) ?? ZERO).reduce(add, ZERO);
    }
    case "or_zero":
      return valueOf(tree.of[0], answers, row) ?? ZERO;
    default: {
      const operands = tree.of.map((operand) => valueOf(operand, answers, row));
      return operands.includes(null) ? null : OPERATIONS[tree.op](...operands);
    }
  }
}

/** A number, an ISO date, or null if there is no sensible result. `answers` is a Map by field key. */
export function calculate(calculation, answers) {
  if (calculation.inputs.length && calculation.inputs.every((key) => isEmpty(answers.get(key)))) return null;
  let value = null;
  try {
    value = valueOf(calculation.tree, answers, new Map());
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  if (!value) return null;
  const [top, bottom] = value;
  const places = calculation.as === "date" ? 0 : calculation.decimals;
  const scaled = ((size(top) * 10n ** BigInt(places) * 2n + bottom) / (2n * bottom)) * (top < 0n ? -1n : 1n);
  if (calculation.as === "date") {
    const valid = scaled >= 1n && scaled <= LAST_ORDINAL;
    return valid ? new Date(FIRST_DAY + Number(scaled - 1n) * DAY).toISOString().slice(0, 10) : null;
  }
  return size(scaled) < 10n ** 15n ? Number(`${scaled}e-${places}`) : null;
}
