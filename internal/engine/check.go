package engine

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/mat"
)

// feasibleTol is the violation, relative to ‖A‖, that still counts as rounding.
const feasibleTol = 1e-12

func checkSquare(name string, a *mat.Dense, n int) error {
	if err := fault.Matrix(name, a); err != nil {
		return err
	}
	return fault.Sized(name, a, n, n)
}

func checkComplexSquare(name string, a *mat.Complex, n int) error {
	if err := fault.ComplexMatrix(name, a); err != nil {
		return err
	}
	return fault.Sized(name, a, n, n)
}

// Check solves a real problem, and judges a by it.
func Check(ctx context.Context, cone Cone, x, b, a *mat.Dense, opts *procrustes.Options) (*procrustes.Verdict, error) {
	in, err := realInput(x, b)
	if err != nil {
		return nil, err
	}
	n, _ := x.Dims()
	if err := checkSquare("A", a, n); err != nil {
		return nil, err
	}
	return check(ctx, cone, &in, a.Clone(), opts)
}

// CheckComplex solves a complex problem, and judges a by it.
func CheckComplex(ctx context.Context, cone Cone, x, b, a *mat.Complex, opts *procrustes.Options) (*procrustes.Verdict, error) {
	in, o, err := new(complexForms).enter(x, b, opts)
	if err != nil {
		return nil, err
	}
	n, _ := x.Dims()
	if err := checkComplexSquare("A", a, n); err != nil {
		return nil, err
	}
	var form mat.Dense
	dense.RealForm(&form, a)
	v, err := check(ctx, cone, &in, &form, &o)
	if v != nil {
		halveRanks(&v.Best)
	}
	return v, err
}

// check solves in, and compares a with the answer. It overwrites a.
func check(ctx context.Context, cone Cone, in *reduction.Input, a *mat.Dense, opts *procrustes.Options) (*procrustes.Verdict, error) {
	e := Once()
	best, cutShort := e.solve(ctx, cone, in, opts)
	if best == nil {
		return nil, cutShort
	}
	v, err := feasibility(a, in.MinEig, cone.Skew(), e.work.Mul.Threads)
	if err != nil {
		return nil, err
	}
	data, err := reduction.Scale(in)
	if err != nil {
		return nil, err
	}
	dense.Add(best.A, -1, a)
	v.Best, v.Distance = best.Report, best.A.Norm()/math.Sqrt(data.Copies())

	dense.Ldexp(a, -data.Units.A())
	if !(a.MaxAbs() <= maxInner) {
		return nil, fault.New("A is over 1e100 times larger than B/X", procrustes.ErrRange)
	}
	objective := e.meter.evaluator.Evaluate(&data, a, true, &e.work.Mul, &e.work.Pool).Objective
	v.Objective = data.OuterObjective(objective)
	switch p := &e.problem; {
	case e.Reduced() == nil:
		v.Excess = 1 // no bound but zero is known
	case p.Reference(objective) > 0:
		v.Excess = (objective - e.results.innerBound) / p.Reference(objective)
	}
	return v, cutShort
}

// feasibility returns the part of a verdict that needs no data.
func feasibility(a *mat.Dense, minEig float64, maySkew bool, threads int) (*procrustes.Verdict, error) {
	sym, skew, exponent := splitScaled(a, 0)
	spectrum := eig.Sym{Threads: threads}
	if err := spectrum.FactorizeValues(sym); err != nil {
		return nil, err
	}
	least, norm := spectrum.Values()[0], math.Hypot(sym.Norm(), skew.Norm())
	v := &procrustes.Verdict{MinEig: math.Ldexp(least, exponent)}
	if norm > 0 {
		v.Asymmetry = skew.Norm() / norm
	}
	v.Feasible = least >= math.Ldexp(minEig, -exponent)-feasibleTol*norm && (maySkew || v.Asymmetry <= feasibleTol)
	return v, nil
}
