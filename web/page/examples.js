// The built-in problems: seeded, noisy measurements of a known matrix.

/**
 * @typedef {object} Example
 * @property {string} title
 * @property {string} about
 * @property {Record<string, string>} settings the fields that differ from their defaults
 * @property {() => Record<string, string>} make the text of each box, by its id
 */

/**
 * Returns a source of numbers that are uniform between −1 and 1.
 * @param {number} state
 */
const uniform = (state) => () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;

/** @param {(string | number)[][]} rows */
const csv = (rows) => rows.map((row) => row.map((cell) => (typeof cell === "number" ? Number(cell.toPrecision(6)) : cell)).join(",")).join("\n");

/**
 * Returns B = AX + noise as text, where X is n×m and random.
 * @param {object} problem
 * @param {number} problem.n
 * @param {number} problem.m
 * @param {number} problem.noise
 * @param {(i: number, j: number) => number} problem.entry of A
 * @param {number} [problem.spread] the ratio of the scales of X's first and last rows
 * @param {number} [problem.seed]
 */
function measure({ n, m, noise, entry, spread = 1, seed = 20240607 }) {
  const random = uniform(seed);
  /** @param {(i: number, k: number) => number} value */
  const table = (value) => Array.from({ length: n }, (_, i) => Array.from({ length: m }, (_, k) => value(i, k)));
  /** @param {number[][]} rows */
  const text = (rows) => rows.map((row) => row.map((value) => value.toFixed(3).padStart(7)).join(" ")).join("\n");

  const x = table((i) => random() * spread ** (-i / (n - 1)));
  const b = table((i, k) => x.reduce((sum, row, j) => sum + entry(i, j) * row[k], noise * random()));
  return { X: text(x), B: text(b) };
}

/**
 * The stiffness of n masses in a row, joined by springs and tied to nothing.
 * @param {number} n
 * @returns {(i: number, j: number) => number}
 */
function chain(n) {
  const spring = (/** @type {number} */ k) => (k < 0 || k >= n - 1 ? 0 : 1 + 0.5 * k);
  return (i, j) => (i === j ? spring(i - 1) + spring(i) : Math.abs(i - j) === 1 ? -spring(Math.min(i, j)) : 0);
}

/** The log of a rig that moves a bracket in six axes, in SI units. One force is misread. */
function rigLog() {
  const random = uniform(16180339);
  const diagonal = [1.2e6, 3.1e5, 4.4e5, 820, 2600, 1900];
  /** @type {Record<string, number>} the entries off the diagonal, relative to it */
  const coupling = { "01": 0.12, "04": 0.25, "15": -0.7, "23": -0.2, "24": 0.62, "35": 0.15 };
  const stiffness = (/** @type {number} */ i, /** @type {number} */ j) =>
    Math.sqrt(diagonal[i] * diagonal[j]) * (i === j ? 1 : (coupling[`${Math.min(i, j)}${Math.max(i, j)}`] ?? 0));
  const rows = Array.from({ length: 120 }, (_, k) => {
    const x = diagonal.map((d) => random() / Math.sqrt(d));
    const b = diagonal.map((_, i) => x.reduce((sum, value, j) => sum + stiffness(i, j) * value, (i < 3 ? 12 : 0.05) * (random() + random())));
    if (k === 73) b[1] += 900;
    return [k / 10, ...x, ...b];
  });
  return csv([["time", "ux", "uy", "uz", "rx", "ry", "rz", "Fx", "Fy", "Fz", "Mx", "My", "Mz"], ...rows]);
}

/** The diffusivity along 30 directions, in a fibre that lets almost nothing across it. */
function diffusion() {
  const [random, fibre] = [uniform(14142135), [0.8, 0.48, -0.36]];
  const rows = Array.from({ length: 30 }, () => {
    const v = fibre.map(random);
    const unit = v.map((part) => part / Math.hypot(...v));
    return [...unit, 1.7 * unit.reduce((sum, part, i) => sum + part * fibre[i], 0) ** 2 + 0.1 * random()];
  });
  return csv([["x", "y", "z", "diffusivity"], ...rows]);
}

/**
 * Covariances whose correlations cannot all hold, as when each comes from other days.
 * @param {number[]} deviations
 * @param {number} [gap] a variable whose correlation with the first is unknown
 */
function pairwise(deviations, gap) {
  const names = ["rain", "flow", "level", "silt", "oxygen"];
  const lower = [[1], [0.9, 1], [0.2, 0.85, 1], [0.75, 0.6, -0.1, 1], [-0.3, 0.1, 0.35, -0.7, 1]];
  const entry = (/** @type {number} */ i, /** @type {number} */ j) =>
    i * j === 0 && i + j === gap ? "NA" : deviations[i] * deviations[j] * lower[Math.max(i, j)][Math.min(i, j)];
  return csv([["", ...names], ...names.map((name, i) => [name, ...names.map((_, j) => entry(i, j))])]);
}

const compliance = [
  [3, 1.4, -0.2],
  [-0.6, 2, 0.9],
  [0.4, -0.3, 0.05],
];

/** @type {Example[]} */
export const examples = [
  {
    title: "A test rig’s log",
    about: "A is a bracket’s stiffness in six axes. Forces and moments differ in noise, and one force was misread.",
    settings: {},
    make: () => ({ log: rigLog() }),
  },
  {
    title: "A chain of springs",
    about: "Six masses joined by springs. X holds 12 displacements and B the noisy forces, so A is the stiffness matrix.",
    settings: { source: "pair" },
    make: () => measure({ n: 6, m: 12, noise: 0.3, seed: 27182818, entry: chain(6) }),
  },
  {
    title: "A soft object",
    about: "X holds 12 forces and B the displacements. The compliance A need not be symmetric, but it cannot create energy.",
    settings: { source: "pair", cone: "solveNonsymmetric" },
    make: () => measure({ n: 3, m: 12, noise: 0.2, entry: (i, j) => compliance[i][j] }),
  },
  {
    title: "Too few measurements",
    about: "Eight masses, but only five very noisy measurements: some directions were never probed.",
    settings: { source: "pair" },
    make: () => measure({ n: 8, m: 5, noise: 6, entry: chain(8) }),
  },
  {
    title: "Large and badly scaled",
    about: "A 120×120 matrix from 240 measurements of very unequal size. Choose the method “gradient” to see why the default is faster.",
    settings: { source: "pair" },
    make: () => measure({ n: 120, m: 240, noise: 0.02, spread: 100, entry: (i, j) => Math.exp(-Math.abs(i - j) / 25) * Math.cos((i - j) / 6) }),
  },
  {
    title: "A covariance that fails",
    about: "Each covariance of these river gauges comes from different days, so the matrix has no Cholesky factor. The units differ widely.",
    settings: { job: "repair" },
    make: () => ({ C: pairwise([8, 250, 0.4, 0.003, 1.5]) }),
  },
  {
    title: "Correlations with a gap",
    about: "The correlation of rain with level is unknown. The repair fills it in, and moves the others as little as it can.",
    settings: { job: "repair", repair: "nearestCorrelation" },
    make: () => ({ C: pairwise([1, 1, 1, 1, 1], 2) }),
  },
  {
    title: "A diffusion tensor",
    about: "The diffusivity in a fibre was measured along 30 directions. Noise would give a free fit a negative eigenvalue.",
    settings: { job: "fit" },
    make: () => ({ readings: diffusion() }),
  },
];
