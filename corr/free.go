package corr

import (
	"context"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// standardised is the problem with a free diagonal in the form that the rest of
// this package solves: for D⁻¹(A − MinEig·I)D⁻¹, where D brings each fixed diagonal
// entry to 1, and each free one near it. So every variable is judged on its own
// scale.
type standardised struct {
	c, weights *mat.Dense
	free       []bool
	// D is deviations·2^exponent. The largest of them is about 1.
	deviations []float64
	exponent   int
}

// solveFree solves the problem with a free diagonal.
func solveFree(ctx context.Context, c *mat.Dense, o *Options) (*Result, error) {
	form, err := standardise(c, o)
	if err != nil {
		return nil, err
	}
	inner := *o
	inner.Weights, inner.MinEig = form.weights, 0
	if o.MinEig > 0 && math.Ldexp(o.MinEig, -2*form.exponent) < leastFloor(len(form.free)) {
		inner.MinEig = eps // rounding would swallow the floor, so each scale gets its own
	}
	s := &solver{deviations: form.deviations}
	if err := s.set(form.c, &inner, form.free); err != nil {
		return nil, err
	}
	s.weightExp += 4 * form.exponent
	res, err := s.solve(ctx, &inner)
	if res != nil {
		form.restore(res.A, &s.problem, c, o.MinEig)
	}
	return res, err
}

// leastDeviation, against the largest, keeps the fourth powers in range.
const leastDeviation = 1e-60

func standardise(c *mat.Dense, o *Options) (*standardised, error) {
	n, _ := c.Dims()
	f := &standardised{c: c.Clone(), weights: mat.New(n, n), free: make([]bool, n), deviations: make([]float64, n)}
	dense.AddIdentity(f.c, -o.MinEig)
	for i := range n {
		f.free[i] = o.Fixed == nil || o.Fixed.At(i, i) == 0
		variance, place := f.c.At(i, i), fault.Place("C", i, i)
		switch {
		case f.free[i] && o.Weights != nil && o.Weights.At(i, i) == 0:
			return nil, fault.New(place+" is not fixed and has no weight, so no matrix need be nearest", procrustes.ErrOption)
		case f.free[i]:
			variance = likelyVariance(f.c, i)
		case variance < 0:
			return nil, fault.New(place+" is fixed at "+fault.Number(c.At(i, i))+", below the least eigenvalue of "+fault.Number(o.MinEig), procrustes.ErrInfeasible)
		}
		f.deviations[i] = math.Sqrt(variance)
	}
	f.exponent = dense.Exponent(slices.Max(f.deviations))
	for i, d := range f.deviations {
		f.deviations[i] = max(math.Ldexp(d, -f.exponent), leastDeviation)
	}
	dense.Ldexp(f.c, -2*f.exponent)
	dense.Congruence(f.c, f.deviations, true)
	for i, di := range f.deviations {
		for j, dj := range f.deviations {
			if f.weights.Set(i, j, square(di*dj)); o.Weights != nil {
				f.weights.Row(i)[j] *= o.Weights.At(i, j)
			}
		}
		if !f.free[i] {
			f.c.Set(i, i, 1)
		}
	}
	return f, nil
}

// likelyVariance returns about the size that diagonal entry i will have: its own,
// or what the other entries of its row ask of it.
func likelyVariance(c *mat.Dense, i int) float64 {
	variance := math.Abs(c.At(i, i))
	for j, v := range c.Row(i) {
		if v = math.Abs(v); v > 0 {
			variance = max(variance, v*min(1, v/math.Abs(c.At(j, j))))
		}
	}
	return variance
}

// restore turns the solution y of p into A, in place. An entry that has not moved
// gets the very value of c.
func (f *standardised) restore(y *mat.Dense, p *problem, c *mat.Dense, minEig float64) {
	for i, di := range f.deviations {
		for j, dj := range f.deviations[:i+1] {
			v := y.At(i, j)
			switch {
			case v == p.c.At(i, j) && (i == j || v == f.c.At(i, j)):
				v = c.At(i, j)
			case v == f.c.At(j, i) && i != j:
				v = c.At(j, i)
			case i == j:
				v = math.Ldexp((v+p.floor)*di*dj, 2*f.exponent) + minEig
			default:
				v = math.Ldexp(v*di*dj, 2*f.exponent)
			}
			setPair(y, i, j, v)
		}
	}
}

// fixesFreeRows reports whether a variable with a free diagonal has a fixed entry.
// No congruence is sought for those.
func (p *problem) fixesFreeRows() bool {
	for i, free := range p.free {
		if free && slices.ContainsFunc(p.w.Row(i), splitting.IsFixed) {
			return true
		}
	}
	return false
}

// maxRaise bounds a free diagonal entry of the first feasible matrix. Beyond it,
// the rounding of that entry could hide a negative eigenvalue.
const maxRaise = 1 << 18

// raiseFree raises the free diagonal of the pinned y until y is PSD, and then once
// more, so that a blend with it has room.
func (s *solver) raiseFree(y *mat.Dense) error {
	for done := !slices.Contains(s.free, true); !done; {
		done = s.semidefinite(y)
		for i, free := range s.free {
			if free {
				y.Row(i)[i] *= 2
			}
		}
		if y.MaxAbs() > maxRaise {
			return s.undecided()
		}
	}
	return nil
}

// diagonalBounds returns bounds on the diagonal of a solution, given the excess of
// some feasible matrix. A free one is raised until it clips no entry of its row.
func (p *problem) diagonalBounds(excess float64) []float64 {
	bounds := slices.Repeat([]float64{p.bound}, p.n)
	for i, free := range p.free {
		if row := p.c.View(i, 0, 1, p.n); free {
			bounds[i] = 2 * max(p.c.At(i, i)+math.Sqrt(excess/p.w.At(i, i)), square(row.MaxAbs()), 1)
		}
	}
	return bounds
}
