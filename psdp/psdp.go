// Package psdp solves the positive semidefinite Procrustes problem
//
//	minimise ‖AX − B‖²  over symmetric (or Hermitian) A ⪰ 0
//
// where X and B are n×m, with one measurement a column. Every answer comes with
// a proven lower bound on the infimum.
//
// If X has rank n the answer is unique. Otherwise it is the one of least rank
// and norm, and [NullBasis] gives the rest. With noisy data the infimum is then
// usually not attained: see [procrustes.Report].
//
// Bad input gives a nil result and an error that names the cause. A run that a
// limit or the context cuts short gives its best feasible result and an error.
// Inputs are never changed.
package psdp

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/cone"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// Solve returns the symmetric PSD matrix A that minimises ‖AX−B‖. A is symmetric
// bit for bit, and PSD to rounding. opts may be nil.
func Solve(ctx context.Context, x, b *mat.Dense, opts *procrustes.Options) (*procrustes.Result, error) {
	return engine.Detach(engine.Once().Solve(ctx, new(cone.Symmetric), x, b, opts))
}

// SolveComplex is [Solve] for complex data: A is Hermitian.
func SolveComplex(ctx context.Context, x, b *mat.Complex, opts *procrustes.Options) (*procrustes.ComplexResult, error) {
	return engine.DetachComplex(engine.Once().SolveComplex(ctx, new(cone.Symmetric), x, b, opts))
}

// SolveStream is [Solve] for the measurements that acc has summarised.
func SolveStream(ctx context.Context, acc *stream.Accumulator, opts *procrustes.Options) (*procrustes.Result, error) {
	return engine.Detach(engine.Once().SolveStream(ctx, new(cone.Symmetric), acc, opts))
}

// Check judges a matrix a that was made elsewhere: whether it is symmetric and
// PSD, and how far it is from optimal. It solves the problem to find out, and
// returns that solve's error beside the verdict if it was cut short.
func Check(ctx context.Context, x, b, a *mat.Dense, opts *procrustes.Options) (*procrustes.Verdict, error) {
	return engine.Check(ctx, new(cone.Symmetric), x, b, a, opts)
}

// CheckComplex is [Check] for complex data.
func CheckComplex(ctx context.Context, x, b, a *mat.Complex, opts *procrustes.Options) (*procrustes.Verdict, error) {
	return engine.CheckComplex(ctx, new(cone.Symmetric), x, b, a, opts)
}

// Nearest returns the symmetric matrix nearest to the square matrix m, in the
// Frobenius norm, whose eigenvalues are at least minEig ≥ 0. If minEig is
// positive, a Cholesky factorisation of it succeeds. A matrix that already meets
// this comes back unchanged, however much its scales differ.
func Nearest(m *mat.Dense, minEig float64) (*mat.Dense, error) {
	return engine.Nearest(m, minEig, false, 0)
}

// NearestComplex is [Nearest] for a complex matrix: the result is Hermitian.
func NearestComplex(m *mat.Complex, minEig float64) (*mat.Complex, error) {
	return engine.NearestComplex(m, minEig, false, 0)
}

// NullBasis returns an orthonormal basis N, n×(n−RankX), of the directions that
// X never probes. Where the infimum is attained, the solutions are exactly
// A + NKNᵀ for K ⪰ 0, with A from [Solve] (Gillis and Sharma, theorem 3.1). Of
// opts, only Weights, Ridge, RankTol and Threads matter.
func NullBasis(x *mat.Dense, opts *procrustes.Options) (*mat.Dense, error) {
	return engine.NullBasis(x, opts)
}

// NullBasisComplex is [NullBasis] for complex data, where the solutions are
// A + NKN*.
func NullBasisComplex(x *mat.Complex, opts *procrustes.Options) (*mat.Complex, error) {
	return engine.NullBasisComplex(x, opts)
}
