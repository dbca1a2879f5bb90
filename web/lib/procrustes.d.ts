/**
 * Least squares over positive semidefinite (PSD) matrices, in WebAssembly.
 * Norms are Frobenius, and indices count from 0.
 *
 * @example
 * const { solve } = await load();
 * const { matrix, status } = solve([[1, 0], [0, 1]], [[2, 1], [1, -3]]);
 * @module
 */

import type { Accumulator, AccumulatorOptions, Batched, CheckOptions, CorrelationOptions, DesignOptions, FitCorrelationOptions, FitOptions, NearestOptions, NonsymmetricOptions, SymmetricOptions, TotalOptions } from "./types/options.js";
import type { BatchResult, CorrelationResult, FitCorrelationResult, FitResult, NearestResult, ProcrustesResult, Result, SymmetricResult, TotalResult, Verdict } from "./types/results.js";

export * from "./types/options.js";
export * from "./types/results.js";

/** Compiles and starts the solvers. Call it once, and keep what it returns. */
export function load(options?: LoadOptions): Promise<Solvers>;

export interface LoadOptions {
  /** Where procrustes.wasm is. By default it lies beside this module. */
  wasm?: WasmSource;
  /** The bytes that one solve's workspace, or one input, may take. The default is 2³⁰. */
  maxMemory?: number;
}

/** A URL, a path under Node, the file's bytes, or a compiled module. */
export type WasmSource = string | { readonly href: string } | ArrayBuffer | Uint8Array | WebAssembly.Module;

declare global {
  // Lets these declarations stand without the DOM library.
  namespace WebAssembly {
    interface Module {}
  }
}

/**
 * Each function runs to its end on the calling thread, changes no input, and
 * needs no `this`. It returns only an answer that converged, and otherwise
 * throws a {@link ProcrustesError}.
 */
export interface Solvers {
  /** The kernels that this build computes with: WebAssembly's vector instructions, or plain Go. */
  readonly kernel: "simd128" | "go";
  /** Minimises ‖AX−B‖ over symmetric PSD A. X and B are n×m, and A is n×n. */
  solve<M extends AnyMatrix>(X: M, B: AnyMatrix, options?: SymmetricOptions): SymmetricResult<Like<M>>;
  /** Minimises ‖AX−B‖ over the A for which A+Aᵀ is PSD. */
  solveNonsymmetric<M extends AnyMatrix>(X: M, B: AnyMatrix, options?: NonsymmetricOptions): ProcrustesResult<Like<M>>;
  /** Judges a matrix A that was made elsewhere, by the problem that `solve` would solve. */
  check(X: AnyMatrix, B: AnyMatrix, A: AnyMatrix, options?: CheckOptions): Verdict;
  /** Returns an empty summary of real measurements of n values each, which takes them as they arrive. */
  accumulator(n: number, options?: AccumulatorOptions): Accumulator;
  /** Minimises Σ (vₖᵀAvₖ − yₖ)² over symmetric PSD A, for the m columns vₖ of V. */
  fit<M extends AnyMatrix>(V: M, y: ArrayLike<number>, options?: FitOptions): FitResult<Like<M>> & { factor: Like<M> };
  /** `fit` for each row of Y. The rows share their work. */
  fitBatch<M extends AnyMatrix>(V: M, Y: Matrix, options?: Batched<FitOptions>): BatchResult<Like<M>>;
  /** Minimises ‖Dθ−y‖ such that A = Σ θₖ·basis[k] is PSD. D has a row for each measurement. A takes the form of basis[0]. */
  fitDesign<M extends AnyMatrix>(D: Matrix, y: ArrayLike<number>, options: DesignOptions<M>): FitResult<Like<M>>;
  /** `fitDesign` for each row of Y. */
  fitDesignBatch<M extends AnyMatrix>(D: Matrix, Y: Matrix, options: Batched<DesignOptions<M>>): BatchResult<Like<M>>;
  /** Finds the PSD matrix nearest to the square matrix M. The largest entries decide, so for a covariance use `repairCovariance`. */
  nearest<M extends AnyMatrix>(M: M, options?: NearestOptions): NearestResult<Like<M>>;
  /** Makes the covariance matrix C positive definite, and keeps its variances. The options apply to its correlations. */
  repairCovariance<M extends Matrix>(C: M, options?: CorrelationOptions): NearestResult<Like<M>>;
  /** Fits a symmetric PSD A to DA ≈ T when both are noisy. D and T are m×n, with one measurement a row. */
  totalLeastSquares<M extends Matrix>(D: M, T: Matrix, options?: TotalOptions): TotalResult<Like<M>>;
  /** Finds the PSD matrix with a unit diagonal that is nearest to the square matrix C. */
  nearestCorrelation<M extends Matrix>(C: M, options?: CorrelationOptions): CorrelationResult<Like<M>>;
  /** Fits A ≈ C and PA ≈ Q by total least squares, and then scales A to a unit diagonal. */
  fitCorrelation<M extends Matrix>(C: M, options?: FitCorrelationOptions): FitCorrelationResult<Like<M>>;
  /** Returns the eigenvalues of (M+Mᵀ)/2, ascending. */
  eigenvalues(M: Matrix): number[];
}

