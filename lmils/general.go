package lmils

import (
	"context"
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// General is the problem in q real parameters θ
//
//	minimise    ‖Design·θ − Target‖²
//	subject to  Equalities·θ = Values,   F₀ + Σ θₖFₖ ⪰ 0 for each block.
type General struct {
	// Design is m×q.
	Design *mat.Dense
	// Target has m values.
	Target []float64
	// Equalities has q columns, and a row for each of Values. It may be nil.
	Equalities *mat.Dense
	// Values are the equalities' right sides.
	Values []float64
	// Blocks has for each inequality its q+1 symmetric matrices, F₀ first. They
	// have one order, and nil stands for zero. A block of order 1 is a scalar
	// inequality.
	Blocks [][]*mat.Dense
	// HermitianBlocks has the inequalities whose matrices are complex.
	HermitianBlocks [][]*mat.Complex
}

// GeneralResult is the answer to a [General] problem.
type GeneralResult struct {
	// Theta is the best feasible point found.
	Theta []float64
	// Duals has the multiplier of each of Blocks, if [Options] asked.
	Duals []*mat.Dense
	// HermitianDuals has those of HermitianBlocks.
	HermitianDuals []*mat.Complex
	// Precision's Errors is nil.
	Precision
	// Report's Rank and RankX are 0.
	procrustes.Report
}

// SolveGeneral solves a problem that is stated in θ. Its errors are those of
// [Solve]. opts may be nil.
func SolveGeneral(ctx context.Context, g *General, opts *Options) (*GeneralResult, error) {
	shape, err := g.check()
	if err != nil {
		return nil, err
	}
	f := &fitter{out: new(output)}
	if f.options, err = settle(opts); err != nil {
		return nil, err
	}
	if need := f.generalMemory(g, &shape); need > f.options.MaxMemory {
		return nil, memoryError(need, f.options.MaxMemory)
	}
	f.beginLoop(ctx)
	exponents, err := f.prepareGeneral(g, &shape)
	if err != nil {
		return nil, err
	}
	o := &f.objective
	solution := f.solver.Solve(&f.model, o, o.goal(f.options.Tol), &f.loop)
	if solution.Outcome == lmi.Infeasible {
		return nil, g.infeasible(f, exponents)
	}
	status, err := conclude(&solution, &f.loop)
	if !solution.Found {
		return nil, err
	}
	r := &GeneralResult{Theta: make([]float64, shape.Parameters)}
	if err := o.units.restore(r.Theta, solution.Theta); err != nil {
		return nil, err
	}
	o.misfit = solution.Objective
	r.Report = o.newReport(&f.loop, status, solution.Objective, solution.LowerBound)
	for j := 0; j < len(exponents) && f.options.Dual; j++ {
		var z mat.Dense
		f.solver.Dual(&z, &f.model, j)
		dual, e := new(buffer), 2*o.units.residual-exponents[j]
		if j < len(g.Blocks) {
			r.Duals = append(r.Duals, dual.setForm(&z, shape.Orders[j], e).real)
		} else {
			r.HermitianDuals = append(r.HermitianDuals, dual.setForm(&z, shape.Orders[j]/2, e+1).complex)
		}
	}
	r.Precision = f.out.precision
	r.Errors = nil
	return r, err
}

// block returns the matrices of block j, counting the real blocks first, and its name.
func (g *General) block(j int) (operands, string) {
	if j < len(g.Blocks) {
		return operands{real: g.Blocks[j]}, element("Blocks", j)
	}
	j -= len(g.Blocks)
	return operands{complex: g.HermitianBlocks[j]}, element("HermitianBlocks", j)
}

// check returns the problem's shape, or what is wrong with it.
func (g *General) check() (shape lmi.Shape, err error) {
	if g == nil {
		return shape, fault.New("the problem is nil", procrustes.ErrShape)
	}
	if err := fault.Matrix("Design", g.Design); err != nil {
		return shape, err
	}
	m, q := g.Design.Dims()
	if err := checkVector("Target", g.Target, m, "rows in Design"); err != nil {
		return shape, err
	}
	equalities := operand{real: g.Equalities}
	count, _ := equalities.dims()
	if count > 0 {
		if err := equalities.check("Equalities", -1, q, false); err != nil {
			return shape, err
		}
	}
	if err := checkVector("Values", g.Values, count, "rows in Equalities"); err != nil {
		return shape, err
	}
	shape.Parameters = q
	for j := range len(g.Blocks) + len(g.HermitianBlocks) {
		matrices, name := g.block(j)
		if matrices.len() != q+1 {
			return shape, fault.New(name+" has "+strconv.Itoa(matrices.len())+" matrices but needs "+strconv.Itoa(q+1)+": a constant, and one for each column of Design", procrustes.ErrShape)
		}
		n, terms := -1, 0
		for k := range q + 1 {
			if f := matrices.at(k); f.given() {
				if n < 0 {
					n, _ = f.dims()
				}
				if !wellFormed(f, n, true) {
					return shape, malformed(element(name, k), f, n)
				}
				terms += f.nonzeros()
			}
		}
		if n < 0 {
			return shape, fault.New("all the matrices of "+name+" are nil", procrustes.ErrShape)
		}
		if j >= len(g.Blocks) {
			n, terms = 2*n, 4*terms
		}
		shape.Orders, shape.Terms = append(shape.Orders, n), append(shape.Terms, terms)
	}
	return shape, nil
}

func (f *fitter) generalMemory(g *General, shape *lmi.Shape) int64 {
	var plan space.Plan
	m, q := g.Design.Dims()
	plan.Add(overhead)
	plan.Dense(q+1, m+4, &f.data.phi) // with room for the vectors of the result
	f.objective.plan(&plan, demand{measurements: m, parameters: q, scalar: true})
	f.model.Plan(&plan, shape)
	f.solver.Plan(&plan, shape)
	for _, n := range shape.Orders {
		plan.Dense(n, n, &f.objective.a, &f.objective.slope) // the multiplier, and its copy
	}
	return plan.Bytes()
}

// prepareGeneral builds the model, in units where each column of the design and
// each block is about 1. It returns the blocks' exponents.
func (f *fitter) prepareGeneral(g *General, shape *lmi.Shape) (exponents []int, err error) {
	m, q := g.Design.Dims()
	d, o, u := &f.data, &f.objective, &f.data.units
	f.task = task{design: g.Design} // all that the standard errors ask of it
	d.parameters, d.roots, u.basis = q, make([]float64, m), make([]int, q)
	for i := range d.roots {
		d.roots[i] = 1
	}
	d.phi.Reset(q, m)
	mat.Transpose(&d.phi, g.Design)
	for k := range q {
		u.basis[k] = orZero(exponent(largest(d.phi.Row(k))))
		shift(d.phi.Row(k), -u.basis[k])
	}
	// slope returns the exponent of a constraint's largest coefficient, for θ in
	// units of the residuals.
	slope := func(coefficient func(k int) float64) int {
		e := none
		for k, unit := range u.basis {
			e = max(e, exponent(coefficient(k))-unit)
		}
		return e
	}
	u.residual = exponent(largest(g.Target))
	slopes := make([]int, len(g.Values))
	for i, value := range g.Values {
		if slopes[i] = slope(func(k int) float64 { return g.Equalities.At(i, k) }); slopes[i] > none/2 {
			u.residual = max(u.residual, exponent(value)-slopes[i])
		}
	}
	u.residual = orZero(u.residual)
	u.a = u.residual
	o.attach(d, 0, f.options.Threads)
	o.setY(g.Target)

	f.model.Resize(len(shape.Orders))
	for j, order := range shape.Orders {
		matrices, _ := g.block(j)
		e := orZero(max(exponent(matrices.at(0).largest()), u.a+slope(func(k int) float64 { return matrices.at(k + 1).largest() })))
		exponents = append(exponents, e)
		b := &f.model.Blocks[j]
		if b.Reset(order); matrices.at(0).given() {
			matrices.at(0).form(&b.Constant, -e)
			dense.Mirror(&b.Constant)
		}
		for k, unit := range u.basis {
			if matrices.at(k + 1).given() {
				matrices.at(k+1).form(&o.slope, u.a-unit-e)
				b.AddMatrix(k, &o.slope)
			}
		}
	}
	f.solver.SetThreads(f.options.Threads)
	f.model.Begin(o, q, &f.solver)
	for i, value := range g.Values {
		e, unit := f.model.Equation(), orZero(slopes[i])
		value = math.Ldexp(value, -unit-u.a)
		e.AddConstant(-value, value)
		for k, c := range g.Equalities.Row(i) {
			c = math.Ldexp(c, -unit-u.basis[k])
			e.Add(k, c, c)
		}
		f.model.Equate(i)
	}
	if i := f.model.Conflict(); i >= 0 {
		return nil, &InfeasibleError{Cause: "row " + strconv.Itoa(i) + " of Equalities is a combination of the others, but " + element("Values", i) + " is not the same combination of their values"}
	}
	switch f.model.Finish(o, &f.solver, &f.loop) {
	case lmi.Ready:
		return exponents, f.measurePrecision()
	case lmi.Infeasible:
		return nil, g.infeasible(f, exponents)
	case lmi.Undetermined:
		return nil, &UndeterminedError{f.model.Blind, "θ", "add rows to Design, such as a small multiple of the identity for a ridge"}
	}
	return nil, cutShort(&f.loop)
}

// infeasible describes the proof that the solver found.
func (g *General) infeasible(f *fitter, exponents []int) error {
	e, rows := proof(&f.model, &f.solver)
	var names []string
	if len(g.Values) > 0 {
		names = append(names, "Equalities")
	}
	for j, z := range e.Proof {
		dense.Ldexp(z, -exponents[j])
		if _, name := g.block(j); len(rows[j]) > 0 {
			names = append(names, name)
		}
	}
	e.Cause = "no θ meets " + list(names)
	return e
}
