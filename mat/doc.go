// Package mat provides dense real and complex matrices, their products, and
// the Cholesky and QR factorisations.
//
// Matrices are stored by rows. Like a slice, a matrix panics on a wrong index,
// and an operation panics on shapes that do not agree. What is wrong with the
// data, such as a NaN given to a factorisation, is an error.
//
// Large products use several threads, and give the same bits for any number of
// them. A [Multiplier], [Cholesky] or [QR] has a limit on its threads, keeps its
// memory between calls, and must not be used by two goroutines at once.
package mat
