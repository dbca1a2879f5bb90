// Package corr finds the nearest correlation matrix:
//
//	minimise Σ Wᵢⱼ (Aᵢⱼ − Cᵢⱼ)²  over symmetric A ⪰ MinEig·I with a unit diagonal,
//
// optionally with some entries fixed. The problem is convex, and each answer
// comes with a proven lower bound. With a bound on the rank it is not, and the
// answer is a stationary point, with its loadings.
//
// Every matrix returned is feasible, at an iteration limit too. It is symmetric
// bit for bit, its diagonal is exactly 1, its fixed entries are exactly those of
// C, and its eigenvalues are at least MinEig to within about 1e-14‖A‖. Norms are
// Frobenius.
package corr
