// The options of each function, and the accumulator.

import type { AnyMatrix, Matrix } from "../procrustes.js";
import type { ProcrustesResult, SymmetricResult } from "./results.js";

/** The options of every solver. One that is absent or undefined has its default. */
export interface RunOptions {
  /** Bounds the relative gap between the objective and the lower bound. The default is 1e-10. */
  tol?: number;
  /** Bounds the iterations. The default is 10000, with a structure or in `fit` 200, and in total least squares 1000 for each start. */
  maxIter?: number;
  /** Called for the starting point and after each iteration. What it throws ends the run, and is rethrown. */
  onProgress?: (progress: Progress) => void;
  /** Asked at least once an iteration. True ends the run with the code "stopped". */
  shouldStop?: () => boolean;
  /** Records what onProgress receives in the result's `history`. */
  history?: boolean;
  /** The most threads to use. WebAssembly has one, so every value gives the same. */
  threads?: number;
}

export interface Progress {
  /** 0 for the starting point. */
  iteration: number;
  /** That of the current iterate. It need not fall at each step. */
  objective: number;
  /** The best bound so far. */
  lowerBound: number;
}

export type Method = "auto" | "admm" | "rescaled-fgm" | "an-fgm" | "fgm" | "gradient" | "partan" | "spg";

/** What is known about A besides that it is PSD. Any of these may be combined. */
export interface StructureOptions {
  /** A floor on the eigenvalues of (A+Aᵀ)/2. */
  minEig?: number;
  /** A ceiling on them. */
  maxEig?: number;
  /** The trace of A. */
  trace?: number;
  /** n×n. A number is an entry of A, and NaN leaves the entry free. For a symmetric A, one of the two places is enough. */
  known?: AnyMatrix;
  /** n×n. A is zero where this is zero. */
  pattern?: Matrix;
  /** A is zero where |i−j| > band, so 0 makes it diagonal. */
  band?: number;
  /** A is constant along each diagonal. */
  toeplitz?: boolean;
  /** A = Σ θₖ·basis[k], for real θ. */
  basis?: readonly AnyMatrix[];
  /** A matrix N of n rows for which AN = 0, such as rigid-body modes. */
  nullVectors?: AnyMatrix;
  /** Adds ridge·‖A−prior‖² to the objective. If it is positive, the answer is unique and bounded. */
  ridge?: number;
  /** The matrix that `ridge` pulls A towards. The default is zero. */
  prior?: AnyMatrix;
}

/** The options of every fit to measurements. */
export interface MeasurementOptions extends RunOptions, StructureOptions {
  /** Whether each column of X and B, or of V, is one measurement, as by default, or each row. */
  measurements?: "columns" | "rows";
  /** One non-negative weight for each measurement, which multiplies its squared error. */
  weights?: ArrayLike<number>;
  /** Also fits a constant for each output. */
  offset?: boolean;
  /** Finds the measurements with a gross error, and sets them aside. */
  robust?: boolean;
  /** Asks for the standard error of each entry of A. */
  errors?: boolean;
  /** Asks for the residuals. */
  residuals?: boolean;
  /** Asks for the multiplier behind the lower bound. */
  dual?: boolean;
  /** The number by which a warning's text calls each measurement. The default is 1, 2, 3 and so on. */
  numbers?: ArrayLike<number>;
}

export interface ProcrustesOptions extends MeasurementOptions {
  /** Each output's standard deviation, by which its error is divided. "auto" estimates them. */
  noise?: ArrayLike<number> | "auto";
  /** Asks for a basis of the directions that X never probes. */
  nullBasis?: boolean;
  /** What a warning's text calls each of the n inputs. */
  inputNames?: readonly string[];
  /** What it calls each output. */
  outputNames?: readonly string[];
  /** Singular values of X up to rankTol·σ₁ count as noise. The default is max(n,m)·2⁻⁵². */
  rankTol?: number;
  /** The algorithm. The default is "auto". */
  method?: Method;
  /** The starting point. By default it is the method's own. */
  init?: "zero" | "unconstrained" | "diagonal" | "identity" | "recursive";
  /** An n×n starting point, in place of `init`. It need not be feasible. */
  start?: AnyMatrix;
  /** The parameters and stopping rules of the gradient methods. */
  paper?: PaperOptions;
}

export interface SymmetricOptions extends ProcrustesOptions {
  /** How far the objective may lie above an infimum that is not attained, relatively. The default is 1e-6. */
  slack?: number;
  /** The highest rank that A may have. */
  rank?: number;
}

export interface NonsymmetricOptions extends ProcrustesOptions {
  /** Asks for the solution of least norm where X is rank deficient. */
  minNorm?: boolean;
}

export interface CheckOptions extends Omit<ProcrustesOptions, "errors" | "residuals" | "dual" | "nullBasis" | "history"> {
  /** Judges by the problem of `solveNonsymmetric`. */
  nonsymmetric?: boolean;
}

export interface FitOptions extends MeasurementOptions {
  /** Each measurement's standard deviation. */
  noise?: ArrayLike<number>;
  /** Makes a real 3×3 A the inertia tensor of a rigid body: tr(A)/2·I − A is PSD too. */
  inertia?: boolean;
}

