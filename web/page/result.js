// Fills in the result section.

/** @import { Answer, Job, Result, Table } from "./messages.js" */

import { drawConvergence, drawResiduals, drawSpectrum } from "./charts.js";
import { byId, find, html } from "./dom.js";
import { count, number, pair, sentence, some } from "./format.js";
import { fillTable, labels, showHeatMap, showTable } from "./matrix-view.js";
import { csv } from "./reader.js";
import { gapOf, verdict } from "./verdict.js";
import { showWarnings } from "./warnings.js";

let drawCharts = () => {};
addEventListener("resize", () => byId("result").hidden || drawCharts());

/** @param {string} id */
const chart = (id) => find(`#${id}`, SVGSVGElement);

/** @type {(job: Job, answer: Answer) => void} */
export function showResult(job, answer) {
  const { tone, headline, paragraphs, facts } = verdict(job, answer);
  byId("result").hidden = false;
  byId("verdict").dataset.tone = tone;
  byId("headline").textContent = headline;
  byId("explanation").replaceChildren(...paragraphs.map((text) => html("p", {}, text)));
  byId("facts").replaceChildren(...facts.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value))));

  const { result } = answer;
  const table = { matrix: result.matrix, ...job.names };
  showWarnings(job, result);
  showTable(table, result.errors);
  showHeatMap(table);
  offer("download", "A.csv", table);
  offer("download-errors", "errors.csv", result.errors && { ...table, matrix: result.errors });
  showOutputs(job, result);
  showMoves(job, result);

  // Convergence comes first, since its card takes room from the eigenvalues'.
  drawCharts = () => [showConvergence, showSpectrum, showResiduals].forEach((show) => show(job, answer));
  drawCharts();
}

/** @type {(job: Job, answer: Answer) => void} */
function showSpectrum({ solver }, { result, eigenvalues }) {
  // What is this small beside the largest is rounding error, of either sign.
  const values = eigenvalues.toReversed();
  const size = solver === "solveNonsymmetric" ? result.matrix.data.reduce((most, v) => Math.max(most, Math.abs(v)), 0) : 0;
  const noise = 16 * values.length * Number.EPSILON * Math.max(size, values[0]);
  const lost = values.map((value, k) => Math.abs(value) <= noise && (k >= (result.rank ?? 0) || value <= 0));
  // A repaired covariance keeps a trace of each, for a Cholesky factor. That would flatten the rest.
  const trace = solver === "repairCovariance" ? 1e-10 : 0;
  const logarithmic = drawSpectrum(chart("spectrum"), values.map((value, k) => (lost[k] || value < trace ? 0 : value)));
  const titles = { solveNonsymmetric: "Eigenvalues of (A+Aᵀ)/2", repairCovariance: "Eigenvalues of the correlations" };
  byId("spectrum-title").textContent = Reflect.get(titles, solver) ?? "Eigenvalues";
  byId("values-note").textContent = `${count(values.length, "value")}, largest first${logarithmic ? ", on a logarithmic scale" : ""}:`;
  byId("values").replaceChildren(...values.map((value, k) => html("li", { title: value }, lost[k] && value !== 0 ? "≈0" : number(value, 5))));
}

/** @type {(job: Job, answer: Answer) => void} */
function showConvergence(job, { result, history }) {
  const gap = gapOf(job);
  const points = history.map((p) => ({ iteration: p.iteration, gap: gap(p) })).filter((p) => Number.isFinite(p.gap));
  byId("progress").hidden = points.length < 2;
  if (points.length < 2) return;
  drawConvergence(chart("convergence"), points, Number(job.options.tol));
  const limit = result.attained === false ? " It is that of the limit, which A only approaches." : "";
  byId("convergence-note").textContent = `The relative gap between the objective and the proven lower bound.${limit}`;
}

/** @type {(job: Job, answer: Answer) => void} */
function showResiduals({ options }, { result }) {
  const { measurementResiduals: sizes, outliers = [], warnings, noise } = result;
  byId("misfit").hidden = !sizes;
  if (!sizes) return;
  const numbers = Array.from(options.numbers ?? []);
  const marked = [...outliers, ...warnings.flatMap(({ measurements = [] }) => measurements)];
  const logarithmic = drawResiduals(chart("residuals"), sizes, numbers, marked);
  const [noun, fate] = [marked.length === 1 ? "A diamond marks the outlier" : "Diamonds mark the outliers", outliers.length > 0 ? "set aside" : "still in the fit"];
  byId("residuals-note").textContent =
    `How far each measurement lies from the fit${noise ? ", in units of the noise" : ""}${logarithmic ? ", on a logarithmic scale" : ""}.` +
    (marked.length > 0 ? ` ${noun}, ${fate}: ${some(marked.map((k) => numbers[k]))}.` : "");
}

/** @type {(job: Job, result: Result) => void} Shows the figures of each output, and offers the residuals. */
function showOutputs({ names: { rowNames }, options }, { outputResiduals, noise, offset, residuals }) {
  const rows = Object.entries({ "RMS residual": outputResiduals, Noise: noise, Offset: offset }).flatMap(([name, values]) =>
    Array.isArray(values) ? [{ name, values }] : [],
  );
  byId("outputs").parentElement?.toggleAttribute("hidden", !outputResiduals);
  const cell = (/** @type {number} */ i, /** @type {number} */ j) => html("td", {}, number(rows[i].values[j], 3));
  fillTable("outputs", rows.map(({ name }) => name), labels(rowNames, outputResiduals?.length ?? 0), cell);

  const [matrix, outputs] = Array.isArray(residuals) ? [{ rows: residuals.length, cols: 1, data: Float64Array.from(residuals) }, []] : [residuals, rowNames];
  const names = options.measurements === "rows" ? { rowNames: [], columnNames: outputs } : { rowNames: outputs, columnNames: [] };
  offer("download-residuals", "residuals.csv", matrix && { matrix, ...names });
}

/** @type {(job: Job, result: Result) => void} */
function showMoves({ solver, names: { rowNames } }, { moved = [] }) {
  byId("changes").hidden = moved.length === 0;
  const places = moved.map(({ row, col }) => pair(rowNames, row, col));
  fillTable("moved", places, ["From", "To"], (i, j) => html("td", {}, number(j === 0 ? moved[i].from : moved[i].to, 4)));
  byId("moved-note").textContent = solver === "nearest" ? "Each move is judged by the scale of its own two variables." : "The values are correlations.";
}

/**
 * Shows a button that saves the table, if there is one.
 * @param {string} id
 * @param {string} download the file's name
 * @param {Table} [table]
 */
function offer(id, download, table) {
  byId(id).hidden = !table;
  byId(id).onclick = async () => {
    const written = table && (await csv(table));
    if (written?.problem) byId("shown").replaceChildren(html("span", { class: "problem", role: "alert" }, sentence(written.problem.text)));
    if (!written || written.problem) return;
    const href = URL.createObjectURL(new Blob([written.bytes], { type: "text/csv" }));
    html("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
}
