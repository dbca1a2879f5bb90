package engine

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/gradient"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// descent runs the gradient methods.
type descent struct {
	it    gradient.Iteration
	fgm   gradient.FGM
	spg   gradient.SPG
	poser poser
	whole wholeMatrix

	best, bestLambda mat.Dense
	pair             pair // the iterate, as the certificate needs it
	ones, row        []float64
}

// posed says how a gradient method's problem stands to the solve's.
type posed struct {
	// constant is the part of the objective that it leaves out.
	constant float64
	// Entry (i, j) of the iterate goes to Y by the factor toYᵢ·toYⱼ, and to H
	// by 1/(fromHᵢ·fromHⱼ). A nil fromH stands for ones.
	toY, fromH []float64
	// slack is how far above the infimum the iterate may stay.
	slack float64
}

// steps holds the figures that only a gradient method has.
type steps struct {
	evaluations int
	last        float64 // ‖Aₖ−Aₖ₋₁‖, in the caller's units
}

func (d *descent) plan(p *space.Plan, n, k int, f footprint) {
	d.pair.plan(p, k)
	p.Floats(k, 1, &d.ones, &d.row)
	if unreduced(f.method) {
		d.whole.plan(p, n)
		k = n
	}
	d.it.Plan(p, k)
	d.poser.plan(p, n, k)
	p.Dense(k, k, &d.best, &d.bestLambda)
}

// firstIterate returns the Y of the start that the option Init names.
func (d *descent) firstIterate(p *Problem, l *loop.Loop, mul *mat.Multiplier) (*mat.Dense, error) {
	if err := d.poser.pose(&d.it, p, &p.U, start{}, l, mul); err != nil {
		return nil, err
	}
	y, _ := d.pair.fromIterate(&d.it.H, &d.it.Lambda, p.Root)
	return y, nil
}

// solveReduced runs AN-FGM or the rescaled FGM, and returns the best iterate.
func (d *descent) solveReduced(p *Problem, from start, mon *monitor, mul *mat.Multiplier) (y, lambda *mat.Dense, counts steps, err error) {
	as := posed{constant: p.Rest, toY: p.Root}
	err = d.poser.pose(&d.it, p, &p.U, from, &mon.Loop, mul)
	if err == nil && p.Options.Method == procrustes.RescaledFGM {
		space.Resize(p.R, &d.ones)
		for i := range d.ones {
			d.ones[i] = 1
		}
		as = posed{constant: p.Constant, toY: d.ones, fromH: p.Root}
		y, _ = d.pair.fromIterate(&d.it.H, &d.it.Lambda, p.Root)
		err = poseWeighted(&d.it, p, y)
	}
	if err == nil {
		_, counts, err = d.iterate(p, as, mon)
	}
	if err != nil {
		return nil, nil, counts, err
	}
	y, lambda = d.pair.fromIterate(&d.best, &d.bestLambda, as.toY)
	return y, lambda, counts, nil
}

// solveWhole runs a method on the n×n matrix, to within half of slack of the
// infimum, and returns the best iterate.
func (d *descent) solveWhole(p *Problem, from start, slack float64, mon *monitor, meter *Meter, work *Workspace) (c Candidate, counts steps, err error) {
	mul := &work.Mul
	w := &d.whole
	w.qr.Threads = mul.Threads
	if err = p.Complete(&w.basis, &w.qr); err != nil {
		return c, counts, err
	}
	if err = d.poser.pose(&d.it, p, &w.basis, from, &mon.Loop, mul); err != nil {
		return c, counts, err
	}
	objective, counts, err := d.iterate(p, posed{constant: p.Rest, toY: p.Root, slack: slack / 2}, mon)
	if err != nil {
		return c, counts, err
	}
	if c, err = w.turnBack(&d.best, p.Skew, mul); err == nil {
		c.Measurement, c.expected = meter.Measure(p, c.A, objective, work), objective
	}
	return c, counts, err
}

