package estimate

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

// Correlation returns the correlation matrix nearest to c, as [corr.Solve] does, with
// warnings if c seems to be something else. An entry of c that is NaN is missing, and
// is left free.
func Correlation(ctx context.Context, c *mat.Dense, opts *RepairOptions[*mat.Dense]) (*Repair[*mat.Dense], error) {
	o := settledRepair(opts)
	t, err := correlationTarget(c, &o)
	if err != nil {
		return nil, err
	}
	r, res, cutShort := repairByCorr(ctx, t, o.Options)
	if r == nil {
		return nil, cutShort
	}
	n, _ := c.Dims()
	r.measure(c)
	r.Moved = largestMoves(c, r.A, ones(n))
	r.Warnings = asymmetryWarning("C", entriesOf(t.m), ones(n), o.Names)
	const percent = 100
	if diag := diagonal(t.m); slices.Min(diag) == percent && t.m.MaxAbs() == percent {
		r.Warnings = append(r.Warnings, Warning{Code: Percentages, Text: "C seems to hold percentages, since its diagonal is 100. Divide it by 100 first.", Remedy: Remedy{Scale: 1.0 / percent}})
	} else if res.Covariance {
		r.Warnings = append(r.Warnings, Warning{Code: LooksLikeCovariance, Text: "C looks like a covariance matrix, since its diagonal is far from 1. " +
			"'procrustes cov' repairs a covariance and keeps its variances.", Remedy: Remedy{Command: "cov"}})
	}
	return r, cutShort
}

func correlationTarget(c *mat.Dense, o *RepairOptions[*mat.Dense]) (target, error) {
	t, err := newTarget("C", c, &o.Options)
	if err != nil {
		return t, err
	}
	n, _ := c.Dims()
	var check checker
	const what = "a correlation or covariance matrix"
	check.apart(o.Nonsymmetric, "Nonsymmetric", what, "those are symmetric")
	check.apart(o.FreeDiagonal, "FreeDiagonal", what, "Nearest leaves the diagonal free")
	check.apart(o.needsLMI(), "Structure, Ridge or Prior", what, "Nearest takes those, with the diagonal as known entries")
	check.length("Names", o.Names == nil, len(o.Names), n, "variable")
	return t, check.Err
}

// repairByCorr runs corr on a target.
func repairByCorr(ctx context.Context, t target, o corr.Options) (*Repair[*mat.Dense], *corr.Result, error) {
	o.Weights = t.weights
	res, err := corr.Solve(ctx, t.m, &o)
	if res == nil {
		return nil, nil, err
	}
	if t.missing > 0 && err == nil {
		t.keepGiven(ctx, res, o)
	}
	r := &Repair[*mat.Dense]{
		A: res.A, Factor: res.Loadings, Status: res.Status, Method: res.Method, Iterations: res.Iterations, History: res.History,
		Objective: res.Objective, LowerBound: res.LowerBound, Missing: t.missing,
	}
	if res.Method == procrustes.ADMM && res.Iterations == 0 && err == nil {
		r.Method = procrustes.ClosedForm
	}
	return r, res, err
}

// keepGiven replaces an answer that has only filled in the missing entries, up to its
// tolerance, by one that keeps the others bit for bit.
func (t target) keepGiven(ctx context.Context, res *corr.Result, o corr.Options) {
	const unmoved = 1e-6 // far above the default tolerance, and below any real repair
	n, _ := t.m.Dims()
	roots, fixed := entriesOf(t.m).roots(n), mat.New(n, n)
	if o.Fixed != nil {
		mat.Copy(fixed, o.Fixed)
	}
	for i := range n {
		for j, v := range t.m.Row(i) {
			if t.weights.At(i, j) == 0 {
				continue
			}
			if math.Abs(res.A.At(i, j)-v) > unmoved*roots[i]*roots[j] {
				return
			}
			fixed.Set(i, j, 1)
		}
	}
	if res.Objective > 0 && o.Rank == 0 {
		o.Fixed, o.Progress, o.History = fixed, nil, false
		if exact, err := corr.Solve(ctx, t.m, &o); err == nil {
			exact.Method, exact.Iterations, exact.History = res.Method, res.Iterations, res.History
			*res = *exact
		}
	}
}

