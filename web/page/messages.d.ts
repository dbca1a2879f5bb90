// What the page and its two workers send each other.

import type * as api from "../lib/procrustes.js";
import type { ErrorCode, Flat, Progress } from "../lib/procrustes.js";

/** The fields of matio.Options. "" and 0 leave the choice to the reader. */
export type ReadOptions = Record<"delimiter" | "decimal" | "header" | "labels" | "summary" | "triangle" | "triplets" | "dropGaps", string> & {
  skip: number;
};

export interface ReadRequest extends ReadOptions {
  bytes: Uint8Array;
  maxBytes: number;
  /** The variable to read, if the file has it. */
  variable: string;
  /** A matio.Kind, or "table" to list the columns. */
  kind: "measurements" | "covariance" | "correlation" | "table";
  /** In place of a kind: lists of columns, each of which gives a table. */
  lists?: string[];
}

/** A remark of the reader, with the fields of matio.Options that bear on it. */
export interface Note {
  text: string;
  options: string[];
}

/** A matio.Column. */
export interface Column {
  name: string;
  numeric: boolean;
  index: boolean;
}

export interface Names {
  rowNames: string[];
  columnNames: string[];
}

export interface Table extends Names {
  matrix: Flat;
}

export interface ReadTable extends Table {
  notes: Note[];
  /** The rows that were left out for a gap. */
  dropped: number[];
}

export type Reading = { names?: string[]; variable?: string; columns?: Column[] } & (
  | { tables: ReadTable[]; problem?: undefined }
  | { problem: Note }
);

export type WriteRequest = Table;
export type Writing = { bytes: Uint8Array<ArrayBuffer>; problem?: undefined } | { problem: Note };

export type Solver = "solve" | "solveNonsymmetric" | "fit" | "nearest" | "repairCovariance" | "nearestCorrelation";
export type Options = api.SymmetricOptions & Pick<api.NearestOptions, "inertia" | "missing" | "names">;

/** One call of the module. */
export interface Job {
  solver: Solver;
  /** The last is what A is fitted to. */
  args: (Flat | Float64Array)[];
  options: Options;
  /** Those of A. */
  names: Names;
  /** The reader's doubts about the data. */
  doubts: Note[];
  /** The factors by which the page multiplied the data, if any. */
  factors?: number[];
}

/** The result of any of the solvers. */
export type Result = Pick<api.Estimate<Flat>, "status" | "matrix" | "objective" | "lowerBound" | "iterations" | "history" | "method" | "relativeError" | "warnings"> &
  Partial<Omit<api.ProcrustesResult<Flat> & api.Repair<Flat>, "offset" | "residuals">> &
  Partial<Pick<api.NearestResult, "minEigBefore" | "minEigAfter">> & { offset?: number | number[]; residuals?: Flat | number[] };

export interface Answer {
  result: Result;
  /** Ascending. For a covariance, those of its correlations. */
  eigenvalues: number[];
  history: Progress[];
  seconds: number;
  /** Whether the user asked the run to stop. */
  cancelled: boolean;
}

export type SolverMessage =
  | { kind: "progress"; progress: Progress }
  | { kind: "answer"; answer: Answer }
  | { kind: "failure"; code: ErrorCode; message: string };
