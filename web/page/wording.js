// Puts the page's labels where the library's messages name an option.

/** @import { Note } from "./messages.js" */

import { labelOf } from "./form.js";
import { sentence } from "./format.js";

/**
 * Returns the form's fields for the options of a note.
 * @param {Note} note
 */
export const fieldsOf = ({ options }) => options.map((name) => name[0].toLowerCase() + name.slice(1)).filter(labelOf);

/** @param {Note} note */
export function wordNote(note) {
  const labels = fieldsOf(note).map((name) => `“${labelOf(name)}”`);
  const columns = note.options.includes("Columns") ? " With “one table” you can pick the columns." : "";
  return sentence(note.text) + (labels.length > 0 ? ` See ${labels.join(" and ")} under “How to read text”.` : "") + columns;
}

/** @type {Record<string, string>} The names that are not those of a field. */
const choices = {
  'noise: "auto"': "Weigh by noise",
  repairCovariance: "Covariance",
  solveNonsymmetric: "PSD in A+Aᵀ only",
};

/** @param {string} text a warning's */
export function wordWarning(text) {
  return text
    .replace(/(add|leave out) `measurements: "rows"`/, (_, verb) => `choose “${verb === "add" ? "a row" : "a column"}”`)
    .replace(/ `(robust: true|noise: "auto")` (sets|weighs) [^.]*\.$/, "") // which the button says
    .replace(/ and `prior`|`prior` with /, "") // which the page does not offer
    .replace(/(^|If )M is/, "$1C is")
    .replace(/`((\w+)(?:: ([^`]*))?)`/g, (whole, mention, name, value) => {
      const label = choices[mention] ?? labelOf(name);
      return label ? `“${label}”${Number(value) ? ` at ${value}` : ""}` : whole;
    });
}

/** The settings that an error can name. At its start, the name is the cause. */
const setting = /\b(tol|maxIter|minEig|maxEig|rankTol|scaleX|toeplitz)\b|^(ridge|rank|band|trace|noise|method|inertia|scale)\b/g;

/**
 * Returns an error's words, and the first field that it names.
 * @param {string} message
 */
export function wordError(message) {
  return { text: sentence(message.replace(/^M\b/, "C").replace(setting, (name) => `“${labelOf(name)}”`)), field: message.match(setting)?.[0] };
}