/** A matrix in one array, row after row: entry (i, j) is `data[i * cols + j]`. */
export interface Flat<Data extends ArrayLike<number> = Float64Array> {
  rows: number;
  cols: number;
  data: Data;
}

/** An array of rows, or a flat matrix. Rows and data may be arrays or typed arrays. */
export type Matrix = readonly ArrayLike<number>[] | Readonly<Flat<ArrayLike<number>>>;

/** The real and imaginary parts of a matrix, of one shape. For complex data, read Hermitian for symmetric. */
export interface Complex<Part> {
  re: Part;
  im: Part;
}

/** A problem is complex if its first matrix is. Its other matrices may then be real or complex. */
export type AnyMatrix = Matrix | Complex<Matrix>;

/** A result's matrices take the form of the first argument. */
export type Like<M extends AnyMatrix> = M extends Complex<infer Part> ? Complex<LikeReal<Part>> : LikeReal<M>;
type LikeReal<M> = M extends readonly unknown[] ? number[][] : Flat;

/** The form of a matrix that is real whatever the data. */
export type RealPart<M> = M extends Complex<infer Part> ? Part : M;

export type ErrorCode =
  /** A matrix, a row or an entry is of the wrong type. */
  | "type"
  /** A matrix is empty, ragged, or does not fit another. */
  | "shape"
  /** An entry is NaN or infinite. */
  | "not-finite"
  /** An option is unknown or makes no sense. */
  | "option"
  /** The answer is outside the range of float64. */
  | "range"
  /** D vanishes in a direction where T does not. */
  | "deficient"
  /** No matrix meets the constraints. Under `maxError`, `result` is the closest. */
  | "infeasible"
  /** The fixed entries lie so near the edge of what is possible that neither a matrix nor a proof was found. */
  | "undecided"
  /** The measurements leave some of a structure's parameters open. `ridge` settles them. */
  | "undetermined"
  /** `maxIter` ended the run. `result` is the best so far. */
  | "iteration-limit"
  /** `shouldStop` or a step rule ended the run. `result` is the best so far, unless nothing feasible was known yet. */
  | "stopped"
  /** The problem needs more than `maxMemory`, or than WebAssembly can give. */
  | "too-large"
  /** The .wasm file could not be fetched, compiled or started. */
  | "load"
  /** A fault in the library. */
  | "internal";

/** What the module throws. The message names the cause and the place, and the solvers stay usable. */
export class ProcrustesError extends Error {
  private constructor();
  readonly code: ErrorCode;
  /** The best feasible answer, of the type that the call would have returned, if there is one. */
  readonly result: Result | undefined;
  /** The same for a batch. Its `status` says which problems are unfinished. */
  readonly batch: BatchResult | undefined;
}
