// Package estimate goes from real measurements to a matrix that can be trusted.
//
// The solvers in psdp and nspsdp minimise ‖AX−B‖ and prove it. That says nothing
// of whether the data deserve the fit. This package chooses the solver, and adds
// what measurements need: a noise level for each output, an offset, the search for
// bad measurements, residuals, standard errors, and a [Warning] wherever an optimal
// answer is likely to be physically wrong.
//
//   - [Solve], [SolveStream] and [Check] are for AX ≈ B, one measurement a column.
//   - [Fit] and [FitDesign] are for measurements that are one number each, and
//     [FitBatch] and [FitDesignBatch] for many such problems.
//   - [Nearest], [Covariance] and [Correlation] repair a given matrix.
//
// As in the solvers, bad input gives a nil result and an error that names the
// cause, and a run that is cut short gives its best result and an error. Inputs are
// never changed.
package estimate
