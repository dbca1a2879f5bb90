package corr

import (
	"cmp"
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// Memory returns an upper bound on the bytes that a solve of order n holds at any
// one time, its result included. A size that int64 cannot hold gives
// math.MaxInt64.
func Memory(n int, opts *Options) int64 {
	n = max(n, 0)
	return essentialMemory(n, opts) + interiorRoom(n, opts)
}

// defaultMaxMemory admits the interior-point method up to about 2700 free entries,
// where it takes some seconds.
const defaultMaxMemory = 1 << 29

// interiorRoom returns the bytes that the interior-point method needs, or 0 if that
// is more than MaxMemory leaves. Without weights or fixed entries the splitting is
// never slow, and it is 0 too.
func interiorRoom(n int, opts *Options) int64 {
	if opts == nil || opts.Weights == nil && opts.Fixed == nil {
		return 0
	}
	masked := opts.Fixed != nil && fault.Sized("Fixed", opts.Fixed, n, n) == nil
	fixed := func(i, j int) bool { return masked && i != j && opts.Fixed.At(i, j)+opts.Fixed.At(j, i) > 0 }
	room, free := cmp.Or(opts.MaxMemory, defaultMaxMemory)-essentialMemory(n, opts), 0.0
	for i := 0; i < n && room > 0; i++ {
		for j := range i + 1 {
			if !fixed(i, j) {
				free++
			}
		}
	}
	if 8*free*free >= float64(room) {
		return 0 // not even its Newton matrix would fit
	}
	w := mat.New(n, n)
	for k := range dense.Flat(w) {
		if dense.Flat(w)[k] = 1; fixed(k/n, k%n) {
			dense.Flat(w)[k] = math.Inf(1)
		}
	}
	// Posing the problem takes three matrices more.
	if need := lmils.Memory(interiorProblem(w, mat.New(n, n)), &lmils.Options{Dual: true}) + 24*int64(n)*int64(n); need <= room {
		return need
	}
	return 0
}

// essentialMemory is Memory without the interior-point method.
func essentialMemory(n int, opts *Options) int64 {
	var (
		plan     space.Plan
		splitter splitting.Splitter
		run      loop.Loop
	)
	splitter.Plan(&plan, n)
	new(splitting.Problem).Plan(&plan, n)
	plan.Add(mat.CholeskyMemory(n))
	plan.Add(2 * mat.MultiplierMemory(n)) // its buffers are not reserved, and grow
	squares := 8                          // n×n matrices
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
	if opts != nil && opts.Rank > 0 {
		squares += 6
		lowrank.PlanSphere(&plan, n, min(opts.Rank, n))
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
