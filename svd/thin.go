// Package svd computes the thin singular value decomposition of a real matrix,
// by one-sided Jacobi rotations.
//
// The backward error is a few units of rounding of ‖X‖. Small singular values
// are accurate relative to their own size wherever the scales of the rows or of
// the columns are what makes them small: for X = BD or X = DB with D diagonal,
// the relative error is of the order of κ(B)·2⁻⁵², whatever D is.
//
// A matrix whose rows or columns differ in scale is first reduced by a pivoted
// QR factorisation. Unless it is tiny, the eigenvectors of a Gram matrix then do
// most of the turning, and Jacobi's rotations polish the result.
package svd

import (
	"cmp"
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/householder"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/mat"
)

// topExponent is where the largest entry is scaled to: as high as sums of
// squares allow, to leave the most room for the squares of small values.
const topExponent = 470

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

	// The k rows of a wide X, or columns of a tall one, are its vectors. Of U
	// and V, long has as many rows as a vector has entries, and short has k.
	// Until the end both serve as workspace.
	short, long      mat.Dense
	wide, valuesOnly bool
	values           []float64

	// Row i of pairs ends as column i of short, then column i of long.
	pairs  gemm.Matrix
	tau    []float64
	pivots []int
	jacobi jacobi
}

// Memory returns an upper bound on the bytes that [Thin.Reserve] allocates.
func Memory(rows, cols int) int64 {
	k, length := max(min(rows, cols), 0), max(rows, cols, 0)
	words := float64(k)*(2*float64(k)+2*float64(length)+pairsPadding+6) +
		chunkWords(k, length) + householder.Words(k, k, length)
	own := gemm.Bytes(words, 11)
	return own + min(eig.Memory(k), math.MaxInt64-own)
}

// Reserve allocates memory, so that on one thread Factorize allocates nothing
// for a matrix of at most that many rows and columns. It discards the
// decomposition.
func (d *Thin) Reserve(rows, cols int) {
	k, length := max(min(rows, cols), 0), max(rows, cols, 0)
	d.resize(k, length)
	d.resize(0, 0)
	d.jacobi.reserve(k, length)
}

// pairsPadding bounds what is added to each row of pairs, to start the next on
// a cache line.
const pairsPadding = 7

func (d *Thin) resize(k, length int) {
	if rows, cols := d.long.Dims(); rows != length || cols != k {
		d.short.Reset(k, k)
		d.long.Reset(length, k)
	}
	stride := (k + length + pairsPadding) &^ pairsPadding
	d.pairs = gemm.ByRows(k, k+length, stride, gemm.Grow(d.pairs.Data, k*stride))
	d.values = gemm.Grow(d.values, k)
	d.tau = gemm.Grow(d.tau, 2*k)
	d.pivots = gemm.Grow(d.pivots, 2*k)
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
	d.valuesOnly = valuesOnly
	if x == &d.short || x == &d.long {
		x = x.Clone()
	}
	err := d.factorize(ctx, x)
	d.jacobi.work.Products.Context = nil
	if err != nil {
		d.resize(0, 0)
	}
	return err
}

func (d *Thin) factorize(ctx parallel.Context, x *mat.Dense) error {
	if x == nil {
		return fault.Matrix("X", x)
	}
	in := &input{vectors: *dense.View(x), largest: x.MaxAbs()}
	vectors := &in.vectors
	if vectors.Rows == 0 || vectors.Cols == 0 || !fault.Finite(in.largest) {
		return fault.Matrix("X", x)
	}
	if d.wide = vectors.Rows <= vectors.Cols; !d.wide {
		*vectors = *vectors.Transposed()
	}
	k, length := vectors.Rows, vectors.Cols
	limits, err := parallel.Start(ctx, d.Threads, float64(k)*float64(k)*float64(length))
	if err != nil {
		return err
	}
	d.jacobi.work.Products.Limits = limits
	d.resize(k, length)
	_, exponent := math.Frexp(in.largest)
	in.shift = topExponent - exponent
	err = d.decompose(in)
	if err := cmp.Or(limits.Err(), err); err != nil {
		return err
	}
	if scaleByPower(d.values, -in.shift); !fault.Finite(d.values[0]) {
		return fault.New("the largest singular value of X is too large for float64", mat.ErrRange)
	}
	if d.valuesOnly {
		d.short.Reset(0, 0)
		d.long.Reset(0, 0)
		return nil
	}
	gemm.Copy(dense.View(&d.short), d.pairs.Block(0, 0, k, k).Transposed())
	gemm.Copy(dense.View(&d.long), d.pairs.Block(0, k, k, length).Transposed())
	return nil
}

// Values returns the k singular values, in descending order. Like U and V, they
// belong to d, and are valid until the next Factorize.
func (d *Thin) Values() []float64 { return d.values }

// U returns the rows×k matrix of left singular vectors.
func (d *Thin) U() *mat.Dense {
	if d.wide {
		return &d.short
	}
	return &d.long
}

// V returns the cols×k matrix of right singular vectors.
func (d *Thin) V() *mat.Dense {
	if d.wide {
		return &d.long
	}
	return &d.short
}

// scaleByPower multiplies x by 2^shift, which need not be in range itself.
func scaleByPower(x []float64, shift int) {
	for shift != 0 {
		step := max(-1000, min(shift, 1000))
		asm.Scale(dense.Power(step), x)
		shift -= step
	}
}
