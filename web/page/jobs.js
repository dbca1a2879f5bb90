// The three jobs: the boxes that each reads, and the call that it makes of them.

/** @import { Flat } from "../lib/procrustes.js" */
/** @import { Job, ReadTable } from "./messages.js" */

import { ColumnPicker } from "./columns.js";
import { byRows, inOneTable, job, numbersIn, solver, solverOptions } from "./form.js";
import { count, some } from "./format.js";
import { MatrixInput } from "./input.js";

const formats = "CSV, spreadsheet cells, [1 2; 3 4], JSON, .xlsx, .npy, .npz, .mat or .mtx";

export const descriptions = {
  solve: `Finds A with AX ≈ B, such as a stiffness from displacements X and forces B. Paste or drop ${formats}.`,
  repair: `Makes a matrix valid with the least change. One triangle is enough, and an empty or NA entry is left free. Paste or drop ${formats}.`,
  fit: `Finds A with vᵀAv ≈ y for each direction v, such as a diffusion tensor or an inertia. Paste or drop ${formats}.`,
};

/** @param {number[]} columns */
const halves = (columns) => (columns.length % 2 ? [[], []] : [columns.slice(0, columns.length / 2), columns.slice(columns.length / 2)]);

const pairs = new ColumnPicker([{ title: "X, the inputs" }, { title: "B, the responses, in the same order" }], halves);
const readings = new ColumnPicker(
  [{ title: "v, the direction" }, { title: "y, the value", single: true }, { title: "Its standard deviation, if known", single: true, optional: true }],
  (columns) => [columns.slice(0, -1), columns.slice(-1), []],
);

const asTable = { name: "the table", role: "a measurement a row", kind: () => /** @type {const} */ ("table") };
const kind = () => /** @type {const} */ ("measurements");

export const inputs = {
  log: new MatrixInput({ id: "log", scope: "solve-table", picker: pairs, ...asTable }),
  X: new MatrixInput({ id: "X", role: "the inputs", scope: "solve-pair", kind }),
  B: new MatrixInput({ id: "B", role: "the responses", scope: "solve-pair", kind }),
  C: new MatrixInput({ id: "C", role: "the matrix to repair", scope: "repair", kind: () => (solver() === "nearestCorrelation" ? "correlation" : "covariance") }),
  readings: new MatrixInput({ id: "readings", scope: "fit-table", picker: readings, ...asTable }),
  V: new MatrixInput({ id: "V", role: "the directions", scope: "fit-pair", kind }),
  Y: new MatrixInput({ id: "Y", role: "a value for each", scope: "fit-pair", kind }),
};

/** Returns the boxes of the chosen job. */
export function activeInputs() {
  const { log, X, B, C, readings, V, Y } = inputs;
  return { solve: inOneTable() ? [log] : [X, B], repair: [C], fit: inOneTable() ? [readings] : [V, Y] }[job()];
}

/** @param {ReadTable} table */
const variablesOf = (table) => (byRows() ? table.columnNames : table.rowNames);

/** @param {Flat} matrix */
const sizesOf = ({ rows, cols }) => (byRows() ? { n: cols, m: rows } : { n: rows, m: cols });

/** Says what will be solved, and doubts a table that seems to lie the other way. */
export function plan() {
  const tables = activeInputs().map((input) => input.tables);
  if (job() === "repair" || !tables.every((read) => read !== undefined)) return { text: "", doubtful: false };
  const [x, b] = tables.flat();
  const { n, m } = sizesOf(x.matrix);
  if (job() === "solve" && (x.matrix.rows !== b.matrix.rows || x.matrix.cols !== b.matrix.cols)) {
    return { text: inOneTable() ? `X has ${count(n, "column")} and B has ${b.matrix.cols}: pick as many for each.` : "", doubtful: true };
  }
  const doubtful = !inOneTable() && n > 2 * m;
  const other = byRows() ? "column" : "row";
  const partners = job() === "solve" && inOneTable() ? x.columnNames.map((name, k) => `${name} with ${b.columnNames[k]}`) : [];
  const text =
    `A will be ${n}×${n}, fitted to ${count(m, "measurement")}.` +
    (partners.length > 0 ? ` It pairs ${some(partners, 3)}.` : "") +
    (doubtful ? ` If each ${other} is one measurement, choose “a ${other}” above.` : "");
  return { text, doubtful };
}

