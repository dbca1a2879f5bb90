// The plots. They are drawn at their size on screen, so text stays legible.

import { svg } from "./dom.js";
import { count, number } from "./format.js";

/**
 * Returns about four round steps from 0 that cover top.
 * @param {number} top
 */
function roundTicks(top) {
  const unit = 10 ** Math.floor(Math.log10(top / 4));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= top / 4) ?? 10);
  const ticks = [0, 1, 2, 3, 4].filter((k) => (k - 1) * step < top).map((k) => k * step);
  return step > 0 && ticks.every(Number.isFinite) ? ticks : [0, top];
}

/**
 * A vertical axis. place maps a value to the units of levels, which ascend.
 * @typedef {{levels: number[], label: (level: number) => string, place: (value: number) => number}} Scale
 */

/**
 * @param {number} top
 * @returns {Scale}
 */
const linear = (top) => ({ levels: roundTicks(top > 0 ? top : 1), label: (level) => number(level, 2), place: (value) => Math.max(value, 0) });

/**
 * Covers low to high in at most five steps. What lies below is drawn at the bottom.
 * @param {number} low
 * @param {number} high
 * @returns {Scale}
 */
function logarithmic(low, high) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const step = Math.max(1, Math.ceil((last - first) / 5));
  const steps = Math.max(1, Math.ceil((last - first) / step));
  const levels = Array.from({ length: steps + 1 }, (_, k) => last - (steps - k) * step);
  const label = (/** @type {number} */ power) => (Math.abs(power) < 3 ? String(10 ** power) : `1e${number(power, 3)}`);
  return { levels, label, place: (value) => (value > 0 ? Math.max(Math.log10(value), levels[0]) : levels[0]) };
}

/** On a linear axis, a value this many times below the largest is hard to tell from zero. */
const spread = 30;

/**
 * Replaces a chart by its axes, and returns the maps from data to pixels.
 * @param {SVGSVGElement} chart
 * @param {{from: number, to: number, title: string}} across whole numbers get ticks
 * @param {Scale} scale
 */
function axes(chart, { from, to, title }, { levels, label, place }) {
  const { width, height } = chart.getBoundingClientRect();
  const [left, right, top, bottom] = [14 + 7 * Math.max(...levels.map((level) => label(level).length)), Math.max(width, 160) - 16, 10, height - 40];
  const [low, high] = [levels[0], levels[levels.length - 1]];
  const x = (/** @type {number} */ value) => left + ((value - from) / (to - from)) * (right - left);
  const y = (/** @type {number} */ value) => bottom - ((value - low) / (high - low)) * (bottom - top);
  const ticks = to <= 10 ? Array.from({ length: 11 }, (_, k) => k) : roundTicks(Math.floor(to));
  chart.replaceChildren(
    ...levels.flatMap((level) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(level), y2: y(level) }),
      svg("text", { x: left - 8, y: y(level) + 4, "text-anchor": "end" }, label(level)),
    ]),
    ...ticks
      .filter((tick) => from <= tick && tick <= to)
      .map((tick) => svg("text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, String(tick))),
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, title),
  );
  return { x, y: (/** @type {number} */ value) => y(place(value)) };
}

/**
 * Returns whether the scale is logarithmic, as it is where the values spread.
 * @param {SVGSVGElement} chart
 * @param {number[]} values descending, with 0 for those lost in rounding
 */
export function drawSpectrum(chart, values) {
  const across = { from: 0.5, to: values.length + 0.5, title: "index" };
  const least = values.findLast((value) => value > 0) ?? Infinity;
  const spreads = values[0] > spread * least;
  // Half the least value leaves its bar some height.
  const { x, y } = axes(chart, across, spreads ? logarithmic(least / 2, values[0]) : linear(values[0]));
  const width = values.length > 60 ? x(2) - x(1) + 0.5 : Math.min(48, 0.7 * (x(2) - x(1)));
  for (const [k, value] of values.entries()) {
    const height = Math.max(1, y(0) - y(value));
    const bar = { class: "mark", x: x(k + 1) - width / 2, y: y(0) - height, width, height };
    chart.append(svg("rect", bar, svg("title", {}, number(value, 6))));
  }
  chart.ariaLabel = `Bar chart of the eigenvalues, from ${number(values[0], 3)} down to ${number(values[values.length - 1], 3)}`;
  return spreads;
}

