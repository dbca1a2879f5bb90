// Ties the form to the solver and the result.

/** @import { Progress } from "../lib/procrustes.js" */
/** @import { Job } from "./messages.js" */

import { ProcrustesError } from "../lib/error.js";
import { byId, find } from "./dom.js";
import { examples } from "./examples.js";
import { fill, form, job, reveal, showScope } from "./form.js";
import { number } from "./format.js";
import { activeInputs, descriptions, inputs, plan, readJob } from "./jobs.js";
import { showResult } from "./result.js";
import { solve } from "./solver.js";
import { gapOf } from "./verdict.js";
import { wordError } from "./wording.js";

const picker = find("#example", HTMLSelectElement);
/** @type {AbortController | undefined} */
let running;
/** Counts changes, so that an answer knows whether the form still matches it. */
let revision = 0;

function withdrawResult() {
  byId("result").hidden = true;
  byId("vacant").hidden = false;
}

/** Follows any change to the data or the settings. An answer, shown or under way, is not theirs. */
function touch() {
  revision++;
  if (running || !byId("result").hidden) byId("stale").hidden = false;
  withdrawResult();
  cancel();
  byId("failure").textContent = "";
  showScope();
  showPlan();
}

function leaveExample() {
  picker.value = "";
  byId("about").textContent = descriptions[job()];
}

function showPlan() {
  const { text, doubtful } = plan();
  byId("plan").className = doubtful ? "caution" : "muted";
  byId("plan").textContent = text;
}

/** @param {string} index */
function showExample(index) {
  const { make, settings, about } = examples[Number(index)];
  // Resetting the form would also empty the boxes of the other jobs.
  for (const part of /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("[name]"))) {
    if (part instanceof HTMLSelectElement) part.selectedIndex = 0;
    else if (part.type === "text") part.value = "";
    else part.checked = part.defaultChecked;
  }
  fill(settings);
  for (const input of Object.values(inputs)) input.invalidate();
  for (const [id, text] of Object.entries(make())) inputs[/** @type {keyof typeof inputs} */ (id)].setExample(text);
  picker.value = index;
  byId("about").textContent = about;
}

/**
 * Puts a file that has the variables X and B, or V and Y, in both their boxes.
 * @param {File} file
 * @param {string[]} variables
 */
function spread(file, variables) {
  const pair = job() === "fit" ? [inputs.V, inputs.Y] : [inputs.X, inputs.B];
  if (job() === "repair" || !pair.every(({ id }) => variables.includes(id))) return;
  fill({ source: "pair" });
  for (const input of pair) if (!input.edited) input.setFile(file);
  touch();
}

/** @param {Job} call */
function progressOf(call) {
  const gap = gapOf(call);
  const bar = find("#bar", HTMLProgressElement);
  return (/** @type {Progress} */ progress) => {
    const done = Math.log(gap(progress)) / Math.log(Number(call.options.tol));
    if (done >= 0) bar.value = Math.max(bar.value, Math.min(done, 1));
    byId("step").textContent = `Iteration ${progress.iteration}: objective ${number(progress.objective, 8)}, relative gap ${number(gap(progress), 2)}`;
  };
}

/**
 * Returns what to say of the run once it has ended.
 * @param {AbortSignal} signal
 */
async function run(signal) {
  const began = revision;
  try {
    const call = await readJob();
    const answer = signal.aborted ? undefined : await solve(call, progressOf(call), signal);
    if (!answer || revision !== began) return "Cancelled.";
    byId("vacant").hidden = true;
    showResult(call, answer);
  } catch (error) {
    if (revision === began) showFailure(/** @type {Error} */ (error));
    return "";
  }
  byId("headline").focus({ preventScroll: true });
  byId("verdict").scrollIntoView({ block: "start", behavior: matchMedia("(prefers-reduced-motion)").matches ? "instant" : "smooth" });
  return "";
}

/** @param {Error} error */
function showFailure(error) {
  const tooLarge = "this problem needs more memory than the page may take: check what one measurement is, or use the procrustes command";
  const { text, field } = wordError(error instanceof ProcrustesError && error.code === "too-large" ? tooLarge : error.message);
  withdrawResult();
  byId("failure").textContent = text;
  byId("failure").scrollIntoView({ block: "nearest" });
  if (field) reveal(field).focus();
}

/** @param {string} state */
function showState(state) {
  if (!running && document.activeElement === byId("cancel")) byId("solve").focus();
  byId("state").textContent = state;
  byId("solve").ariaDisabled = String(Boolean(running));
  byId("cancel").hidden = byId("running").hidden = !running;
}

function cancel() {
  if (!running) return;
  showState("Cancelling…");
  running.abort();
}

form.onsubmit = async (event) => {
  event.preventDefault();
  if (running) return;
  running = new AbortController();
  withdrawResult();
  byId("stale").hidden = true;
  byId("failure").textContent = "";
  byId("step").textContent = "Preparing…";
  byId("bar").removeAttribute("value");
  showState("Solving…");
  const state = await run(running.signal);
  running = undefined;
  showState(state);
};

// The boxes report their own changes. The settings are the fields with a name.
form.oninput = (event) => {
  const changed = /** @type {HTMLInputElement} */ (event.target);
  if (!changed.name) return;
  if (changed.closest("#reading")) Object.values(inputs).forEach((input) => input.invalidate());
  if (changed.name === "repair") inputs.C.invalidate();
  if (changed.name === "job" || changed.name === "source") leaveExample();
  touch();
};
for (const input of Object.values(inputs)) {
  input.onchange = () => {
    if (!activeInputs().includes(input)) return;
    if (!input.holdsExample) leaveExample();
    touch();
  };
  input.onread = showPlan;
  input.onopen = spread;
}

byId("cancel").onclick = cancel;
addEventListener("keydown", (event) => {
  if (event.key === "Escape") cancel();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
});

// Otherwise the browser would leave the page to show the file.
for (const type of /** @type {const} */ (["dragover", "drop"])) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}

picker.append(...examples.map(({ title }, index) => new Option(title, String(index))));
picker.onchange = () => picker.value && showExample(picker.value);
leaveExample();
showScope();
byId("unstarted").remove();
