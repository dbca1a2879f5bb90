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
	size, cols := p*n, p*min(m, n+1)
	solved := min(m, math.MaxInt/2)
	if !o.isPlain() {
		solved = cols + size
	}
	solver := engine.Memory(o.cone(), size, p*solved, &o.Options)
	if o.Rank > 0 {
		solver = lowrank.Memory(size, p*solved, p*min(o.Rank, n), &o.Options)
	}
	// The sizes, in bytes, of an n×n matrix, of a digest's, and of a row of the data.
	square, slim, row := 8*float64(size)*float64(size), 8*float64(size)*float64(cols), 8*float64(m)

	// While the solver runs: the free fit that is copied from it, and its real forms.
	solving := float64(solver) + 4*slim + float64(p-1)*(32*float64(size)*float64(solved)+4*square)
	// Before and after: the answer, a digest, two free fits, and the blocks of a pass.
	assessing := 3*square + 10*slim + float64(svd.Memory(size, cols)) + 12*8*float64(size)*float64(min(p*m, summary.Block))
	var throughout float64
	if o.Robust || canSearch(size, m) {
		assessing += 12 * 8 * float64(size+1) * float64(min(m, max(searchSample, samplePerInput*size)))
	}
	if o.Errors || o.Factor || o.NullBasis {
		assessing += 10*square + float64(max(solver, svd.Memory(size, cols+size)))
	}
	if o.Residuals {
		assessing += square + float64(p*size+3)*row
	}
	if !o.isPlain() {
		throughout += 6*slim + 6*square
	}
	if o.Robust {
		throughout += 6 * row
	}
	return int64(min(max(solving, assessing)+throughout, 1<<62))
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
