// Package svd computes the thin singular value decomposition of a real matrix,
// by one-sided Jacobi rotations.
//
// The backward error is a few units of rounding of ‖X‖. Small singular values
// are accurate relative to their own size wherever the scales of the rows or of
// the columns are what makes them small: for X = BD or X = DB with D diagonal,
// the relative error is of the order of κ(B)·2⁻⁵², whatever D is.
package svd

import (
	"github.com/procrustes/procrustes/internal/jacobi"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Thin is the decomposition X = UΣVᵀ of a rows×cols matrix, where with
// k = min(rows, cols), Σ is k×k and diagonal, and U and V have k orthonormal
// columns even if X has lower rank.
//
// The zero value is ready to use. A Thin keeps its memory between calls, and
// must not be used by two goroutines at once.
type Thin struct {
	// Threads is the most threads to use. 0 means GOMAXPROCS. The result does
	// not depend on it.
	Threads int

	svd     jacobi.SVD
	scratch space.Scratch
}

// Memory returns an upper bound on the bytes that [Thin.Reserve] allocates.
func Memory(rows, cols int) int64 {
	var p space.Plan
	new(jacobi.SVD).Plan(&p, max(rows, 0), max(cols, 0))
	const page = 8192 // the most by which the allocator rounds the pool up
	p.Add(min(p.Bytes()/16, page))
	return p.Bytes()
}

// Reserve allocates memory, so that on one thread Factorize allocates nothing
// for a matrix of at most that many rows and columns. It discards the
// decomposition.
func (d *Thin) Reserve(rows, cols int) {
	p := space.Plan{Reserve: true}
	d.svd.Plan(&p, max(rows, 0), max(cols, 0))
	d.scratch.Reserve(&p)
}

// Factorize computes the decomposition of x, which it leaves unchanged. The
// result depends on x alone. Singular values below about 1e-280 times the
// largest may come out as zero. x may be d's own U or V, but not a view of one.
//
// The error matches [mat.ErrShape] if x is nil or empty, [mat.ErrNotFinite] for
// a NaN or an infinity, [mat.ErrRange] if the largest singular value overflows,
// and [mat.ErrNoConvergence] at the bound on sweeps. After an error, the factors
// are empty.
func (d *Thin) Factorize(x *mat.Dense) error { return d.FactorizeContext(nil, x) }

// FactorizeContext is Factorize, except that it gives up soon after ctx is
// cancelled, and returns ctx's error. ctx is a context.Context, or nil.
func (d *Thin) FactorizeContext(ctx interface{ Err() error }, x *mat.Dense) error {
	return d.run(ctx, x, false)
}

// FactorizeValues is Factorize for the singular values alone, which is faster.
// They are as accurate, but may differ from Factorize's by rounding. U and V are
// empty afterwards.
func (d *Thin) FactorizeValues(x *mat.Dense) error { return d.run(nil, x, true) }

func (d *Thin) run(ctx parallel.Context, x *mat.Dense, valuesOnly bool) error {
	if x == d.U() || x == d.V() {
		x = x.Clone()
	}
	return d.svd.Factorize(parallel.Limits{Threads: d.Threads, Context: ctx}, x, valuesOnly, &d.scratch)
}

// Values returns the k singular values, in descending order. Like U and V, they
// belong to d, and are valid until the next Factorize.
func (d *Thin) Values() []float64 { return d.svd.Values() }

// U returns the rows×k matrix of left singular vectors.
func (d *Thin) U() *mat.Dense { return d.svd.U() }

// V returns the cols×k matrix of right singular vectors.
func (d *Thin) V() *mat.Dense { return d.svd.V() }
