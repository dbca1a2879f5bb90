package corr

import (
	"math"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// rankSearch turns the answer of the convex problem into one of bounded rank.
type rankSearch struct {
	*solver
	algebra lowrank.Algebra
	run     lowrank.Run
	sphere  lowrank.Sphere
}

// constrainRank gives the convex answer res the rank of o, and its loadings. halt is
// the error that came with res.
func (s *solver) constrainRank(res *Result, halt error, o *Options) (*Result, error) {
	r := &rankSearch{solver: s}
	r.algebra.SetThreads(o.Threads)
	axes, err := r.principalAxes(res.A)
	if err != nil {
		return nil, err
	}
	if _, rank := axes.Dims(); rank <= o.Rank {
		res.Loadings = orient(axes)
		return res, halt
	}

	clipped := s.clipped()
	r.algebra.Context, r.run.Tol = s.ctx, o.Tol
	r.run.Continue(s.ctx, o.MaxIter, o.Progress, o.History, res.Iterations)
	r.run.Report = func(value float64) { r.run.Loop.Report(s.unscale(value-clipped), res.LowerBound) }
	end, err := r.descend(axes, o.Rank)
	if err != nil {
		return nil, err
	}
	r.algebra.Correlations(&s.best, end.F)
	s.pin(&s.best)
	s.bestExcess = s.excess(&s.best)
	res.A, res.Loadings, res.Objective = s.best.Clone(), orient(end.F), s.unscale(s.bestExcess)
	res.Method, res.LowerBound = procrustes.Newton, min(res.LowerBound, res.Objective)
	res.Iterations, res.History = r.run.Loop.Iterations, append(res.History, r.run.Loop.History...)
	if s.optimal() {
		res.Status = procrustes.Optimal
		return res, nil
	}
	res.Status, err = r.run.Outcome(end.Status)
	return res, err
}

// principalAxes returns the F with FFᵀ = a whose columns are eigenvectors, longest
// first. It leaves out those that together are within the rounding of a.
func (r *rankSearch) principalAxes(a *mat.Dense) (*mat.Dense, error) {
	e, err := r.algebra.Eigen(a)
	if err != nil {
		return nil, err
	}
	var (
		kept  []int
		roots []float64
	)
	for k, value := range slices.Backward(e.Values()) {
		if value > psdTol*magnitude(a) {
			kept, roots = append(kept, k), append(roots, math.Sqrt(value))
		}
	}
	axes := lowrank.Columns(e.Vectors(), kept)
	dense.ScaleColumns(axes, roots)
	return axes, nil
}

// orient gives each column of f the sign that makes its sum positive.
func orient(f *mat.Dense) *mat.Dense {
	n, rank := f.Dims()
	signs := make([]float64, rank)
	for i := range n {
		asm.Axpy(1, f.Row(i), signs)
	}
	for j, sum := range signs {
		signs[j] = math.Copysign(1, sum)
	}
	dense.ScaleColumns(f, signs)
	return f
}

const (
	// A fixed entry starts with firstPenalty times the largest weight. That grows by
	// penaltyGrowth after each round that fails to cut the miss by missFactor.
	firstPenalty, penaltyGrowth, missFactor = 10, 10, 4
	// Beyond lastPenalty the other entries are lost in rounding.
	lastPenalty = 1e12
	// nearEnough is a miss whose removal changes the objective by about its square.
	nearEnough = 1e-9
)

// descend returns the loadings of that rank. Fixed entries are met by the method of
// multipliers: each round fits them with a large weight, to a target that is moved
// against what they missed by.
func (r *rankSearch) descend(axes *mat.Dense, rank int) (lowrank.Loadings, error) {
	w, target := r.w.Clone(), r.c.Clone()
	var fixed []int // places in the flat matrices
	weights, c, want := dense.Flat(w), dense.Flat(target), dense.Flat(&r.c)
	for k, weight := range weights {
		if k%(r.n+1) == 0 {
			weights[k] = 0
		} else if splitting.IsFixed(weight) {
			weights[k], fixed = firstPenalty, append(fixed, k)
		}
	}
	r.sphere = lowrank.Sphere{Algebra: &r.algebra, Run: &r.run, W: w, C: target}
	end, err := r.sphere.Solve(axes, rank)
	if len(fixed) == 0 {
		return end, err
	}

	miss := func() (largest float64) {
		r.algebra.Gram(&r.trial, end.F, mat.Plain)
		for _, k := range fixed {
			largest = max(largest, math.Abs(dense.Flat(&r.trial)[k]-want[k]))
		}
		return largest
	}
	for before := math.Inf(1); err == nil && !r.run.Ended() && weights[fixed[0]] < lastPenalty; {
		now, growth := miss(), 1.0
		if now <= nearEnough {
			break
		} else if now > before/missFactor {
			growth = penaltyGrowth
		}
		for _, k := range fixed {
			weights[k], c[k] = weights[k]*growth, want[k]+(c[k]-dense.Flat(&r.trial)[k])/growth
		}
		before = now
		end, err = r.sphere.Descend(end.F)
	}
	if err != nil {
		return end, err
	}

	// A fit of the fixed entries alone removes what remains of the miss.
	status, value := end.Status, end.Value
	clear(weights)
	for _, k := range fixed {
		weights[k], c[k] = 1, want[k]
	}
	report := r.run.Report
	r.run.Report = func(float64) { report(value) }
	if end, err = r.sphere.Descend(end.F); err != nil {
		return end, err
	}
	if end.Status = status; miss() <= psdTol {
		return end, nil
	}
	text := ErrUndecided.Error() + ": no matrix of rank " + strconv.Itoa(rank) + " with them was found"
	if _, halt := r.run.Outcome(""); halt != nil {
		return end, fault.New(text+" before the run ended: "+halt.Error(), ErrUndecided, halt)
	}
	return end, fault.New(text+", so raise Rank or free some of them", ErrUndecided)
}
