package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/parallel"
)

// minThreadOrder is the least order of a block that pays for a thread.
const minThreadOrder = 160

// divider is Cuppen's divide and conquer for the tridiagonal eigenproblem, with
// Gu and Eisenstat's eigenvectors. Cutting one coupling β leaves
//
//	T = diag(T₁, T₂) + |β|uuᵀ,
//
// which in the eigenvectors of the two halves is D + ρzzᵀ: a diagonal matrix
// plus one of rank one.
//
// A solved block from lo to hi has its eigenvectors in that block of work, by
// rows, and the eigenvalue of row i in diagonal[i]. order[lo:hi] lists its rows
// by ascending eigenvalue. A block touches only its own range of each array, so
// two blocks can be solved at the same time.
type divider struct {
	*workspace
	order []int
	// multiplier is the workspace's own, except for a second half.
	multiplier *gemm.Work
	// halves solve the two halves of a block on threads of their own.
	halves *[2]divider

	// The latest merge. Its eigenvectors are formed only on request, so that
	// the last merge can leave out those that a projection does not need.
	lo, mid, hi int
	// The saved rows are those that are zero right of mid, up to upperEnd,
	// then full ones, then from lowerStart those that are zero left of mid.
	upperEnd, lowerStart int
	equation             secular
}

// solve sets values to the ascending eigenvalues of the workspace's tridiagonal
// matrix, and reports whether they converged.
func (c *divider) solve(w *workspace, values []float64) bool {
	c.workspace, c.order, c.multiplier = w, w.indices(0, 0, w.n), &w.products
	n := w.n
	unit := normalize(w.diagonal, w.coupling)
	clear(w.work.Data[:n*w.stride])
	if !c.divide(0, n, w.products.Workers(n/minThreadOrder)) {
		return false
	}
	for i, row := range c.order {
		values[i] = w.diagonal[row] * unit
	}
	return true
}

// eigenvectors computes eigenvectors lo to hi−1, and returns their rows in work.
func (c *divider) eigenvectors(lo, hi int) []int {
	rows := c.order[lo:hi]
	// Roots ascend with their rows, so those wanted are consecutive.
	first, count := 0, 0
	for _, row := range rows {
		if row < len(c.equation.poles) {
			first, count = row-count, count+1
		}
	}
	c.combine(first, first+count)
	return rows
}

// divide solves the block from lo to hi, all but the last call of combine.
func (c *divider) divide(lo, hi, threads int) bool {
	if hi-lo <= maxQR {
		c.equation.poles = nil
		var rotations [2 * maxQR]float64
		for i := lo; i < hi; i++ {
			c.work.Data[i*c.stride+i] = 1
		}
		ok := implicitQR(c.diagonal[lo:hi], c.coupling[lo:hi], c.work.Data[lo*c.stride+lo:], c.stride, rotations[:])
		sortIndices(c.order[lo:hi], lo, c.diagonal)
		return ok
	}
	// The cut keeps every block aligned for the kernels.
	mid := lo + (hi-lo+lanes)/(2*lanes)*lanes
	beta := c.coupling[mid-1]
	c.diagonal[mid-1] -= math.Abs(beta)
	c.diagonal[mid] -= math.Abs(beta)
	var ok bool
	if threads > 1 {
		ok = c.conquerBoth([3]int{lo, mid, hi}, threads)
	} else {
		ok = c.conquer(lo, mid, 1) && c.conquer(mid, hi, 1)
	}
	c.lo, c.mid, c.hi = lo, mid, hi
	return ok && c.products.Err() == nil && c.merge(beta)
}

// conquer solves the block from lo to hi in full.
func (c *divider) conquer(lo, hi, threads int) bool {
	if !c.divide(lo, hi, threads) {
		return false
	}
	c.combine(0, len(c.equation.poles))
	return true
}

// conquerBoth solves the two blocks between the cuts at the same time.
func (c *divider) conquerBoth(cuts [3]int, threads int) bool {
	if c.halves == nil {
		c.halves = &[2]divider{{multiplier: c.multiplier}, {multiplier: new(gemm.Work)}}
	}
	c.halves[1].multiplier.Limits = c.multiplier.Limits
	var ok [2]bool
	parallel.Run(2, 2, func(_, i int) {
		half := &c.halves[i]
		half.workspace, half.order = c.workspace, c.order
		ok[i] = half.conquer(cuts[i], cuts[i+1], (threads+i)/2)
	})
	c.halves[1].multiplier.Context = nil
	return ok[0] && ok[1]
}
