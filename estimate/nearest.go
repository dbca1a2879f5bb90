package estimate

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// Nearest returns the positive semidefinite matrix nearest to the square matrix m,
// and says what moved. A valid m comes back unchanged. In a real m, an entry that is
// NaN is missing, and is left free.
//
// The largest entries decide what is nearest, so small ones can move by many times
// their size. For a covariance matrix, [Covariance] is usually the better repair.
func Nearest[M Matrix](ctx context.Context, m M, opts *RepairOptions[M]) (*Repair[M], error) {
	o := settledRepair(opts)
	filled, t, err := nearestTarget(m, &o)
	if err != nil {
		return nil, err
	}
	n, _ := m.Dims()
	w := newWork(ctx, o.Threads)
	r, cutShort := project(w, filled, t, &o)
	if r == nil {
		return nil, cutShort
	}
	clipped := t.weights == nil && o.Fixed == nil && !o.needsLMI()
	if r.measure(m); clipped {
		r.Objective, r.LowerBound = square(r.Distance), square(r.Distance)
	}
	if err := r.setLeast(filled, r.A, o.MinEig, clipped, w); err != nil {
		return nil, err
	}
	roots := entriesOf(m).roots(n)
	r.Moved, r.Missing = largestMoves(m, r.A, roots), t.missing
	if !o.Nonsymmetric {
		r.Warnings = asymmetryWarning("M", entriesOf(filled), roots, o.Names)
	}
	if given, isReal := any(m).(*mat.Dense); isReal && !o.Nonsymmetric && !o.needsLMI() {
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
	c.apart(o.Rank != 0, "Rank", "the nearest matrix", "Solve with X = I gives the nearest of a given rank")
	c.length("Names", o.Names == nil, len(o.Names), n, "variable")
	return filled, t, c.Err
}

// project chooses the solver.
func project[M Matrix](w work, m M, t target, o *RepairOptions[M]) (*Repair[M], error) {
	entrywise := t.weights != nil || o.Fixed != nil
	if o.needsLMI() || entrywise && (o.Nonsymmetric || parts[M]() == 2) {
		return projectByLMI(w, m, t, o)
	}
	if entrywise {
		free := o.Options
		free.FreeDiagonal = true
		r, _, err := repairByCorr(w.ctx, t, free)
		return any(r).(*Repair[M]), err
	}
	r := &Repair[M]{Status: procrustes.Optimal, Method: procrustes.ClosedForm}
	err := w.stopped()
	if err != nil {
		return nil, err
	}
	switch r := any(r).(type) {
	case *Repair[*mat.Dense]:
		r.A, err = engine.Nearest(any(m).(*mat.Dense), o.MinEig, o.Nonsymmetric, o.Threads)
	case *Repair[*mat.Complex]:
		r.A, err = engine.NearestComplex(any(m).(*mat.Complex), o.MinEig, o.Nonsymmetric, o.Threads)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func projectByLMI[M Matrix](w work, m M, t target, o *RepairOptions[M]) (*Repair[M], error) {
	p := &lmils.Problem[M]{Target: m, EntryWeights: t.weights, Ridge: o.Ridge, Prior: o.Prior, Structure: o.Structure}
	p.Nonsymmetric, p.MinEig = o.Nonsymmetric, o.MinEig
	if o.Fixed != nil {
		var err error
		if p.Known, err = withFixed(p.Known, m, o.Fixed); err != nil {
			return nil, err
		}
	}
	r, err := lmils.Solve(w.ctx, p, &lmils.Options{Tol: o.Tol, MaxIter: o.MaxIter, Threads: o.Threads, MaxMemory: o.MaxMemory, Progress: o.Progress, History: o.History})
	if r == nil {
		return nil, err
	}
	return &Repair[M]{
		A: r.A, Parameters: r.Theta, Status: r.Status, Method: r.Method, Iterations: r.Iterations, History: r.History,
		Objective: r.Objective, LowerBound: r.LowerBound,
	}, err
}

// withFixed returns the known entries, which may be nil, and those of m that the mask marks.
func withFixed[M Matrix](known, m M, mask *mat.Dense) (M, error) {
	n, _ := m.Dims()
	if err := checkSquare("Fixed", mask, n); err != nil {
		return nil, err
	}
	size := parts[M]() * n
	given, all := realForm(m), mat.Wrap(size, size, size, scaled(ones(size*size), math.NaN()))
	if known != nil {
		if err := fault.Sized("Known", known, n, n); err != nil {
			return nil, err
		}
		all = realForm(known)
	}
	for i := range size {
		for j, mark := range mask.Row(i % n) {
			switch v := all.At(i, j); {
			case mark == 0:
			case mark != 1:
				return nil, fault.New(fault.Place("Fixed", i, j)+" is "+fault.Number(mark)+" but must be 0 or 1", procrustes.ErrOption)
			case !isMissing(v) && v != given.At(i, j):
				return nil, fault.New(fault.Place("Fixed", i%n, j)+" holds an entry to which Known gives another value", procrustes.ErrInfeasible)
			default:
				all.Set(i, j, given.At(i, j))
			}
		}
	}
	return fromRealForm[M](all), nil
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
	return []Warning{{Code: VarianceMoved, Text: "The diagonal entry of " + variable(names, place) + " moved by " + figure(100*worst, 2) + "%, from " +
		figure(m.At(place, place), 4) + " to " + figure(a.At(place, place), 4) + ". If M is a covariance matrix, 'procrustes cov' repairs it and keeps its variances.",
		Remedy: Remedy{Command: "cov"}}}
}
