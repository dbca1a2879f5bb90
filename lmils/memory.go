package lmils

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
)

// Memory returns a bound on the bytes that a solve of p holds on one thread, its
// answer included, or 0 if p or opts is not valid. With q parameters, it is about
// 32q² for a band and at most 60q², plus 250n².
func Memory[M Matrix](p *Problem[M], opts *Options) int64 {
	f := new(fitter)
	if begin(f, p, opts) != nil {
		return 0
	}
	return f.bytes(f.demand(f.route()))
}

// demand holds all that the memory of a solve depends on.
type demand struct {
	route                                   route
	n, order, measurements, extra           int
	parameters, entries, blocks, basis      int
	history                                 int // the limit on the iterations, if they are recorded
	product, target, ridge, directions      bool
	scalar, open, nonsymmetric, noise, dual bool
	errors, freeFit                         bool
}

// countLimit keeps a count within 32 bits. A problem that reaches it is refused.
const countLimit = 1 << 30

func (f *fitter) demand(r route) demand {
	t, o := &f.task, &f.options
	d := demand{
		route: r, n: t.n, order: t.order, measurements: t.measurements, basis: t.basis.len(),
		product: t.x.given(), target: t.target.given(), ridge: t.ridge > 0, directions: t.directions.given(),
		scalar: t.scalar(), nonsymmetric: t.nonsymmetric, noise: t.noise != nil, dual: o.Dual, errors: o.Errors,
	}
	if o.History {
		d.history = o.steps()
	}
	switch r {
	case byDelegation:
		d.extra = t.extraColumns()
	case byIteration:
		parameters, entries := t.count()
		d.parameters, d.entries = int(min(parameters, countLimit)), int(min(entries, countLimit))
		d.blocks = len(t.inequalities(make([]inequality, 0, maxInequalities)))
		d.freeFit = d.parameters >= manyParameters && !d.errors && t.mayFitFreely()
		d.open = d.blocks == 1 && d.basis == 0 && !t.known.given() && t.pattern == nil && !t.nullVectors.given() && t.trace == 0
	}
	return d
}

// admit returns the demand of a solve by that route, and an error if it needs more
// than MaxMemory with extra bytes besides. The demand's route is then byFreeFit, if
// that can be tried. For a reused fitter it reserves the memory.
func (f *fitter) admit(r route, extra int64) (d demand, err error) {
	d = f.demand(r)
	if d != f.counted {
		f.counted, f.need = d, f.bytes(d)
	}
	limit := f.options.MaxMemory
	if f.need > limit-extra {
		err = memoryError(min(f.need, math.MaxInt64-extra)+extra, limit)
		small := d
		small.route, small.freeFit = byFreeFit, true
		if r != byIteration || d.errors || !f.task.mayFitFreely() || f.bytes(small) > limit {
			return d, err
		}
		d = small
	}
	if f.out == nil {
		f.out = new(output)
	}
	if f.reused && d != f.reserved {
		f.reserved = d
		f.plan(&space.Plan{Reserve: true}, d)
	}
	return d, err
}

func (f *fitter) bytes(d demand) int64 {
	var plan space.Plan
	f.plan(&plan, d)
	return plan.Bytes()
}

// overhead bounds the fitter itself, and the allocator's rounding of small arrays.
const overhead = 1 << 15

