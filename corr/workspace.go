package corr

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// workspace is what the steps of a solve share.
type workspace struct {
	multiplier mat.Multiplier
	scratch    space.Scratch
	weighted   splitting.Problem
	splitter   splitting.Splitter
	deflater   splitting.Deflater
	cholesky   mat.Cholesky
	shifted    mat.Dense
}

func (w *workspace) setThreads(threads int) {
	w.multiplier.Threads, w.cholesky.Threads = threads, threads
}

// pose gives the splitter a problem, confined to the complement of null.
func (w *workspace) pose(weights, target *mat.Dense, null *mat.Dense) {
	n, _ := weights.Dims()
	w.weighted.Reset(n)
	for i := range n {
		rowW, rowC := w.weighted.Row(i)
		copy(rowW, weights.Row(i))
		copy(rowC, target.Row(i))
	}
	w.splitter.Reset(&w.weighted, &w.multiplier, &w.scratch)
	w.splitter.Confine(null)
}

// definite reports whether a + shift·I is positive definite, and leaves its
// factor in w.cholesky.
func (w *workspace) definite(a *mat.Dense, shift float64) bool {
	dense.Assign(&w.shifted, a)
	dense.AddIdentity(&w.shifted, shift)
	return w.cholesky.Factorize(&w.shifted) == nil
}

// semidefinite reports whether y is PSD to the rounding of A = y + floor·I.
func (w *workspace) semidefinite(y *mat.Dense) bool { return w.definite(y, psdTol*magnitude(y)) }

// magnitude returns about ‖A‖ for the A = y + floor·I of unit diagonal.
func magnitude(y *mat.Dense) float64 {
	n, _ := y.Dims()
	return max(y.Norm(), math.Sqrt(float64(n)))
}

// deflate replaces a by its part on the complement of null, which may be nil.
func (w *workspace) deflate(a, null *mat.Dense) {
	if null != nil {
		w.deflater.Deflate(&w.multiplier, a, null)
	}
}

// mul sets dst = a·op(b).
func (w *workspace) mul(dst, a, b *mat.Dense, op mat.Op) {
	w.multiplier.Mul(dst, 1, a, mat.Plain, b, op, 0)
}

// principal sets dst to the rows and columns of m that index lists.
func principal(dst, m *mat.Dense, index []int) {
	dst.Reset(len(index), len(index))
	for a, i := range index {
		from, to := m.Row(i), dst.Row(a)
		for b, j := range index {
			to[b] = from[j]
		}
	}
}
