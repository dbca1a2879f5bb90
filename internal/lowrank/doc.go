// Package lowrank minimises over positive semidefinite matrices of bounded rank.
//
// There is one optimiser, [Newton], which takes Newton's steps in a trust region
// on any [Objective]. Three objectives use it: the paper's error E in package
// psdtls; the residual and the distance of a fit, in [Fitter]; and the distance
// between correlation matrices, in [Sphere]. None is convex, so an answer is
// a stationary point, unless it meets a lower bound.
//
// [Solve] and [SolveComplex] are psdp's problem with a bound on the rank.
package lowrank
