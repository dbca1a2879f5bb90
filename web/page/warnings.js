// The warnings, each with the control that applies its remedy.

/** @import { Remedy } from "../lib/procrustes.js" */
/** @import { Job, Result } from "./messages.js" */

import { byId, html } from "./dom.js";
import { fill, form, inOneTable, labelOf, reveal } from "./form.js";
import { fieldsOf, wordNote, wordWarning } from "./wording.js";

/**
 * Returns a remedy's label, and the fields of the form that it sets.
 * @param {Remedy} remedy
 * @param {Job} job
 * @returns {[string, Parameters<typeof fill>[0]] | undefined}
 */
function change({ options = {}, solver, scaleX, scale, mirror }, { factors }) {
  /** @param {number[]} more */
  const compounded = (more) => more.map((factor, k) => Number((factor * (factors?.[k] ?? 1)).toPrecision(12))).join(" ");
  const { noise, measurements, ...plain } = options;
  if (solver === "solveNonsymmetric") return ["Let A be non-symmetric", { cone: solver }];
  if (solver) return ["Repair it as a covariance", { repair: solver }];
  if (scaleX) return ["Convert the units of X", { scaleX: compounded(scaleX) }];
  if (scale) return [`Multiply by ${scale}`, { scale: compounded([scale]) }];
  if (mirror) return ["Copy the triangle", { triangle: "yes" }];
  if (noise) return ["Weigh by noise", { autoNoise: true }];
  if (measurements) return inOneTable() ? undefined : [`Read a measurement from each ${measurements.slice(0, -1)}`, { measurements }];
  const [[name, value]] = Object.entries(plain);
  return [value === true ? String(labelOf(name)) : `Set “${labelOf(name)}” to ${value}`, { [name]: value }];
}

/** @type {(text: string, label?: string, act?: () => void) => HTMLElement} */
function item(text, label, act) {
  const button = html("button", { type: "button" }, label ?? "");
  button.onclick = act ?? null;
  return html("li", {}, html("p", {}, text), ...(label ? [button] : []));
}

/** @type {(job: Job, result: Result) => void} */
export function showWarnings(job, { warnings }) {
  const doubts = job.doubts.map((note) => {
    const [name] = fieldsOf(note);
    return item(wordNote(note), name && "Say how to read it", () => reveal(name).focus());
  });
  const found = warnings.map(({ text, remedy }) => {
    // Where only a person can choose the value, the control leads to its field.
    const named = remedy ? undefined : [...text.matchAll(/`(\w+)`/g)].map(([, name]) => name).find(labelOf);
    if (named) return item(wordWarning(text), `Go to “${labelOf(named)}”`, () => reveal(named).focus());
    const [label, values = {}] = (remedy && change(remedy, job)) ?? [];
    return item(wordWarning(text), label, () => {
      fill(values);
      for (const name in values) form.querySelector(`[name="${name}"]`)?.dispatchEvent(new Event("input", { bubbles: true }));
      form.requestSubmit();
    });
  });
  byId("warnings").replaceChildren(...doubts, ...found);
}
