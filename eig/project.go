package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// maxCancellation bounds −λmin/λmax where the positive part is found by
// subtraction, whose rounding is in proportion to the larger of the two.
const maxCancellation = 4

// roundingRoom bounds the share by which rounding can make an entry of the
// positive part exceed λmax.
const roundingRoom = 0x1p-20

// Project sets dst to the positive part V·diag(max(λ, 0))·Vᵀ of s, which is the
// positive semidefinite matrix nearest to s in the Frobenius norm. It reads
// only the lower triangle of s. dst is symmetric bit for bit, and semidefinite
// up to rounding relative to its own norm. It may be s itself, but must not
// overlap s in any other way, nor be the matrix that Vectors returned.
//
// Project is faster than Factorize, because it computes only the eigenvectors
// of one sign. Afterwards Values and Vectors give what they would after
// Factorize.
//
// The errors are those of Factorize, and one matching [mat.ErrShape] if dst is
// nil or differs from s in shape. After an error dst is unchanged.
func (e *Sym) Project(dst, s *mat.Dense) error {
	if err := e.findValues(nil, s, true); err != nil {
		return err
	}
	values, n := e.values, len(e.values)
	if err := checkProjection(dst, values); err != nil {
		e.forget()
		return err
	}
	negatives, positives := 0, 0
	for _, v := range values {
		if v < 0 {
			negatives++
		}
		if v > 0 {
			positives++
		}
	}
	// The positive part is FFᵀ for F = V·√λ over the positive eigenvalues, and
	// also S + FFᵀ for F = V·√−λ over the negative ones.
	lo, hi, keep := n-positives, n, 0.0
	if negatives < positives && -values[0] <= maxCancellation*values[n-1] {
		lo, hi, keep = 0, negatives, 1
	}
	y, source := dense.View(dst), dense.View(s)
	if n <= maxSmall {
		e.small.gram(y, source, keep != 0, values, lo, hi)
		return nil
	}
	for i := 0; i < n && keep != 0; i++ {
		copySpan(y, i, source, i, 0, i+1)
	}
	lengths := e.coupling[:hi-lo]
	for i, v := range values[lo:hi] {
		lengths[i] = math.Sqrt(math.Abs(v))
	}
	e.foundLo, e.foundHi = lo, hi
	e.reduction.transformBack(e.divider.eigenvectors(lo, hi), 0, lengths, true)
	e.products.GramProduct(y, 1, e.out.Block(0, 0, n, hi-lo), keep)
	return nil
}

func checkProjection(dst *mat.Dense, values []float64) error {
	n := len(values)
	if dst == nil {
		return fault.Matrix("dst", dst)
	}
	if rows, cols := dst.Dims(); rows != n || cols != n {
		return fault.Sized("dst", shape{rows, cols}, n, n)
	}
	if values[n-1] > math.MaxFloat64*(1-roundingRoom) {
		return errRange()
	}
	return nil
}
