// What each function returns.

import type { Complex, Flat, RealPart } from "../procrustes.js";
import type { Method, NewtonMethod, ProcrustesOptions, Progress } from "./options.js";

/**
 * - "optimal": proven to be within `tol` of the infimum, plus `slack` where that is not attained.
 * - "rounding-limited": converged, but float64 cannot show a gap as small as `tol`.
 * - "stationary": the gradient of a non-convex problem vanishes. A better answer may exist.
 * - "iteration-limit", "stopped": feasible but unfinished. Found only in a {@link ProcrustesError}.
 */
export type Status = "optimal" | "rounding-limited" | "stationary" | "iteration-limit" | "stopped";

/** What every solver returns. */
export interface Result<M = number[][] | Flat> {
  status: Status;
  /** The answer A, n×n. */
  matrix: M;
  /** The value of what the solver minimises, at `matrix`. */
  objective: number;
  /** No feasible matrix has a smaller objective. In total least squares, none of this rank. */
  lowerBound: number;
  iterations: number;
  /** Present if the options asked for it. */
  history?: Progress[];
}

/** Why an answer may be wrong, although it was found as asked. */
export interface Warning {
  code: WarningCode;
  /** Whole sentences, which count from 1. Options and functions stand in backquotes. */
  text: string;
  /** For "outliers", those measurements. */
  measurements?: number[];
  /** Absent if only a person can choose one. */
  remedy?: Remedy;
}

/** The manual's pages on estimation and on covariances explain each. */
export type WarningCode =
  | "uneven-rows" | "asymmetric-data" | "outliers" | "ill-determined" | "not-attained" | "noise-guessed" | "layout"
  | "asymmetric-matrix" | "one-triangle" | "percentages" | "covariance" | "variance-moved" | "singular";

/** A change that mends the cause of a warning. It has one of these keys. */
export interface Remedy {
  /** Options to add to the call. */
  options?: Pick<ProcrustesOptions, "noise" | "robust" | "offset" | "rankTol" | "ridge" | "measurements">;
  /** Another function to call on the same data. */
  solver?: "solveNonsymmetric" | "repairCovariance";
  /** A factor by which to multiply each of the n inputs. */
  scaleX?: number[];
  /** A factor by which to multiply the matrix. */
  scale?: number;
  /** Copy the filled triangle of the matrix to the other. */
  mirror?: true;
}

/** The method that ran. */
export type MethodUsed = Exclude<Method, "auto"> | "closed-form" | "interior-point" | "newton";

/** What every fit to measurements returns. */
export interface Estimate<M = number[][] | Flat> extends Result<M> {
  /** The sum of the squared residuals, with the weights, the noise and the ridge term, and without the outliers. */
  objective: number;
  /** The norm of those residuals over that of the outputs. */
  relativeError: number;
  /** The rank of A+Aᵀ. */
  rank: number;
  method: MethodUsed;
  /**
   * The reasons to doubt A. A status speaks only of the fit, so read these too.
   * A small solve with no more than the solver's own options looks for them when they are first read.
   */
  warnings: Warning[];
  /** The measurements that `robust` set aside. */
  outliers: number[];
  /** The standard deviations by which the errors were divided, if `noise` was set. */
  noise?: number[];
  /** With `errors`: the standard error of each entry of A, or Infinity where the data do not determine it. */
  errors?: RealPart<M>;
  /** With `residuals`: the root mean square of each measurement's residuals, in units of the noise if there is one. */
  measurementResiduals?: number[];
  /** With `dual`: the n×n multiplier Λ ⪰ 0. */
  dual?: M;
  /** With `basis`: θ. */
  parameters?: number[];
  /** With `basis` and `errors`: the standard errors of θ. */
  parameterErrors?: number[];
  /** With a structure, and in `fit`: the number of real parameters. */
  free?: number;
  /** How many of those the data leave open, within a trace or a ceiling. */
  undetermined?: number;
}

export interface ProcrustesResult<M = number[][] | Flat> extends Estimate<M> {
  /** False if no matrix reaches the infimum. A is then large in directions that X never probed. */
  attained: boolean;
  /** The numerical rank of X, which is n under a ridge. It is 0 from the interior-point method. */
  rankX: number;
  /** The ratio of the largest singular value of X to the least that counts, as the fit saw X. */
  conditionX: number;
  /** With `offset`: the constant of each output. */
  offset?: M extends Complex<unknown> ? Complex<number[]> : number[];
  /** With `residuals`: AX + offset − B, laid out as B is. */
  residuals?: M;
  /** With `residuals`: the root mean square of each output's residuals, without the outliers. */
  outputResiduals?: number[];
  /** With `nullBasis`: orthonormal columns that span the directions that X never probes. */
  nullBasis?: M;
}

export interface FitResult<M = number[][] | Flat> extends Estimate<M> {
  /** With `offset`: the constant. */
  offset?: number;
  /** With `residuals`: each prediction less its value in y. */
  residuals?: number[];
}

