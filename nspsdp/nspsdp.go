// Package nspsdp solves the non-symmetric positive semidefinite Procrustes problem
//
//	minimise ‖AX − B‖²  over A with A + Aᵀ ⪰ 0 (or A + A* ⪰ 0)
//
// where X and B are n×m, with one measurement a column. Every answer comes with
// a proven lower bound on the minimum.
//
// The minimum is always attained. If X has rank n the answer is unique.
// Otherwise it is the one that is skew in the directions that X never probes,
// whose entries have an ordinary size, or with MinNorm the one of least norm.
//
// Bad input gives a nil result and an error that names the cause. A run that a
// limit or the context cuts short gives its best feasible result and an error.
// Inputs are never changed.
package nspsdp

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/cone"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// Solve returns the matrix A that minimises ‖AX−B‖ and has A+Aᵀ PSD, to
// rounding. opts may be nil.
func Solve(ctx context.Context, x, b *mat.Dense, opts *procrustes.Options) (*procrustes.Result, error) {
	return engine.Detach(engine.Once().Solve(ctx, new(cone.Nonsymmetric), x, b, opts))
}

// SolveComplex is [Solve] for complex data: A+A* is PSD.
func SolveComplex(ctx context.Context, x, b *mat.Complex, opts *procrustes.Options) (*procrustes.ComplexResult, error) {
	return engine.DetachComplex(engine.Once().SolveComplex(ctx, new(cone.Nonsymmetric), x, b, opts))
}

// SolveStream is [Solve] for the measurements that acc has summarised.
func SolveStream(ctx context.Context, acc *stream.Accumulator, opts *procrustes.Options) (*procrustes.Result, error) {
	return engine.Detach(engine.Once().SolveStream(ctx, new(cone.Nonsymmetric), acc, opts))
}

// Check judges a matrix a that was made elsewhere: whether a+aᵀ is PSD, and how
// far it is from optimal. It solves the problem to find out, and returns that
// solve's error beside the verdict if it was cut short.
func Check(ctx context.Context, x, b, a *mat.Dense, opts *procrustes.Options) (*procrustes.Verdict, error) {
	return engine.Check(ctx, new(cone.Nonsymmetric), x, b, a, opts)
}

// CheckComplex is [Check] for complex data.
func CheckComplex(ctx context.Context, x, b, a *mat.Complex, opts *procrustes.Options) (*procrustes.Verdict, error) {
	return engine.CheckComplex(ctx, new(cone.Nonsymmetric), x, b, a, opts)
}

// Nearest projects the square matrix m onto the cone: it keeps the skew part,
// and raises the eigenvalues of the symmetric part to at least minEig ≥ 0. If
// minEig is positive, a Cholesky factorisation of that part succeeds.
func Nearest(m *mat.Dense, minEig float64) (*mat.Dense, error) {
	return engine.Nearest(m, minEig, true, 0)
}

// NearestComplex is [Nearest] for a complex matrix.
func NearestComplex(m *mat.Complex, minEig float64) (*mat.Complex, error) {
	return engine.NearestComplex(m, minEig, true, 0)
}