func (d *descent) method(p *Problem) gradient.Method {
	o := &p.Options.Paper
	switch p.Options.Method {
	case procrustes.Gradient:
		return new(gradient.Plain)
	case procrustes.ParTan:
		return new(gradient.ParTan)
	case procrustes.SPG:
		d.spg = gradient.SPG{Tau: math.Ldexp(o.Tau, -p.Units.Step()), Sigma: o.Sigma, Eta: o.Eta, Gamma: o.Gamma}
		return &d.spg
	}
	d.fgm = gradient.FGM{Alpha: o.Alpha, Restart: p.Options.Method == procrustes.RescaledFGM}
	return &d.fgm
}

// maxDescentFloor, times ‖B‖², is the largest gap that a gradient method may
// blame on rounding. The estimate grows with κ², and so do these methods' steps
// to halve a gap, so that above it slowness would pass for a stall.
const maxDescentFloor = 1e-20

// iterate is the one loop of the gradient methods. It leaves the best iterate in
// d.best, and returns its objective.
func (d *descent) iterate(p *Problem, as posed, mon *monitor) (least float64, counts steps, err error) {
	it, method, rules := &d.it, d.method(p), &p.Options.Paper
	weights, inverses := weightSums(&p.Weighted, as.toY)
	var stall loop.Stall
	var firstStep float64
	for err == nil {
		objective := as.constant + it.Objective
		gap, floor := d.certify(p, as, weights, inverses, mon.proof)
		mon.observe(p, objective)
		closed := gap <= p.GapTarget(objective)+as.slack
		if closed || mon.Iterations == 0 || objective < least {
			least = objective
			dense.Assign(&d.best, &it.A)
			dense.Assign(&d.bestLambda, &it.Lambda)
		}
		if closed || stall.Stalled(gap, min(floor, maxDescentFloor*p.NormB2)) {
			break
		}
		if mon.Iterations > 0 && (rules.StepTol > 0 || rules.RelStepTol > 0) {
			step := stepLength(p, it, as.fromH)
			if mon.Iterations == 1 {
				firstStep = step
			}
			if rules.StepTol > 0 && step <= rules.StepTol || step < rules.RelStepTol*firstStep {
				mon.Stop()
			}
		}
		if !mon.Next() {
			break
		}
		err = method.Step(it)
	}
	return least, steps{it.Evaluations, stepLength(p, it, as.fromH)}, err
}

// weightSums returns Σ W and Σ 1/W, for the weights of the symmetric part of the
// iterate.
func weightSums(p *splitting.Problem, toY []float64) (weights, inverses float64) {
	for i := range p.Order() {
		w, _ := p.Row(i)
		for j, v := range w {
			f := toY[i] * toY[j]
			weights += 2 * v * f * f
			inverses += 2 / (v * f * f)
		}
	}
	return weights, inverses
}

// certify raises the proof by the multiplier of the last projection, and returns
// the iterate's gap and the rounding in it.
func (d *descent) certify(p *Problem, as posed, weights, inverses float64, f *proof) (gap, floor float64) {
	it := &d.it
	n, _ := it.A.Dims()
	objective, e := as.constant+it.Objective, splitting.EntryError(it.Projected, n)
	floor = e * e * (weights + inverses/(it.Tau*it.Tau))
	if n > p.R {
		return objective - f.bound, floor
	}
	y, lambda := d.pair.fromIterate(&it.H, &it.Lambda, as.toY)
	space.Resize(n, &d.row)
	cert := p.Weighted.Certify(y, lambda, d.row)
	cert.GapError, cert.ObjectiveError = floor, splitting.InnerError(e, it.Lambda.Norm())
	if f.raise(p, p.Constant+cert.Bound()) {
		mat.Copy(&f.multiplier, lambda)
	}
	return objective - max(f.bound, p.Constant+cert.Bound()+cert.ObjectiveError), floor + cert.ObjectiveError
}

// stepLength returns ‖Aₖ−Aₖ₋₁‖ in the caller's units.
func stepLength(p *Problem, it *gradient.Iteration, fromH []float64) float64 {
	n, _ := it.A.Dims()
	var sum float64
	for i := range n {
		previous := it.Previous.Row(i)
		for j, v := range it.A.Row(i) {
			if v -= previous[j]; fromH != nil {
				v /= fromH[i] * fromH[j]
			}
			sum += v * v
		}
	}
	return math.Ldexp(math.Sqrt(sum/p.Copies()), p.Units.A())
}
