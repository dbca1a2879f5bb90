package corr

import (
	"cmp"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// Memory returns an upper bound on the bytes that a solve of order n holds at any
// one time, its result included. A size that int64 cannot hold gives
// math.MaxInt64.
func Memory(n int, opts *Options) int64 {
	n = max(n, 0)
	var (
		plan     space.Plan
		splitter splitting.Splitter
		run      loop.Loop
	)
	splitter.Plan(&plan, n)
	new(splitting.Problem).Plan(&plan, n)
	plan.Add(mat.CholeskyMemory(n))
	squares := 8 // n×n matrices
	if opts != nil && opts.Fixed != nil {
		// At worst one group has all the variables, and its blocks are singular.
		squares += 26
		plan.Add(eig.Memory(n))
		for range 2 { // the null vectors fill up to 2n rows
			plan.Add(svd.Memory(n, n))
			plan.Add(mat.QRMemory(n, n))
		}
	}
	if opts != nil && opts.FreeDiagonal {
		squares += 2
	}
	for range squares {
		plan.Dense(n, n, nil)
	}
	if opts != nil && opts.History {
		run.PlanHistory(&plan, cmp.Or(max(opts.MaxIter, 0), defaultMaxIter))
	}
	plan.Add(1 << 14)
	return plan.Bytes()
}