/** @param {MatrixInput} input */
async function tablesOf(input) {
  const reading = await input.read();
  if (reading && !reading.problem) return reading.tables;
  input.focus();
  throw new Error(reading ? `${input.name} cannot be read: ${reading.problem.text}` : `${input.name} is empty: paste it, open a file, or choose an example`);
}

/**
 * Returns each measurement's place in its table, counted from 1.
 * @param {ReadTable} table
 */
function numbersOf({ matrix, dropped }) {
  const left = new Set(dropped);
  return Array.from({ length: sizesOf(matrix).m + left.size }, (_, k) => k + 1).filter((number) => !left.has(number - 1));
}

/** @param {string[]} names */
const given = (names) => (names.length > 0 ? names : undefined);

/** @typedef {(tables: ReadTable[]) => Pick<Job, "args" | "options" | "names" | "factors">} Builder */

/** @type {(table: ReadTable) => Job["options"]} */
const measured = (table) => ({ measurements: byRows() ? "rows" : "columns", errors: true, residuals: true, numbers: numbersOf(table) });

/** @type {Record<ReturnType<typeof job>, Builder>} */
const builders = {
  solve([x, b]) {
    const [inputNames, outputNames, factors] = [variablesOf(x), variablesOf(b), numbersIn("scaleX")];
    if (String(inputNames) !== String(outputNames) && String(inputNames.toSorted()) === String(outputNames.toSorted())) {
      throw new Error("X and B have the same names in different orders: put them in one order");
    }
    const [{ cols, data }, { n }, across] = [x.matrix, sizesOf(x.matrix), byRows()];
    if (factors && factors.length !== n) throw new Error(`scaleX must be ${count(n, "number")}, one for each input`);
    const X = factors ? { ...x.matrix, data: data.map((value, k) => value * factors[across ? k % cols : Math.floor(k / cols)]) } : x.matrix;
    const options = { ...measured(x), inputNames: given(inputNames), outputNames: given(outputNames) };
    return { args: [X, b.matrix], options, names: { rowNames: outputNames, columnNames: inputNames }, factors };
  },
  repair([{ matrix, rowNames, columnNames }]) {
    const [names, factors] = [given(columnNames) ?? rowNames, numbersIn("scale", 1)];
    if (rowNames.length > 0 && String(rowNames) !== String(names) && String(rowNames.toSorted()) === String(names.toSorted())) {
      throw new Error("the rows and the columns of C have the same names in different orders: put them in one order");
    }
    const C = factors ? { ...matrix, data: matrix.data.map((value) => value * factors[0]) } : matrix;
    return { args: [C], options: { missing: true, names: given(names) }, names: { rowNames: names, columnNames: names }, factors };
  },
  fit([v, y, noise]) {
    const { rows, cols, data } = y.matrix;
    if (rows > 1 && cols > 1) throw new Error(`Y is ${rows}×${cols} but must be one row or one column. The procrustes command fits many at once`);
    return { args: [v.matrix, data], options: { ...measured(v), noise: noise?.matrix.data }, names: { rowNames: variablesOf(v), columnNames: variablesOf(v) } };
  },
};

/**
 * Reads the form. It throws if something is missing or is no number.
 * @returns {Promise<Job>}
 */
export async function readJob() {
  const [chosen, build, boxes] = [solver(), builders[job()], activeInputs()];
  const tables = [];
  for (const input of boxes) tables.push(...(await tablesOf(input)));
  const call = build(tables);
  const doubts = tables.flatMap(({ notes }) => notes).filter(({ options }) => options.length > 0);
  return { ...call, solver: chosen, options: { ...solverOptions(), ...call.options }, doubts };
}
