// Says in plain words what an answer is worth.

/** @import { Answer, Job, Result } from "./messages.js" */

import { count, number, pair, percent, some } from "./format.js";

/**
 * Returns the function that gives an iterate's relative gap, as the solver
 * measures it against the tolerance. An early iterate can lie below the bound.
 * @param {Job} job
 */
export function gapOf({ solver, args, options }) {
  const target = args[args.length - 1];
  const rescaled = options.noise || solver === "repairCovariance";
  const floor = rescaled ? 0 : Number.EPSILON * ("data" in target ? target.data : target).reduce((sum, value) => sum + (value * value || 0), 0);
  return (/** @type {{objective: number, lowerBound: number}} */ { objective, lowerBound }) =>
    objective === lowerBound ? 0 : Math.abs(objective - lowerBound) / Math.max(objective, lowerBound, floor);
}

/**
 * Words a bound on a relative gap, rounding up so that it stays true.
 * @param {number} gap
 */
function share(gap) {
  if (gap > 1e-3) return `${number(Math.ceil(1000 * gap) / 10, 4)}%`;
  const digits = Math.min(14, Math.floor(-Math.log10(gap)));
  return `one part in ${["a ", "ten ", "a hundred "][digits % 3]}${["thousand", "million", "billion", "trillion"][Math.floor(digits / 3) - 1]}`;
}

/** What each solver's A is. */
const kinds = {
  solve: "symmetric positive semidefinite",
  solveNonsymmetric: "positive semidefinite in its symmetric part",
  fit: "symmetric positive semidefinite",
  nearest: "symmetric positive semidefinite",
  repairCovariance: "a valid covariance matrix with the variances of C",
  nearestCorrelation: "a valid correlation matrix",
};

/** @type {(job: Job, answer: Answer) => [headline: string, proof: string]} */
function outcome(job, { result, cancelled }) {
  const [kind, gap] = [kinds[job.solver], gapOf(job)(result)];
  const room = Number.isFinite(gap) ? `No such matrix can lower the objective by more than ${share(gap)}.` : "";
  switch (result.status) {
    case "optimal":
      if (result.attained === false) return ["Solved, but no matrix is exactly the best", `A is ${kind}. ${room}`];
      return [result.moved ? "Solved: this is the least repair" : "Solved: this is the best fit", `A is ${kind}, and is proven optimal to within the tolerance.`];
    case "rounding-limited":
      return ["Solved, as far as rounding allows", `A is ${kind}. The precision of the numbers cannot prove the tolerance. ${room}`];
    case "stationary":
      return ["Solved, but not proven the best of its rank", `A is ${kind}, and no small change improves it. ${room}`];
    case "iteration-limit":
      return ["Not finished: the iteration limit was reached", `A is the best found so far, and is ${kind}. ${room} Raise the limit${(job.options.method ?? "auto") === "auto" ? "" : ", or use the method “auto”"}.`];
    default:
      return [`Not finished: ${cancelled ? "cancelled" : "the solver made no more progress"}`, `A is the best found so far, and is ${kind}. ${room}`];
  }
}

/** @type {(job: Job, result: Result) => string} */
function misfit({ solver, options, names }, { relativeError, moved, missing = 0, noise }) {
  const filled = missing > 0 ? ` It fills in ${count(missing, "missing pair")} of entries.` : "";
  if (moved?.length === 0) return `No entry of C had to move.${filled}`;
  if (moved) {
    const [{ row, col, from, to }, what] = [moved[0], solver === "nearest" ? "entry" : "correlation"];
    return `The ${what} that moved most is that of ${pair(names.rowNames, row, col)}, from ${number(from, 4)} to ${number(to, 4)}.${filled}`;
  }
  const [model, data] = solver === "fit" ? ["vᵀAv", "y"] : ["AX", "B"];
  return `${model}${options.offset ? " with the offset" : ""} differs from ${data} by ${percent(relativeError)}${noise ? ", weighed by the noise" : ""}.`;
}

/** @type {(job: Job, result: Result, finished: boolean) => string[]} */
function remarks({ solver, options, factors }, result, finished) {
  const { matrix: { rows: n }, rank = n, outliers = [] } = result;
  const rankX = result.rankX || n; // the interior-point method gives none
  const aside = outliers.map((k) => options.numbers?.[k] ?? k + 1);
  const part = solver === "solveNonsymmetric" ? "The symmetric part of A" : "A";
  return [
    factors && `${result.moved ? "C was" : "The inputs were"} multiplied by ${some(factors)}.`,
    aside.length > 0 && `${aside.length === 1 ? "Measurement" : "Measurements"} ${some(aside)} ${aside.length === 1 ? "was" : "were"} set aside.`,
    rankX < n && result.warnings.length === 0 && `The measurements probe only ${rankX} of ${count(n, "direction")}, so they do not determine A in the rest.`,
    finished && rankX === n && rank < n && !options.rank && `${part} is singular, of rank ${rank}. If you need it invertible, set a least eigenvalue under “What is known about A”.`,
  ].filter((remark) => typeof remark === "string");
}

/** @type {(job: Job, answer: Answer) => string[][]} */
function factsOf({ solver }, { result, seconds }) {
  const { minEigBefore, minEigAfter = 0, rank, offset } = result;
  return [
    ["Objective", number(result.objective, 10)],
    ["Proven lower bound", number(result.lowerBound, 10)],
    rank !== undefined && [solver === "solveNonsymmetric" ? "Rank of A+Aᵀ" : "Rank of A", `${rank} of ${result.matrix.rows}`],
    minEigBefore !== undefined && result.status !== "stopped" && [`Least eigenvalue${solver === "nearest" ? "" : ", as correlations"}`, `${number(minEigBefore, 3)} → ${number(minEigAfter, 3)}`],
    typeof offset === "number" && ["Offset", number(offset, 5)],
    ["Method", result.method],
    ["Iterations", String(result.iterations)],
    ["Time", seconds < 1 ? `${number(1000 * seconds, 2)} ms` : `${number(seconds, 3)} s`],
  ].filter((fact) => fact !== false);
}

/**
 * @param {Job} job
 * @param {Answer} answer
 */
export function verdict(job, answer) {
  const { result } = answer;
  const [title, proof] = outcome(job, answer);
  const finished = result.status === "optimal" || result.status === "rounding-limited";
  const warnings = result.warnings.length + job.doubts.length;
  const headline = finished && warnings > 0 && result.attained !== false ? `Solved, with ${count(warnings, "warning")}` : title;
  const caveat = result.status === "optimal" && !result.moved ? " The proof is about the fit, not the data." : "";
  const paragraphs = [`${proof}${caveat} ${misfit(job, result)}`, ...remarks(job, result, finished)];
  return { tone: finished && warnings === 0 ? "good" : "warn", headline, paragraphs, facts: factsOf(job, answer) };
}