func (f *fitter) plan(p *space.Plan, d demand) {
	var nothing output
	out := &nothing
	if p.Add(overhead) {
		out = f.out
	}
	order, m, q, isComplex := d.order, d.measurements, d.parameters, d.order > d.n
	data := &f.data
	p.Floats(m, 1, &data.roots)
	p.Floats(order, 1, &data.gain)
	if d.product {
		p.Dense(order, m, &data.x, &data.b)
	}
	if d.target {
		p.Dense(order, order, &data.target.centre, &data.target.weight)
	}
	if d.ridge {
		p.Dense(order, order, &data.prior.centre, &data.prior.weight)
	}
	f.objective.plan(p, d)
	if out.a.plan(p, d.n, d.n, isComplex); d.dual {
		out.dual.plan(p, d.n, d.n, isComplex)
	}
	if d.history > 0 {
		f.loop.PlanHistory(p, d.history)
	}

	switch d.route {
	case byDelegation:
		f.delegate.setOptions(&f.task, &f.options)
		f.delegate.plan(p, d)
		return
	case byEigenvalues:
		s := &f.spectral
		p.Dense(order, order, &s.skew, &s.factor)
		p.Floats(order, 1, &s.moved, &s.roots)
		if p.Add(eig.Memory(order)) {
			s.eig.Reserve(order)
		}
		return
	}
	p.Dense(order, order, &data.constant)
	lmi.PlanSlice(p, &data.entries, d.entries, lmi.TermBytes)
	lmi.PlanSlice(p, &data.byRow, d.entries, lmi.IntBytes)
	lmi.PlanSlice(p, &data.rowStart, order+2, lmi.IntBytes)
	if d.entries == countLimit {
		p.Add(math.MaxInt64)
	}
	if d.freeFit {
		if f.freeFit.plan(p, d); d.route == byFreeFit {
			return
		}
	}
	lmi.PlanSlice(p, &data.units.basis, d.basis, lmi.IntBytes)
	p.Floats(q, 1, &out.theta)
	if d.scalar {
		p.Dense(q, m, &data.phi)
		p.Floats(m, 1, &data.baseline, &data.level)
		p.Floats(q, 1, &data.means)
	}
	if d.directions {
		p.Dense(order, m, &data.directions)
	}
	if d.product {
		p.Dense(m, order, &f.objective.tall)
		if m > order && p.Add(mat.QRMemory(m, order)) {
			f.objective.qr.Reserve(m, order)
		}
	}
	if d.errors {
		p.Dense(d.n, d.n, &out.errors)
		p.Floats(q, 1, &out.thetaErrors, &f.objective.spread)
		p.Floats(m, 1, &out.leverage)
	}
	var orders, terms [maxInequalities]int
	shape := d.shape(&orders, &terms)
	f.model.Plan(p, &shape)
	f.solver.Plan(p, &shape)
}

// shape returns the size of the problem in θ, with its lists in the given arrays.
func (d demand) shape(orders, terms *[maxInequalities]int) lmi.Shape {
	for j := range d.blocks {
		if orders[j], terms[j] = d.order, d.entries; j > 0 && d.order == 3 {
			terms[j] = min(d.entries, countLimit/4) * 4 // for Inertia, the trace is on each diagonal entry
		}
	}
	return lmi.Shape{Parameters: d.parameters, Orders: orders[:d.blocks], Terms: terms[:d.blocks], Open: d.open}
}

// plan plans the memory that each thread of a batch has for itself.
func (o *objective) plan(p *space.Plan, d demand) {
	p.Dense(d.order, d.order, &o.a, &o.slope)
	p.Floats(d.order, 2, &o.row)
	if d.product {
		p.Dense(d.order, d.measurements, &o.product)
	}
	if d.scalar {
		p.Floats(d.measurements, 1, &o.y, &o.residual)
	}
	size := max(d.order, d.measurements)
	if d.scalar {
		size = max(size, d.parameters)
	}
	if p.Add(mat.MultiplierMemory(size)) {
		o.mul.Reserve(size)
	}
}

func (b *buffer) plan(p *space.Plan, rows, cols int, isComplex bool) {
	if !isComplex {
		p.Dense(rows, cols, &b.real)
	} else if p.Add(int64(min(16*float64(rows)*float64(cols), math.MaxInt64/2))) {
		b.complex.Reset(rows, cols)
	}
}

func (d *delegate) plan(p *space.Plan, need demand) {
	n, m, isComplex := need.n, need.measurements+need.extra, need.order > need.n
	if need.extra > 0 || need.noise {
		d.x.plan(p, n, m, isComplex)
		d.b.plan(p, n, m, isComplex)
		p.Floats(m, 1, &d.weights)
	}
	if isComplex {
		p.Add(int64(min(64*float64(n)*float64(m+2*n), math.MaxInt64/2))) // their copies in real form
		n, m = 2*n, 2*m
	}
	// The options were checked, so Reserve cannot fail.
	if need.nonsymmetric {
		if p.Add(nspsdp.Memory(n, m, &d.options)) {
			_ = d.nonsymmetric.Reserve(n, m, &d.options)
		}
	} else if p.Add(psdp.Memory(n, m, &d.options)) {
		_ = d.symmetric.Reserve(n, m, &d.options)
	}
}
