package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/mat"
)

// maxCancellation bounds −λmin/λmax where the positive part is found by
// subtraction, whose rounding is in proportion to the larger of the two.
const maxCancellation = 4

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
	if err := e.findValues(nil, s); err != nil {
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
	var y gemm.Matrix
	wrap(&y, dst)
	// The positive part is FFᵀ for F = V·√λ over the positive eigenvalues, and
	// also S + FFᵀ for F = V·√−λ over the negative ones.
	lo, hi, keep := n-positives, n, 0.0
	if negatives < positives && -values[0] <= maxCancellation*values[n-1] {
		lo, hi, keep = 0, negatives, 1
		var source gemm.Matrix
		wrap(&source, s)
		for i := range n {
			copySpan(&y, i, &source, i, 0, i+1)
		}
	}
	lengths := e.coupling[:hi-lo]
	for i, v := range values[lo:hi] {
		lengths[i] = math.Sqrt(math.Abs(v))
	}
	e.findVectors(lo, hi, lengths)
	factor := e.out.Block(0, 0, n, hi-lo)
	if n > maxJacobi {
		e.products.GramProduct(&y, 1, factor, keep)
	} else {
		smallGram(&y, factor, keep != 0)
	}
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
	// An entry of the result is at most λmax, but for rounding.
	if values[n-1] > math.MaxFloat64*(1-0x1p-20) {
		return errRange()
	}
	return nil
}

// smallGram sets dst = FFᵀ, plus the lower triangle of dst if add is set.
func smallGram(dst, f *gemm.Matrix, add bool) {
	for i := range f.Rows {
		for j := range i + 1 {
			sum := 0.0
			if add {
				sum = dst.Data[i*dst.RowStep+j]
			}
			for k := range f.Cols {
				sum += f.Data[i*f.RowStep+k] * f.Data[j*f.RowStep+k]
			}
			dst.Data[i*dst.RowStep+j], dst.Data[j*dst.RowStep+i] = sum, sum
		}
	}
}

// wrap makes view share the memory of the square matrix m.
//
//go:noinline
func wrap(view *gemm.Matrix, m *mat.Dense) {
	view.Rows, view.Cols = m.Dims()
	view.RowStep, view.Data = m.Raw()
	view.ColStep = 1
}
