// Package jacobi computes the thin singular value decomposition by one-sided
// Jacobi rotations, in scratch memory that a solver can share with its other
// stages. Package svd is its public face, and says how accurate it is.
//
// A matrix whose rows or columns differ in scale is first reduced by a pivoted
// QR factorisation. Unless it is tiny, the eigenvectors of a Gram matrix then do
// most of the turning, and Jacobi's rotations polish the result.
package jacobi

import (
	"cmp"
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/householder"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// topExponent is where the largest entry is scaled to: as high as sums of
// squares allow, to leave the most room for the squares of small values.
const topExponent = 470

// SVD is the decomposition X = UΣVᵀ. It keeps its memory between calls.
type SVD struct {
	// The k rows of a wide X, or columns of a tall one, are its vectors. Of U
	// and V, long has as many rows as a vector has entries, and short has k.
	// Until the end both serve as workspace.
	short, long      mat.Dense
	wide, valuesOnly bool
	values           []float64

	// Row i of pairs ends as column i of short, then column i of long.
	pairs   gemm.Matrix
	tau     []float64
	pivots  []int
	sweeper sweeper
}

// Plan plans matrices of at most that many rows and columns.
func (d *SVD) Plan(p *space.Plan, rows, cols int) {
	k, length := min(rows, cols), max(rows, cols)
	words := float64(k)*(float64(k)+float64(length)+6) + householder.Words(k, k, length)
	if p.Add(gemm.Bytes(words, 9)) {
		d.resize(k, length)
		d.resize(0, 0)
		d.sweeper.partners = gemm.Grow(d.sweeper.partners, k)
		d.sweeper.work.Reserve(k, k, length)
	}
	p.Scratch(0, k, PoolWords(k, length))
}

// pairsPadding bounds what is added to each row of pairs, to start the next on
// a cache line.
const pairsPadding = 7

// PoolWords returns what k vectors of that length take from the pool.
func PoolWords(k, length int) float64 {
	return float64(k)*(float64(k)+float64(length)+pairsPadding) + chunkWords(k, length)
}

func (d *SVD) resize(k, length int) {
	dense.Resize(&d.short, k, k)
	dense.Resize(&d.long, length, k)
	d.values = gemm.Grow(d.values, k)
	d.tau = gemm.Grow(d.tau, 2*k)
	d.pivots = gemm.Grow(d.pivots, 2*k)
}

// borrow takes the working arrays from s.
func (d *SVD) borrow(k, length int, s *space.Scratch) {
	s.Pool.Begin(int(PoolWords(k, length)))
	stride := (k + length + pairsPadding) &^ pairsPadding
	d.pairs = gemm.ByRows(k, k+length, stride, s.Pool.Floats(k*stride))
	d.sweeper.chunk, d.sweeper.eig = s.Pool.Floats(int(chunkWords(k, length))), &s.Eig
}

// Factorize computes the decomposition of x within the limits, or only the values.
// x must not be part of d or s. The errors are those of svd.Thin.
func (d *SVD) Factorize(limits parallel.Limits, x *mat.Dense, valuesOnly bool, s *space.Scratch) error {
	d.valuesOnly = valuesOnly
	err := d.factorize(limits, x, s)
	d.sweeper.work.Products.Context = nil
	if err != nil {
		d.resize(0, 0)
	}
	return err
}

func (d *SVD) factorize(limits parallel.Limits, x *mat.Dense, s *space.Scratch) error {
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
	limits, err := parallel.Start(limits.Context, limits.Threads, float64(k)*float64(k)*float64(length))
	if err != nil {
		return err
	}
	d.sweeper.work.Products.Limits = limits
	d.resize(k, length)
	d.borrow(k, length, s)
	_, exponent := math.Frexp(in.largest)
	in.shift = topExponent - exponent
	err = d.decompose(in)
	if err := cmp.Or(limits.Err(), err); err != nil {
		return err
	}
	if dense.LdexpSlice(d.values, -in.shift); !fault.Finite(d.values[0]) {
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

// Values returns the k singular values, in descending order.
func (d *SVD) Values() []float64 { return d.values }

// U returns the rows×k matrix of left singular vectors.
func (d *SVD) U() *mat.Dense {
	if d.wide {
		return &d.short
	}
	return &d.long
}

// V returns the cols×k matrix of right singular vectors.
func (d *SVD) V() *mat.Dense {
	if d.wide {
		return &d.long
	}
	return &d.short
}