/** Each list has an entry for each problem, and each matrix a row. They are as in {@link FitResult}. */
export interface BatchResult<M = number[][] | Flat> {
  /** Row k holds the n² entries of problem k's A, row by row. */
  matrices: M;
  status: Status[];
  objective: number[];
  lowerBound: number[];
  iterations: number[];
  offset?: number[];
  outliers?: number[][];
  parameters?: RealPart<M>;
  errors?: RealPart<M>;
  parameterErrors?: RealPart<M>;
  residuals?: RealPart<M>;
  /** What holds for all the problems. They are not examined one by one. */
  warnings: Warning[];
}

export interface Verdict extends Pick<Estimate, "status" | "lowerBound" | "noise" | "outliers" | "warnings"> {
  /** Whether A is PSD, and has the symmetry and the structure asked for. */
  feasible: boolean;
  /** Words each part of the structure that A breaks. */
  violations: string[];
  /** The least eigenvalue of (A+Aᵀ)/2. */
  minEig: number;
  /** ‖A−Aᵀ‖/(2‖A‖). */
  asymmetry: number;
  /** The objective of A. */
  objective: number;
  /** That of the solver's own answer. */
  optimum: number;
  /** At most this part of the objective could be saved. An infeasible A can make it negative. */
  excess: number;
  /** The distance from A to the solver's own answer. */
  distance: number;
}

export interface SymmetricResult<M = number[][] | Flat> extends ProcrustesResult<M> {
  /** An n×rank matrix F with A = FFᵀ. */
  factor: M;
}

/** How well an answer A = YS²Yᵀ of one rank fits DA ≈ T. */
export interface Fit {
  status: Status;
  rank: number;
  /** E = ‖DYS − TYS⁻¹‖². */
  error: number;
  /** The least ‖[ΔD ΔT]‖ for which (D+ΔD)A = T+ΔT. */
  distance: number;
  /** ‖DA−T‖. */
  residual: number;
  /** The misfit plus a price for the rank. The least is taken. It is 0 unless it chose the rank. */
  score: number;
  iterations: number;
}

export interface TotalResult<M = number[][] | Flat> extends Result<M>, Fit {
  /** An n×rank matrix F with A = FFᵀ. */
  factor: M;
  /** Y, the orthonormal eigenvectors of A, n×rank. */
  vectors: M;
  /** The positive eigenvalues of A, descending. */
  values: number[];
  /** The norm of the gradient of E along the manifold, divided by ‖D‖‖T‖. */
  gradient: number;
  /** The numerical rank of T, which `rank` never exceeds. */
  rankT: number;
  method: NewtonMethod;
  /** The measure that A minimises at its rank. `status` and `gradient` speak of it, while `objective` is always E. */
  minimised: "distance" | "residual" | "error";
  /** True if that measure keeps falling as an eigenvalue of A grows. That eigenvalue is capped, and means nothing. */
  unbounded: boolean;
  /** One fit for each rank tried, ascending. Empty if the rank was given. One that could not win may be "stopped". */
  ranks: Fit[];
}

export interface FitCorrelationResult<M = number[][] | Flat> extends TotalResult<M> {
  /** The fit before its diagonal was scaled to 1. */
  unscaled: TotalResult<M>;
}

/** An entry that a repair changed, with row ≤ col. */
export interface Move {
  row: number;
  col: number;
  from: number;
  to: number;
}

/** What every repair returns. */
export interface Repair<M = number[][] | Flat> extends Result<M> {
  /** ‖A−C‖², with the weights. In `repairCovariance` it is of the correlations. */
  objective: number;
  /** ‖A−C‖, without them. */
  distance: number;
  /** That over ‖C‖. */
  relativeError: number;
  method: MethodUsed;
  /** Up to ten entries that moved most, largest first. Empty if C came back unchanged. */
  moved: Move[];
  /** The number of pairs of entries that C left free. */
  missing: number;
  /** The reasons to doubt that this repair is the one wanted. */
  warnings: Warning[];
  /** With `rank`: a matrix F with A = FFᵀ. */
  factor?: M;
}

export interface NearestResult<M = number[][] | Flat> extends Repair<M> {
  /** `change` is the size of a move over √|CᵢᵢCⱼⱼ|, and sets the order. `repairCovariance` gives the values as correlations. */
  moved: (Move & { change: number })[];
  /** The least eigenvalue of the matrix given, or in `repairCovariance` of its correlations. It is 0 if `shouldStop` ended the run. */
  minEigBefore: number;
  /** The same for A. */
  minEigAfter: number;
  /** With `basis`: θ. */
  parameters?: number[];
}

export interface CorrelationResult<M = number[][] | Flat> extends Repair<M> {
  /** True if C looks like a covariance matrix, which is for `repairCovariance`. */
  covariance: boolean;
  /** The largest |C[i][j] − C[j][i]|. The symmetric part of C is used. */
  asymmetry: number;
}