// Covariance repairs the covariance matrix c and keeps its variances. It scales c to
// a unit diagonal, takes the nearest correlation matrix, and scales that back, so the
// answer does not depend on the variables' units. An entry that does not move keeps
// its bits. One that is NaN is missing, and is left free.
//
// A Cholesky factorisation of the answer succeeds, however the variances are spread,
// unless the options limit the rank or a warning says [Singular].
func Covariance(ctx context.Context, c *mat.Dense, opts *RepairOptions[*mat.Dense]) (*Repair[*mat.Dense], error) {
	o := settledRepair(opts)
	t, err := correlationTarget(c, &o)
	if err != nil {
		return nil, err
	}
	roots, err := deviations(c)
	if err != nil {
		return nil, err
	}
	given := t.m
	if t.m = correlations(given, roots); !fault.Finite(t.m.MaxAbs()) {
		return nil, fault.New("a covariance in C is over 1e308 times what its variances allow", procrustes.ErrRange)
	}
	warnings := asymmetryWarning("C", entriesOf(given), roots, o.Names)
	if i := slices.Index(roots, 0); i >= 0 {
		warnings = append(warnings, Warning{Code: Singular, Text: "The variance of " + variable(o.Names, i) +
			" is zero, so its covariances are zero too, and A has no Cholesky factor. Leave that variable out."})
	}

	// corr raises any positive floor to what a Cholesky factorisation needs. That is
	// far more than scaling back can cost, which is one rounding of each entry.
	definite := o.Options
	if o.MinEig == 0 && (o.Rank == 0 || o.Rank >= len(roots)) {
		definite.MinEig = float.Epsilon
	}
	r, _, cutShort := repairByCorr(ctx, t, definite)
	if definite.MinEig != o.MinEig && (errors.Is(cutShort, procrustes.ErrInfeasible) || errors.Is(cutShort, corr.ErrUndecided) && ctx.Err() == nil) {
		r, _, cutShort = repairByCorr(ctx, t, o.Options)
		warnings = append(warnings, Warning{Code: Singular, Text: "The fixed entries allow only a singular matrix, so A may have no Cholesky factor. Free some of them."})
	}
	if r == nil {
		return nil, cutShort
	}
	if err := r.setLeast(t.m, r.A, o.MinEig, false, newWork(ctx, o.Threads)); err != nil {
		return nil, err
	}
	r.Moved, r.Warnings = largestMoves(correlations(c, roots), r.A, ones(len(roots))), warnings
	for i, root := range roots {
		row := r.A.Row(i)
		for j, v := range row {
			if row[j] = v * (root * roots[j]); i == j || v == t.m.At(i, j) && given.At(i, j) == given.At(j, i) && row[j] != 0 {
				row[j] = given.At(i, j)
			}
		}
	}
	if r.Factor != nil {
		scaleRows(r.Factor, roots, false)
	}
	r.measure(c)
	return r, cutShort
}

// deviations returns the roots of the variances in c.
func deviations(c *mat.Dense) ([]float64, error) {
	roots := diagonal(c)
	for i, v := range roots {
		switch {
		case isMissing(v):
			return nil, fault.New(fault.Place("C", i, i)+" is missing, but every variance must be given", procrustes.ErrNotFinite)
		case v < 0:
			return nil, fault.New(fault.Place("C", i, i)+" is "+fault.Number(v)+", and no covariance matrix keeps a negative variance", procrustes.ErrInfeasible)
		}
		roots[i] = math.Sqrt(v)
	}
	return roots, nil
}

// correlations returns Cᵢⱼ/(rootsᵢ·rootsⱼ), with a diagonal of exactly 1. A variable that
// never varies is correlated with none.
func correlations(c *mat.Dense, roots []float64) *mat.Dense {
	r := mat.New(c.Dims())
	for i, root := range roots {
		for j, v := range c.Row(i) {
			if scale := root * roots[j]; scale > 0 {
				r.Set(i, j, v/scale)
			}
		}
		r.Set(i, i, 1)
	}
	return r
}
