package corr

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// maxCompletionSteps bounds the search for a completion of one group.
const maxCompletionSteps = 5000

// firstFeasible sets s.first to a matrix that meets every constraint: each
// group's completion, and zero between groups.
func (s *solver) firstFeasible() error {
	s.spread = 1
	for _, g := range s.groups {
		if err := s.examine(g); err != nil {
			return err
		}
		s.spread = max(s.spread, g.spread)
	}
	s.first.Reset(s.n, s.n)
	dense.AddIdentity(&s.first, s.bound)
	for _, g := range s.groups {
		y, err := s.complete(g)
		if err != nil {
			return err
		}
		for a, i := range g.index {
			for b, j := range g.index {
				s.first.Set(i, j, y.At(a, b))
			}
		}
	}
	s.pin(&s.first)
	return s.raiseFree(&s.first)
}

// complete returns a PSD matrix with the fixed entries of g, or proves that none
// exists. Where neither zeros, regression nor a congruence of the identity will
// do, it fits the fixed entries by least squares, and tries each iterate both
// ways. The interior-point method is the last resort.
func (s *solver) complete(g *group) (*mat.Dense, error) {
	if s.semidefinite(&g.c) {
		return &g.c, nil
	}
	if y := s.regress(g); y != nil && (s.semidefinite(y) || s.completeFrom(g, y, 0)) {
		return y, nil
	}
	size := len(g.index)
	y := mat.New(size, size)
	if s.completeFrom(g, y, s.bound) {
		return y, nil
	}
	s.pose(&g.mask, &g.c, g.null)
	if err := s.splitter.StartAt(&g.c, nil, 0); err != nil {
		return nil, err
	}
	search := &completion{solver: s, group: g, y: y, misfit: new(mat.Dense)}
	search.loop.Begin(s.ctx, maxCompletionSteps, nil)
	if err := s.splitter.Run(&search.loop, search); err != nil {
		return nil, err
	}
	if search.found {
		return y, nil
	}
	if y = s.completeInside(g); y == nil {
		return nil, s.undecided()
	}
	return y, nil
}

// completion leads the least squares fit of a group's fixed entries to a
// completion, or to a proof that there is none.
type completion struct {
	solver    *solver
	group     *group
	loop      loop.Loop
	y, misfit *mat.Dense
	found     bool
}

// firstCompletionTry is the step of the first try at a congruence. That costs many
// steps, so it is tried again only when their number has doubled.
const firstCompletionTry = 8

// Assess implements splitting.Judge. Any iterate may end the search.
func (c *completion) Assess(split *splitting.Splitter) splitting.Assessment {
	split.Primal(c.y)
	return splitting.Assessment{Gap: c.group.violation(c.misfit, c.y), Target: math.Inf(1)}
}

// Conclude implements splitting.Judge.
func (c *completion) Conclude(_ *splitting.Splitter, _ splitting.Certificate, why splitting.Reason) (splitting.Decision, error) {
	s, g, step := c.solver, c.group, c.loop.Iterations+1
	if why != splitting.Closed {
		return splitting.Done, nil
	}
	if s.refutes(g, c.misfit, c.y) {
		return splitting.Done, g.infeasible(involved(c.misfit), s.floor)
	}
	if length := c.misfit.Norm(); step&(step-1) == 0 && step >= firstCompletionTry || length <= psdTol/4*magnitude(c.y) {
		if c.found = s.completeFrom(g, c.y, length); c.found {
			return splitting.Done, nil
		}
	}
	return splitting.Continue, nil
}

// regress fills in each variable's free entries from its regression on its
// earlier neighbours. For a chordal pattern that is the completion of largest
// determinant. For another it may fail, and returns nil.
func (s *solver) regress(g *group) *mat.Dense {
	y, order := g.c.Clone(), g.eliminationOrder()
	var block, weights mat.Dense
	for k, next := range order {
		mask := g.mask.Row(next)
		known := slices.DeleteFunc(slices.Clone(order[:k]), func(v int) bool { return mask[v] == 0 })
		if len(known) == k {
			continue
		}
		principal(&block, y, known)
		if len(known) > smallBlock && s.loop.Cancelled() || !s.semidefinite(&block) {
			return nil
		}
		weights.Reset(len(known), 1)
		for a, v := range known {
			weights.Set(a, 0, y.At(next, v))
		}
		s.cholesky.Solve(&weights)
		row := make([]float64, len(order))
		for a, v := range known {
			asm.Axpy(weights.At(a, 0), y.Row(v), row)
		}
		for _, v := range order[:k] {
			if mask[v] == 0 {
				setPair(y, next, v, s.clip(g.index[next], g.index[v], row[v]))
			}
		}
	}
	return y
}

// undecided returns the error of a search that found no answer either way.
func (s *solver) undecided() error {
	if s.loop.Cancelled() {
		return fault.New(ErrUndecided.Error()+": "+s.ctx.Err().Error(), ErrUndecided, s.ctx.Err())
	}
	return fault.New(ErrUndecided.Error()+": they leave next to no room for the other entries, so free some of them", ErrUndecided)
}

// completeFrom tries to give y + lift·I the fixed entries of g, in place.
func (s *solver) completeFrom(g *group, y *mat.Dense, lift float64) bool {
	dense.AddIdentity(y, lift)
	s.deflate(y, g.null)
	if _, ok := s.congruence(g, y); !ok {
		return false
	}
	entries, c := dense.Flat(y), dense.Flat(&g.c)
	for k, fixed := range dense.Flat(&g.mask) {
		if fixed == 1 {
			entries[k] = c[k]
		}
	}
	return s.semidefinite(y)
}

// refutes reports whether v, the misfit of y, proves that g has no completion.
// Any completion Y has ⟨v, Y⟩ = ⟨v, c⟩, and if v + σI is PSD that is at least
// −σ·tr c. At the least squares fit, v is PSD and ⟨v, c⟩ = −‖v‖².
func (s *solver) refutes(g *group, v, y *mat.Dense) bool {
	deficit := -dense.Inner(v, &g.c)
	if deficit <= v.Norm()*(psdTol*magnitude(y)+4*g.leak) {
		return false
	}
	confined := v.Clone()
	s.deflate(confined, g.null)
	return s.definite(confined, deficit/(2*s.bound*float64(len(g.index))))
}

// involved returns the rows in which the misfit v is more than a trace.
func involved(v *mat.Dense) (rows []int) {
	size, _ := v.Dims()
	const trace = 1e-9 // of the largest entry, which the iteration has yet to remove
	least := trace * v.MaxAbs()
	for a := range size {
		if math.Sqrt(asm.Dot(v.Row(a), v.Row(a))) > least {
			rows = append(rows, a)
		}
	}
	return rows
}