export interface DesignOptions<M extends AnyMatrix = AnyMatrix> extends Omit<FitOptions, "measurements"> {
  /** One n×n matrix for each column of D. */
  basis: readonly M[];
  /** Asks only that A+Aᵀ be PSD. */
  nonsymmetric?: boolean;
}

/** The options that have a meaning for many problems at once. */
export type Batched<Options> = Omit<Options, "dual" | "history" | "onProgress">;

/** A run that a step rule ends short of `tol` has the code "stopped". */
export interface PaperOptions {
  /** Stops when ‖Aₖ−Aₖ₋₁‖ ≤ stepTol. Off by default. */
  stepTol?: number;
  /** Stops when ‖Aₖ−Aₖ₋₁‖ < relStepTol·‖A₁−A₀‖. Off by default. */
  relStepTol?: number;
  /** FGM's first momentum parameter. The default is 0.1. */
  alpha?: number;
  /** SPG's first step length. The default is 1e-3. */
  tau?: number;
  /** SPG's factor of sufficient decrease. The default is 1e-4. */
  sigma?: number;
  /** SPG's backtracking factor. The default is 0.2. */
  eta?: number;
  /** The memory of SPG's line search. The default is 0.85. */
  gamma?: number;
}

/** Solves the Newton equation: conjugate gradients, GMRES, or the explicit system of r(n−r) ≤ 2500 unknowns. */
export type NewtonMethod = "cg" | "gmres" | "explicit";

export interface RankOptions extends RunOptions {
  /** The rank of A. With `by` "distance" or "residual" it is the highest rank. By default the rank of least `score` is taken. */
  rank?: number;
  /** The measure to minimise. The default is "distance", or E if `rank` is given. "error" always favours rank 1. */
  by?: "distance" | "residual" | "error";
  /** The default is "cg". */
  method?: NewtonMethod;
}

export interface TotalOptions extends RankOptions {
  /** In place of `rank`: takes the least rank whose measure `by` is at most this. */
  maxError?: number;
}

export interface FitCorrelationOptions extends RankOptions {
  /** P, m×n. Give both p and q, or neither. */
  p?: Matrix;
  /** Q, m×n. */
  q?: Matrix;
}

export interface RepairOptions extends RunOptions {
  /** A non-negative weight for the squared error of each entry. */
  weights?: Matrix;
  /** A mask of 0 and 1, in which 1 marks an entry that must not move. */
  fixed?: Matrix;
  /** A floor on the eigenvalues of the answer. */
  minEig?: number;
  /** Lets NaN mark an entry of a real matrix as missing, which leaves it free. Otherwise NaN is an error. */
  missing?: boolean;
  /** What a warning's text calls each variable. */
  names?: readonly string[];
}

export interface CorrelationOptions extends RepairOptions {
  /** The highest rank that the answer may have. */
  rank?: number;
}

export interface NearestOptions extends RepairOptions, StructureOptions {
  /** As in {@link FitOptions}. */
  inertia?: boolean;
  /** Asks only that A+Aᵀ be PSD. */
  nonsymmetric?: boolean;
}

export interface AccumulatorOptions {
  /** Each new measurement multiplies the weight of the earlier ones by this. The default is 1, which keeps them all. */
  forget?: number;
  /** Forgets only along each new input, so that a load that is held still erases nothing else. */
  directional?: boolean;
}

export type BlockOptions = Pick<MeasurementOptions, "measurements">;

/** A summary of measurements, in memory that does not grow with their number. A method that throws has changed nothing. */
export interface Accumulator {
  /** Takes one measurement: n inputs and n outputs. */
  add(x: ArrayLike<number>, b: ArrayLike<number>): void;
  /** Takes the measurements in X and B, first to last. */
  addBlock(X: Matrix, B: Matrix, options?: BlockOptions): void;
  /** Takes the measurements that a state stands for, with no forgetting on either side. */
  merge(state: AccumulatorState): void;
  /** Forgets every measurement. */
  reset(): void;
  /** Returns the number of measurements, each counted by its current weight. */
  count(): number;
  /** Returns all that the accumulator knows, as plain data for JSON or for another accumulator. */
  state(): AccumulatorState<number[][]>;
  /** `solve` for the measurements so far. */
  solve(options?: Summarised<SymmetricOptions>): SymmetricResult<number[][]>;
  /** `solveNonsymmetric` for the measurements so far. */
  solveNonsymmetric(options?: Summarised<NonsymmetricOptions>): ProcrustesResult<number[][]>;
}

/** The options that do not need the single measurements. */
export type Summarised<Options> = Omit<Options, "measurements" | "weights" | "robust" | "residuals" | "numbers">;

/** Go's stream.State. Without `pooled`, X and B are the pair that Go's Export gives. */
export interface AccumulatorState<M = Matrix> {
  /** A few inputs, one a column, that are equivalent to all those measured. */
  X: M;
  /** Their outputs. */
  B: M;
  count: number;
  /** Stands for a row of ones below X. An offset needs it. */
  constant?: number[];
  /** True if the outputs' residuals are known only together. */
  pooled?: boolean;
}
