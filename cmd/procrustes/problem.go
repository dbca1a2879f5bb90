package main

import (
	"context"
	"fmt"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
)

// A cone is the set in which A lies, as the functions of its package.
type cone struct {
	solve          func(ctx context.Context, x, b *mat.Dense, opts *procrustes.Options) (*procrustes.Result, error)
	solveComplex   func(ctx context.Context, x, b *mat.Complex, opts *procrustes.Options) (*procrustes.ComplexResult, error)
	check          func(ctx context.Context, x, b, a *mat.Dense, opts *procrustes.Options) (*procrustes.Verdict, error)
	checkComplex   func(ctx context.Context, x, b, a *mat.Complex, opts *procrustes.Options) (*procrustes.Verdict, error)
	nearest        func(m *mat.Dense, minEig float64) (*mat.Dense, error)
	nearestComplex func(m *mat.Complex, minEig float64) (*mat.Complex, error)
	memory         func(n, m int, opts *procrustes.Options) int64
}

func chooseCone(nonsymmetric bool) cone {
	if nonsymmetric {
		return cone{nspsdp.Solve, nspsdp.SolveComplex, nspsdp.Check, nspsdp.CheckComplex, nspsdp.Nearest, nspsdp.NearestComplex, nspsdp.Memory}
	}
	return cone{psdp.Solve, psdp.SolveComplex, psdp.Check, psdp.CheckComplex, psdp.Nearest, psdp.NearestComplex, psdp.Memory}
}

// coneFlags declares the flags that say where A may lie.
func coneFlags(f *flagSet, nonsymmetric *bool, minEig *float64) {
	f.group = "Problem"
	f.add("--nonsymmetric", "require only that A+Aᵀ is positive semidefinite", boolean(nonsymmetric))
	f.add("--min-eig V", "keep every eigenvalue of A, or of (A+Aᵀ)/2, at V or above", nonNegative(minEig))
}

// A problem is what solve and check share: the data, and the flags that define
// the optimum.
type problem struct {
	*app
	opts               procrustes.Options
	nonsymmetric, rows bool
	weights            string

	x, b      input
	n, m      int
	isComplex bool
}

func (p *problem) defineFlags(f *flagSet) {
	coneFlags(f, &p.nonsymmetric, &p.opts.MinEig)
	f.add("--rows", "each row of X and B is one measurement (default: each column)", boolean(&p.rows))
	f.add("--weights FILE", "a row or column with one weight for each measurement's squared error", fileName(&p.weights))
	f.add("--ridge V", "add V·‖A‖² to the objective, which makes the answer unique and bounded", nonNegative(&p.opts.Ridge))
	f.add("--rank-tol T", "treat singular values of X up to T·σ₁ as noise (default max(n,m)·2⁻⁵²)", fraction(&p.opts.RankTol))
	f.add("--slack V", "how far above an infimum that no matrix attains to stop, relatively (default 1e-6)", positive(&p.opts.Slack))
}

func (p *problem) defineLimits(f *flagSet) {
	p.selectionFlags(f, "X", "B")
	p.limitFlags(f, &p.opts.Tol, &p.opts.MaxIter, "the relative gap between objective and lower bound to reach", "stop after N iterations (default 10000)")
}

// setUp checks X, B and any n×n matrices against each other and the limits.
func (p *problem) setUp(x, b input, square ...input) error {
	if err := sameShape(x, b); err != nil {
		return err
	}
	advice := "If each row is one measurement, add --rows"
	if p.rows || p.columns.given() {
		x.transpose()
		b.transpose()
		advice = "If each column is one measurement, leave out --rows"
	}
	p.x, p.b, p.isComplex = x, b, x.Complex != nil || b.Complex != nil
	p.n, p.m = x.Dims()
	for _, in := range square {
		if err := fault.Sized(in.label, in, p.n, p.n); err != nil {
			if fault.Sized(in.label, in, p.m, p.m) == nil {
				return fmt.Errorf("%w. %s", err, advice)
			}
			return err
		}
		p.isComplex = p.isComplex || in.Complex != nil
	}
	p.warnOfLayout(p.n, p.m, advice)
	if err := p.readWeights(); err != nil {
		return err
	}
	return p.checkMemory(p.n, p.workspace())
}

// workspace returns the bytes that the solve takes. A complex problem is copied
// into a real one of twice the size.
func (p *problem) workspace() int64 {
	c := chooseCone(p.nonsymmetric)
	if !p.isComplex {
		return c.memory(p.n, p.m, &p.opts)
	}
	n, m := float64(p.n), float64(p.m)
	return int64(min(float64(c.memory(2*p.n, 2*p.m, &p.opts))+64*n*(m+2*n), 0x1p62))
}

func (p *problem) readWeights() error {
	w, err := p.readReal(role{name: "W"}, p.weights)
	if err != nil || w.Real == nil {
		return err
	}
	rows, cols := w.Dims()
	if min(rows, cols) != 1 || max(rows, cols) != p.m {
		return fmt.Errorf("%s is %s, but must be a row or a column with a weight for each of the %s", w.label, fault.Shape(rows, cols), plural(p.m, "measurement"))
	}
	for i := range rows {
		p.opts.Weights = append(p.opts.Weights, w.Real.Row(i)...)
	}
	if w.Real.MaxAbs() == 0 {
		return fmt.Errorf("%s is all zeros, which leaves no measurement", w.label)
	}
	return w.mustObey(weightRule)
}

// objectiveName returns the formula that was minimised.
func (p *problem) objectiveName() string {
	name := "‖AX−B‖²"
	if p.opts.Weights != nil {
		name = "weighted " + name
	}
	if p.opts.Ridge > 0 {
		name += fmt.Sprintf(" + %g·‖A‖²", p.opts.Ridge)
	}
	return name
}

// describeCone says what a feasible A is.
func describeCone(nonsymmetric, isComplex bool, minEig float64) string {
	kind := "symmetric positive semidefinite"
	switch {
	case nonsymmetric && isComplex:
		kind = "with A+A* positive semidefinite"
	case nonsymmetric:
		kind = "with A+Aᵀ positive semidefinite"
	case isComplex:
		kind = "Hermitian positive semidefinite"
	}
	if minEig > 0 {
		kind += fmt.Sprintf(" (eigenvalues at least %g)", minEig)
	}
	return kind
}
