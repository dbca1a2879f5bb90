package lmils

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// spectral finds the nearest matrix under a trace, a floor and a ceiling. It has
// the target's eigenvectors, and the eigenvalues clip(λᵢ − ν) for the ν that gives
// the trace. The skew part of a nonsymmetric target stays as it is.
type spectral struct {
	eig          eig.Sym
	skew, factor mat.Dense
	moved, roots []float64
}

// move sets s.moved to λ − ν, such that the sum of its values clipped to
// [floor, ceiling] is trace. It measures from an eigenvalue that ends above the
// floor, since λ − ν itself cancels if the target is much larger than the trace.
func (s *spectral) move(values []float64, floor, ceiling, trace float64) {
	total := func(anchor int, at float64) (sum float64) {
		for i, v := range values {
			s.moved[i] = at + (v - values[anchor])
			sum += min(max(s.moved[i], floor), ceiling)
		}
		return sum
	}
	anchor := 0
	for anchor < len(values)-1 && total(anchor, floor) >= trace {
		anchor++
	}
	low, high := floor, trace
	for high-low > float.Epsilon*trace/float64(len(values))/4 {
		middle := (low + high) / 2
		if middle == low || middle == high {
			break
		}
		if total(anchor, middle) < trace {
			low = middle
		} else {
			high = middle
		}
	}
	total(anchor, low)
}

// compose sets dst = V·diag(max(0, min(sign·(moved − floor), most)))·Vᵀ, as a Gram
// matrix, and returns its rank.
func (s *spectral) compose(dst *mat.Dense, sign, floor, most float64, mul *mat.Multiplier) (rank int) {
	for i, v := range s.moved {
		if s.roots[i] = math.Sqrt(max(0, min(sign*(v-floor), most))); s.roots[i] > 0 {
			rank++
		}
	}
	dense.Assign(&s.factor, s.eig.Vectors())
	dense.ScaleColumns(&s.factor, s.roots)
	mul.Gram(dst, 1, &s.factor, mat.Plain, 0)
	return rank
}

func (f *fitter) solveByEigenvalues(ctx context.Context) (found bool, err error) {
	t, o, s := &f.task, &f.objective, &f.spectral
	floor, ceiling := inUnits(t.floor, o.units.a), math.Inf(1)
	if t.ceiling > 0 {
		ceiling = math.Ldexp(t.ceiling, -o.units.a)
	}
	// The ridge moves the target towards the prior.
	dense.Assign(&s.skew, &o.target.centre)
	if t.ridge > 0 {
		dense.Scale(&s.skew, 1/(1+t.ridge))
		dense.Add(&s.skew, t.ridge/(1+t.ridge), &o.prior.centre)
	}
	dense.Split(&o.a, &s.skew)
	s.eig.Threads = f.options.Threads
	if err := s.eig.FactorizeContext(ctx, &o.a); f.loop.Cancelled() {
		return false, cutShort(&f.loop)
	} else if err != nil {
		return false, err
	}
	values := s.eig.Values()
	space.Resize(t.order, &s.moved, &s.roots)
	if copy(s.moved, values); t.trace != 0 {
		s.move(values, floor, ceiling, math.Ldexp(t.trace, -o.units.a)*float64(t.parts()))
	}

	// A diagonal raised by this part of itself lets a Cholesky factorisation succeed.
	margin, rank := 4*float64(t.order+1)*float.Epsilon, t.order
	if t.trace != 0 || values[0] < max(floor, margin*values[t.order-1]) || values[t.order-1] > ceiling {
		rank = s.compose(&o.a, 1, floor, ceiling-floor, &o.mul)
		for i := 0; i < t.order && floor > 0; i++ {
			row := o.a.Row(i)
			row[i], rank = row[i]+max(floor, margin*row[i]), t.order
		}
	}
	if t.nonsymmetric {
		dense.Add(&o.a, 1, &s.skew)
	}
	if err := f.setAnswer(&o.a); err != nil {
		return false, err
	}
	f.out.a.operand(t.complex).form(&o.a, -o.units.a)
	weight := o.pull(0, 0)
	value := o.ofMatrix(&o.a, nil)
	// The answer is exact for a target that differs by a few roundings.
	bound := max(0, value-lmi.Rounding(value, 4*(o.reference+weight*dense.Squares(&o.a))))
	f.finishDirectly(value, bound, rank)
	if f.options.Dual {
		s.compose(&o.slope, -1, floor, math.Inf(1), &o.mul)
		dense.Scale(&o.slope, weight/float64(t.parts()))
		f.setDual(&o.slope)
	}
	return true, nil
}

// finishDirectly reports an answer that took no iteration, and whose only
// equality can be a trace. rank is that of its real form.
func (f *fitter) finishDirectly(value, bound float64, rank int) {
	t, o := &f.task, &f.objective
	status := procrustes.RoundingLimited
	if o.goal(f.options.Tol).Met(value, bound) {
		status = procrustes.Optimal
	}
	f.loop.Report(o.units.outer(value, bound))
	f.report(status, value, bound)
	f.out.report.Rank = rank / t.parts()
	free, _ := t.count()
	if f.out.precision.Free = int(free); t.trace != 0 {
		f.out.precision.Free--
	}
}
