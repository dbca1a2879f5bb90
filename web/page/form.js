// The settings in the form.

/** @import { Options, ReadOptions, Solver } from "./messages.js" */

import { find } from "./dom.js";

export const form = find("#form", HTMLFormElement);

/** @param {string} name */
export const field = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

/**
 * Returns the words of a field's label, or undefined if there is no such field.
 * @param {string} name
 */
export function labelOf(name) {
  const parts = [...(field(name)?.labels?.[0].childNodes ?? [])];
  return parts.find((part) => part instanceof Text && part.data.trim() !== "")?.textContent?.trim();
}

/**
 * Opens the part of the form that holds a field, and returns the field.
 * @param {string} name
 */
export function reveal(name) {
  field(name).closest?.("details")?.setAttribute("open", "");
  return field(name);
}

/**
 * Sets fields as a user would, without the events.
 * @param {Record<string, string | number | boolean>} values
 */
export function fill(values) {
  for (const [name, value] of Object.entries(values)) {
    if (typeof value === "boolean") reveal(name).checked = value;
    else reveal(name).value = String(value);
  }
}

export const job = () => /** @type {"solve" | "repair" | "fit"} */ (field("job").value);
export const inOneTable = () => job() !== "repair" && field("source").value === "table";
export const byRows = () => inOneTable() || field("measurements").value === "rows";
export const solver = () => /** @type {Solver} */ ({ solve: field("cone").value, repair: field("repair").value, fit: "fit" }[job()]);

/** Shows the parts of the form that the chosen job uses. The others do not count. */
export function showScope() {
  const source = field("source").value;
  const scope = job() === "repair" ? ["repair", solver()] : [job(), source, `${job()}-${source}`, solver() === "solve" ? "symmetric" : ""];
  for (const part of /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll("[data-for]"))) {
    part.hidden = !part.dataset.for?.split(" ").some((word) => scope.includes(word));
  }
}

/** @param {string} name */
const inScope = (name) => !field(name).closest("[hidden]");

/** @returns {ReadOptions} */
export const readOptions = () => ({
  delimiter: field("delimiter").value,
  decimal: field("decimal").value,
  header: field("header").value,
  labels: field("labels").value,
  summary: field("summary").value,
  triangle: field("triangle").value,
  triplets: field("triplets").value,
  dropGaps: field("dropGaps").value,
  skip: Number(field("skip").value),
});

/**
 * Returns the numbers in a field, or undefined if it has none or does not count.
 * @param {string} name
 */
export function numbersIn(name, most = Infinity) {
  const text = inScope(name) ? field(name).value.trim() : "";
  const values = text.split(/,?\s+/).map(Number);
  if (!values.every(Number.isFinite) || values.length > most) {
    throw new Error(`${name} must be ${most === 1 ? "a number, such as 2 or 1e-6" : "numbers with spaces between them, such as 0.5 1e-3"}`);
  }
  return text === "" ? undefined : values;
}

/**
 * Throws if a field holds no number. The solver checks the ranges.
 * @returns {Options}
 */
export function solverOptions() {
  const numeric = ["tol", "maxIter", "minEig", "maxEig", "trace", "band", "rank", "ridge", "rankTol"];
  const ticked = (/** @type {string} */ name) => (inScope(name) && field(name).checked) || undefined;
  const all = {
    ...Object.fromEntries(numeric.map((name) => [name, numbersIn(name, 1)?.[0]])),
    ...Object.fromEntries(["robust", "offset", "toeplitz", "inertia"].map((name) => [name, ticked(name)])),
    noise: numbersIn("noise") ?? (ticked("autoNoise") && "auto"),
    method: inScope("method") ? field("method").value : undefined,
  };
  const chosen = Object.entries(all).filter(([, value]) => value !== undefined);
  return { tol: Number(field("tol").placeholder), ...Object.fromEntries(chosen) };
}
