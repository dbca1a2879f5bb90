package estimate

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// Nearest returns the positive semidefinite matrix nearest to the square matrix m,
// and says what moved. A valid m comes back unchanged. In a real m, an entry that is
// NaN is missing, and is left free.
//
// The largest entries decide what is nearest, so small ones can move by many times
// their size. For a covariance matrix, [Covariance] is usually the better repair.
func Nearest[M Matrix](ctx context.Context, m M, opts *RepairOptions[M]) (*Repair[M], error) {
	o := orDefault(opts)
	filled, t, err := nearestTarget(m, &o)
	if err != nil {
		return nil, err
	}
	n, _ := m.Dims()
	r, cutShort := project(newWork(ctx, o.Threads), filled, t, &o)
	if r == nil {
		return nil, cutShort
	}
	if r.measure(m); r.Method == procrustes.ClosedForm && t.weights == nil {
		r.Objective, r.LowerBound = square(r.Distance), square(r.Distance)
	}
	if err := r.setLeast(filled, r.A, o.MinEig, o.Threads); err != nil {
		return nil, err
	}
	roots := entriesOf(m).roots(n)
	r.Moved, r.Missing = largestMoves(m, r.A, roots), t.missing
	if !o.Nonsymmetric {
		r.Warnings = asymmetryWarning("M", entriesOf(filled), roots, o.Names)
	}
	if given, isReal := any(m).(*mat.Dense); isReal && !o.Nonsymmetric {
		r.Warnings = append(r.Warnings, varianceWarning(given, any(r.A).(*mat.Dense), o.Names)...)
	}
	return r, cutShort
}

// nearestTarget checks the input, and returns m with its missing entries filled in.
func nearestTarget[M Matrix](m M, o *RepairOptions[M]) (filled M, t target, err error) {
	if given, isReal := any(m).(*mat.Dense); isReal {
		t, err = newTarget("M", given, &o.Options)
		filled = any(t.m).(M)
	} else if filled, t.weights, err = m, o.Weights, checkMatrix("M", m); err == nil {
		err = fault.Square("M", m)
	}
	if err != nil {
		return nil, t, err
	}
	n, _ := m.Dims()
	var c checker
	c.length("Names", o.Names == nil, len(o.Names), n, "variable")
	return filled, t, c.Err
}

// project chooses the solver.
func project[M Matrix](w work, m M, t target, o *RepairOptions[M]) (*Repair[M], error) {
	if t.weights != nil || o.Fixed != nil {
		return nil, fault.New("Fixed, Weights and missing entries need the solver for entrywise problems", procrustes.ErrOption)
	}
	r := &Repair[M]{Status: procrustes.Optimal, Method: procrustes.ClosedForm}
	err := w.stopped()
	if err != nil {
		return nil, err
	}
	switch r := any(r).(type) {
	case *Repair[*mat.Dense]:
		r.A, err = engine.Nearest(any(m).(*mat.Dense), o.MinEig, o.Nonsymmetric)
	case *Repair[*mat.Complex]:
		r.A, err = engine.NearestComplex(any(m).(*mat.Complex), o.MinEig, o.Nonsymmetric)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// varianceWarning warns if m could be a covariance matrix, and a changes one of its
// variances much.
func varianceWarning(m, a *mat.Dense, names []string) []Warning {
	const much = 0.05 // a few hundred samples give a variance to about this part
	worst, place := 0.0, 0
	for i, v := range diagonal(m) {
		if !(v > 0) {
			return nil
		}
		if change := a.At(i, i)/v - 1; math.Abs(change) > math.Abs(worst) {
			worst, place = change, i
		}
	}
	if math.Abs(worst) <= much {
		return nil
	}
	return []Warning{{VarianceMoved, "The diagonal entry of " + variable(names, place) + " moved by " + figure(100*worst, 2) + "%, from " +
		figure(m.At(place, place), 4) + " to " + figure(a.At(place, place), 4) + ". If M is a covariance matrix, 'procrustes cov' repairs it and keeps its variances.",
		Remedy{Command: "cov"}}}
}
