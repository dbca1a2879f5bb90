/**
 * Rounds to that many significant digits, without trailing zeros.
 * @param {number} value
 * @param {number} digits
 */
export function number(value, digits) {
  if (!Number.isFinite(value)) return "beyond float64";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-3 || size >= 1e6)
      ? value.toExponential(digits - 1).replace(/(\.\d*?[1-9])0*e|\.0*e/, "$1e").replace("+", "")
      : String(Number(value.toPrecision(digits)));
  return text.replaceAll("-", "−");
}

/**
 * @param {number} n
 * @param {string} noun
 */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/**
 * Joins the first few items, and says how many are left.
 * @param {(string | number)[]} items
 */
export function some(items, most = 8) {
  return items.length > most + 1 ? `${items.slice(0, most).join(", ")} and ${items.length - most} more` : items.join(", ");
}

/** @type {(names: string[], row: number, col: number) => string} Names an entry of a symmetric matrix. */
export const pair = (names, row, col) => `${names[row] ?? `variable ${row + 1}`} with ${row === col ? "itself" : (names[col] ?? col + 1)}`;

/** @param {number} part */
export const percent = (part) => (part > 0 && part < 1e-5 ? "under 0.001%" : `${number(100 * part, 3)}%`);

/**
 * Makes a sentence of one of the library's messages.
 * @param {string} text
 */
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}${/[.?]\)?$/.test(text) ? "" : "."}`;
