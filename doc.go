// Package procrustes holds the words that the solvers share: [Options],
// [Result], [Status], [Method] and the errors.
//
// The module solves least squares over positive semidefinite (PSD) matrices, in
// pure Go with no dependencies. Choose a package by the problem:
//
//	estimate from real measurements to a matrix, with warnings and error bars
//	psdp     minimise ‖AX−B‖ over symmetric or Hermitian A ⪰ 0
//	nspsdp   minimise ‖AX−B‖ over A with A+Aᵀ ⪰ 0
//	lmils    a known structure, or measurements such as vᵀAv
//	psdtls   fit DA ≈ T with errors in both D and T, at a given or chosen rank
//	corr     the nearest correlation matrix
//
// Package stream summarises measurements as they arrive, mat holds the matrices,
// and matio reads and writes them. Packages eig, svd and asm are the linear
// algebra beneath. Every norm is the Frobenius norm.
//
// The solvers agree on these rules:
//
//   - Nil options mean the defaults, and inputs are never changed.
//   - Bad input gives a nil result, and an error that names the cause.
//   - A run that a limit or the context cuts short gives its best feasible
//     result and an error.
//   - The status is [Optimal] only where a lower bound proves it.
//   - The same input on the same kernel gives the same bits, on any number of
//     threads.
package procrustes
