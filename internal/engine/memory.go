package engine

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// footprint is what the memory of a solve depends on.
type footprint struct {
	n, m, history                           int
	method                                  procrustes.Method
	ridge, init, start, floor, normed, dual bool
}

func footprintOf(n, m int, o *procrustes.Options) footprint {
	f := footprint{
		n: n, m: min(m, max(n+1, summary.Block)), method: o.Method,
		ridge: o.Ridge > 0, init: o.Init != "", floor: o.MinEig > 0, normed: o.MinNorm, dual: o.Dual,
		start: o.Warm || o.Start != nil || o.StartComplex != nil,
	}
	if o.History {
		f.history = o.MaxIter
	}
	return f
}

// checkSize refuses a problem whose workspace could not be addressed.
func checkSize(n, m int) error {
	return fault.Addressable("X", n, m, float64(n)*(4*float64(n)+32*float64(min(n, m))))
}

// plan plans the stages that run after takeOver.
func (e *Engine) plan(p *space.Plan, cone Cone, n, m int, o *procrustes.Options) {
	f := footprintOf(n, m, o)
	k := reduction.MaxRank(n, m, f.ridge)
	if widest := max(2*n, min(m, summary.Block)); p.Add(mat.MultiplierMemory(widest)) {
		e.work.Mul.Reserve(widest)
	}
	p.Scratch(k, 0, 0)
	e.reducer.Plan(p, n, m, f.ridge)
	e.problem.Weighted.Plan(p, k)
	e.methods.plan(p, n, k, f)
	cone.Plan(p, n, k, f.normed)
	e.meter.evaluator.Plan(p, n, m)
	e.results.plan(p, n, k, f, cone.Skew())
	if p.Reserve {
		e.work.Scratch.Reserve(p)
	}
}

// planAll adds the start, and the copy of an accumulator for the size that one has.
func (e *Engine) planAll(p *space.Plan, cone Cone, n, m int, o *procrustes.Options) {
	e.plan(p, cone, n, m, o)
	if footprintOf(n, m, o).start {
		e.starts.plan(p, n)
	}
	if m == n+1 {
		p.Dense(n, m, &e.inputs.x, &e.inputs.b)
	}
}

// Memory returns a bound on the bytes that Reserve takes, or 0 for a size that
// is not positive.
func Memory(cone Cone, n, m int, opts *procrustes.Options) int64 {
	const (
		fixed    = 1 << 15 // the Engine itself
		maxOrder = 1 << 24 // above which the counts could overflow
	)
	if n < 1 || m < 1 {
		return 0
	}
	if n > maxOrder {
		return math.MaxInt64
	}
	o, _ := resolve(opts) // a bad option is for the solve to report
	var p space.Plan
	p.Add(fixed)
	new(Engine).planAll(&p, cone, n, m, &o)
	p.Add(min(p.Bytes()/16, 1<<20)) // the allocator rounds each array up, by a page at most
	return p.Bytes()
}

// Reserve takes all the memory that a real n×m solve can need.
func (e *Engine) Reserve(cone Cone, n, m int, opts *procrustes.Options) error {
	o, err := resolve(opts)
	if err != nil {
		return err
	}
	if n < 1 || m < 1 {
		return fault.New("the size "+fault.Shape(n, m)+" must be positive", procrustes.ErrShape)
	}
	if err := checkSize(n, m); err != nil {
		return err
	}
	e.results.take()
	e.planAll(&space.Plan{Reserve: true}, cone, n, m, &o)
	e.reserved = footprintOf(n, m, &o)
	return nil
}
