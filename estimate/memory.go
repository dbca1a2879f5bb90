package estimate

import (
	"math"

	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/svd"
)

// Memory returns a bound on the bytes that [Solve] or [Check] holds at once on one
// thread, for n×m measurements. For real data it grows with m only with Robust or
// Residuals. A structure needs more, which Options.MaxMemory limits.
func Memory[M Matrix](n, m int, opts *Options[M]) int64 {
	o, p := settled(opts), parts[M]()
	if n < 1 || m < 1 {
		return 0
	}
	if float64(n)*float64(n) > math.MaxInt/16 {
		return math.MaxInt64
	}
	size, cols := p*n, min(m, n+1)*p
	var plan space.Plan
	floats := func(rows, cols, count int) { plan.Add(int64(min(8*float64(rows)*float64(cols)*float64(count), 1<<62))) }
	solved := m
	if !o.isPlain() {
		solved = cols + size
	}
	if solved = min(solved, math.MaxInt/2); o.Rank > 0 {
		plan.Add(lowrank.Memory(size, p*solved, p*min(o.Rank, n), &o.Options))
	} else {
		plan.Add(engine.Memory(o.cone(), size, p*solved, &o.Options))
	}
	if p == 2 { // the solver's real forms
		floats(size, solved, 4)
		floats(size, size, 4)
	}
	// A digest, its free fit and the posed problem; then the blocks of a pass.
	plan.Add(svd.Memory(size, cols))
	floats(size, cols, 10)
	floats(size, min(p*m, summary.Block), 12)
	if o.Robust || canSearch(size, m) {
		floats(size+1, min(m, max(searchSample, samplePerInput*size)), 12)
	}
	if !o.isPlain() || o.Errors || o.Residuals {
		floats(size, size, 8)
	}
	if o.Errors {
		plan.Add(svd.Memory(size, cols+size))
		floats(size, size, 8)
	}
	if o.Robust {
		floats(1, m, 6)
	}
	if o.Residuals {
		floats(p*size+3, m, 1)
	}
	return plan.Bytes()
}

// RepairMemory returns a bound on the bytes that [Nearest], [Covariance] or
// [Correlation] holds at once on one thread, for a matrix of order n. A structure
// needs more, which RepairOptions.MaxMemory limits.
func RepairMemory[M Matrix](n int, opts *RepairOptions[M]) int64 {
	o, size := orDefault(opts), float64(parts[M]())*float64(max(n, 0))
	if size*size > math.MaxInt/16 {
		return math.MaxInt64
	}
	var plan space.Plan
	plan.Add(max(eig.Memory(int(size)), corr.Memory(n, &o.Options)))
	plan.Add(int64(8 * 7 * size * size))
	return plan.Bytes()
}
