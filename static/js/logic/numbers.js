// Reads numbers and temperatures as people type them, by the same rules as `numbers.py` on the server. Text
// that cannot be read gives null.

const MAX_DIGITS = 15;
const DECIMAL_COMMA = ["es"];
const PLAIN = /^([0-9]*)(?:[.,]([0-9]*))?$/;
const GROUPED = /^([1-9][0-9]{0,2}([., ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?$/;
const DEGREES = /^(.*?) ?[°º]? ?([CF])?$/i;

const tidy = (text) => text.trim().replace(/\s+/g, " ");

export const decimalMark = (language) => (DECIMAL_COMMA.includes(language) ? "," : ".");

function inRange(number) {
  const size = Math.abs(number);
  return size === 0 ? 0 : size < 1e15 && size >= 1e-14 ? number : null;
}

/**
 * Read a number with either decimal mark. The language settles a case such as "1,234", which could be either.
 */
export function readNumber(typed, language) {
  const signed = tidy(typed.replaceAll("−", "-"));
  const text = signed.replace(/^[-+] ?/, "");
  const [plain, grouped] = [PLAIN.exec(text), GROUPED.exec(text)];
  let whole, fraction;
  if (grouped && !(plain && grouped[2] === decimalMark(language))) {
    [whole, fraction] = [grouped[1].replaceAll(grouped[2], ""), grouped[3] ?? ""];
  } else if (plain && (plain[1] || plain[2])) {
    [whole, fraction] = [plain[1], plain[2] ?? ""];
  } else {
    return null;
  }
  if ((whole + fraction).replace(/^0+|0+$/g, "").length > MAX_DIGITS) return null;
  return inRange(Number(`${signed.startsWith("-") ? "-" : ""}${whole || 0}.${fraction || 0}`));
}

/** Read a temperature in `unit`, "C" or "F". One typed with the other unit is converted, to two decimals. */
export function readTemperature(typed, unit, language) {
  const [, figure, scale = unit] = DEGREES.exec(tidy(typed));
  const degrees = readNumber(figure, language);
  if (degrees === null || scale.toUpperCase() === unit) return degrees;
  const converted = unit === "F" ? (degrees * 9) / 5 + 32 : ((degrees - 32) * 5) / 9;
  return inRange(Math.floor(converted * 100 + 0.5) / 100);
}
