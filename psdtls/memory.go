package psdtls

import (
	"cmp"
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/svd"
)

// Memory returns an upper bound on the bytes that a solve for m×n data holds at
// any one time, its result included. It does not grow with m beyond 2n. For
// [Correlation], m counts the rows of C and P together. A size that int64 cannot
// hold gives math.MaxInt64.
func Memory(m, n int, opts *Options) int64 {
	// The number of matrices of up to 2n×n entries, of n×n, and of r×(n−r).
	const tall, square, step = 21, 36, 34
	var (
		plan space.Plan
		o    Options
	)
	if opts != nil {
		o = *opts
	}
	add := func(count int, rows, cols float64) { plan.Add(int64(min(8*float64(count)*rows*cols, 0x1p62))) }
	m, n, o.Rank = max(m, 0), max(n, 0), min(max(o.Rank, 0), max(n, 0))
	rows, cols, size := min(float64(m), 2*float64(n)), float64(n), unknowns(n, o.Rank)
	add(tall, rows, cols)
	add(square, cols, cols)
	add(2, summary.Block, cols)
	if o.By == ByError || o.By == "" && o.Rank > 0 {
		add(step, size, 1)
		lowrank.PlanAlgebra(&plan, n)
		plan.Add(svd.Memory(n, n)) // the SVD of the data is twice as tall
	} else {
		size = cols * float64(cmp.Or(o.Rank, n))
		lowrank.PlanFit(&plan, m, n, cmp.Or(o.Rank, n))
		plan.Add(psdp.Memory(n, min(m, 2*min(n, math.MaxInt/2)), nil))
		plan.Add(eig.Memory(2 * min(n, math.MaxInt/2)))
	}
	if o.Method == Explicit {
		add(1, min(size, MaxExplicit), min(size, MaxExplicit))
	}
	return plan.Bytes()
}