/**
 * Plots each measurement's residual, and marks the outliers. Returns whether the
 * scale is logarithmic.
 * @param {SVGSVGElement} chart
 * @param {number[]} sizes
 * @param {number[]} numbers what each measurement is called, ascending
 * @param {number[]} outliers
 */
export function drawResiduals(chart, sizes, numbers, outliers) {
  const [mostPoints, mostLabels] = [1000, 5];
  const sorted = Float64Array.from(sizes.filter(Number.isFinite)).sort();
  const [low, median, top] = [0.02, 0.5, 1].map((part) => sorted[Math.floor(part * (sorted.length - 1))] ?? 0);
  const spreads = low > 0 && top > spread * median;
  const across = { from: 0.5, to: numbers[numbers.length - 1] + 0.5, title: "measurement" };
  const { x, y } = axes(chart, across, spreads ? logarithmic(low, top) : linear(top));
  const at = (/** @type {number} */ k) => [x(numbers[k]), y(sizes[k] <= top ? sizes[k] : top)];
  const title = (/** @type {number} */ k) => svg("title", {}, `Measurement ${numbers[k]}: ${number(sizes[k], 3)}`);

  // Of a long series, each stretch shows its first point and its highest.
  const [marked, stride] = [new Set(outliers), Math.ceil(sizes.length / mostPoints)];
  for (let first = 0; first < sizes.length; first += stride) {
    const stretch = sizes.slice(first, first + stride).map((_, k) => first + k);
    for (const part of [stretch.filter((k) => !marked.has(k)), stretch.filter((k) => marked.has(k))]) {
      if (part.length === 0) continue;
      for (const k of new Set([part[0], part.reduce((best, k) => (sizes[k] > sizes[best] ? k : best))])) {
        const [cx, cy] = at(k);
        const diamond = { class: "outlier", d: `M${cx} ${cy - 6}l6 6l-6 6l-6 -6z` };
        chart.append(marked.has(k) ? svg("path", diamond, title(k)) : svg("circle", { class: "mark", cx, cy, r: sizes.length > 100 ? 2 : 3 }, title(k)));
      }
    }
  }
  for (const k of outliers.length <= mostLabels ? outliers : []) {
    const [[cx, cy], side] = [at(k), numbers[k] > across.to / 2 ? -1 : 1];
    chart.append(svg("text", { class: "outlier", x: cx + 10 * side, y: cy + 4, "text-anchor": side < 0 ? "end" : "start" }, String(numbers[k])));
  }
  chart.ariaLabel = `The residuals of ${count(sizes.length, "measurement")}, up to ${number(top, 3)}, with ${count(outliers.length, "outlier")}`;
  return spreads;
}

/**
 * Plots the relative gaps on a logarithmic scale. One below rounding, such as
 * zero, is drawn at the bottom.
 * @param {SVGSVGElement} chart
 * @param {{iteration: number, gap: number}[]} points
 * @param {number} tol
 */
export function drawConvergence(chart, points, tol) {
  const lowest = points.reduce((low, { gap }) => Math.min(low, gap), tol);
  const last = points[points.length - 1];
  const across = { from: 0, to: Math.max(1, last.iteration), title: "iteration" };
  const { x, y } = axes(chart, across, logarithmic(Math.max(lowest, 1e-16), 1));

  const stride = Math.ceil(points.length / 1000);
  const drawn = points.filter((point, k) => k % stride === 0 || point === last).map((p) => [x(p.iteration), y(p.gap)]);
  const goal = y(tol);
  chart.append(
    svg("line", { class: "goal", x1: x(0), x2: x(across.to), y1: goal, y2: goal }),
    svg("text", { x: x(0) + 4, y: goal - 5 }, "tolerance"),
    svg("polyline", { class: "curve", points: drawn.join(" ") }),
    ...(drawn.length > 40 ? [] : drawn.map(([cx, cy]) => svg("circle", { class: "mark", cx, cy, r: 3 }))),
  );
  chart.ariaLabel = `The relative gap went from ${number(points[0].gap, 2)} to ${number(last.gap, 2)} by iteration ${last.iteration}`;
}
