// Go words its errors with the names of its own options, and its warnings with
// the command's flags. This file spells both as a caller of the module does.

/** @import { Remedy, Warning, WarningCode } from "./procrustes.js" */
/** @import { Check } from "./options.js" */

import { paper } from "./options.js";

/** @type {Record<string, string>} Go's names that differ by more than their case. */
const renamed = {
  AutoNoise: 'noise "auto"',
  Design: "D",
  Diagonal: "band 0",
  Directions: "V",
  EntryWeights: "weights",
  MaxMemory: "maxMemory",
  Nonsymmetric: "nonsymmetric",
  StartComplex: "start",
  Target: "M",
};

/**
 * Rewrites an error's names of options, such as MaxIter.
 * @param {string} message
 * @param {Record<string, Check>} schema
 */
export function respell(message, schema) {
  return message.replace(/"[^"]*"|\b[A-Z][a-z]\w*/g, (name) => {
    if (Object.hasOwn(renamed, name)) return renamed[name];
    const key = name[0].toLowerCase() + name.slice(1);
    return Object.hasOwn(schema, key) || Object.hasOwn(paper, key) ? key : name;
  });
}

/** @param {string} flag without its dashes */
const camelCase = (flag) => flag.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());

/** @type {Record<string, string>} */
const phrases = {
  "'procrustes cov'": "repairCovariance",
  "--nonsymmetric": "solveNonsymmetric",
  "--noise auto": 'noise: "auto"',
  "--rows": 'measurements: "rows"',
  "--robust": "robust: true",
  "--offset": "offset: true",
};

/** A command, or a flag with its argument: a number, or the name of a value. */
const mention = /'procrustes cov'|(?<=^| )--([a-z][a-z-]*)(?: auto\b| [A-Z]+\b| (\d[\d.]*(?:e[-+]\d+)?)\b)?/g;

/**
 * A warning as internal/solver gives it, with the fields of estimate.Remedy.
 * @typedef {object} GoWarning
 * @property {WarningCode} code
 * @property {string} text
 * @property {number[]} [measurements]
 * @property {string} option
 * @property {string} value
 * @property {string} command
 * @property {number[]} [scaleX]
 * @property {number} scale
 * @property {boolean} mirror
 */

/**
 * @param {GoWarning} warning
 * @param {boolean} byRows whether the call took each row for a measurement
 * @returns {Warning}
 */
export function toWarning(warning, byRows) {
  const text = warning.text.replace(mention, (whole, flag, value) => `\`${phrases[whole] ?? camelCase(flag) + (value ? `: ${Number(value)}` : "")}\``);
  const [{ code, measurements }, remedy] = [warning, remedyOf(warning, byRows)];
  return { code, text, ...(measurements && { measurements }), ...(remedy && { remedy }) };
}

/** @type {(warning: GoWarning, byRows: boolean) => Remedy | undefined} */
function remedyOf({ option, value, command, scaleX, scale, mirror }, byRows) {
  if (command === "cov") return { solver: "repairCovariance" };
  if (option === "nonsymmetric") return { solver: "solveNonsymmetric" };
  if (option === "rows") return { options: { measurements: byRows ? "columns" : "rows" } };
  if (option) return { options: { [camelCase(option)]: value === "" ? true : value === "auto" ? value : Number(value) } };
  if (scaleX) return { scaleX };
  if (scale) return { scale };
  return mirror ? { mirror } : undefined;
}
