package main

import (
	"cmp"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

var nearestCommand = command{
	"nearest", "M", "the nearest PSD matrix",
	`Finds the symmetric positive semidefinite A that minimises ‖A−M‖ for a square M,
real or complex. A valid M comes back unchanged. The largest entries decide what
is nearest, so for a covariance matrix 'procrustes cov' is usually better.

Examples:
  procrustes nearest M.csv --min-eig 1e-8 -o repaired.csv
  procrustes nearest state.npy --trace 1`,
	"--fixed --weights --nonsymmetric --min-eig --max-eig --trace --inertia --output --json",
	func(a *app, f *flagSet) func([]string) error {
		p := &projection{repair: repair{app: a}}
		p.defineEntryFlags(f)
		p.model.defineFlags(f)
		p.answer = a.outputFlags(f)
		p.defineRest(f)
		return p.run
	},
}

type projection struct {
	repair
	model
	isComplex bool
}

func (p *projection) run(args []string) error {
	operand := role{"M", matio.Covariance}
	if p.nonsymmetric {
		operand.kind = matio.Known // in which a gap is not its mirror image
	}
	if err := p.setUp(args, operand, p.nonsymmetric); err != nil {
		return err
	}
	if err := p.readFiles(p.app); err != nil {
		return err
	}
	if err := cmp.Or(p.names.admit(p.n, p.squares()...), p.fits(p.n)); err != nil {
		return err
	}
	if p.isComplex = anyComplex(p.given) || p.hasComplex(); p.isComplex {
		return nearest[*mat.Complex](p)
	}
	return nearest[*mat.Dense](p)
}

func nearest[M estimate.Matrix](p *projection) error {
	m, o := as[M](p.given), repairOptions[M](&p.repair)
	o.Nonsymmetric, o.MinEig, o.Structure = p.nonsymmetric, p.minEig, structure[M](&p.model)
	o.Ridge, o.Prior = p.ridge, as[M](p.prior.input)
	if err := p.checkMemory(p.n, estimate.RepairMemory(p.n, o)); err != nil {
		return err
	}
	res, j := runJob(p.app, func(j *job) (*estimate.Repair[M], error) {
		o.Progress = j.progress
		return await(j.whileIdle(), func() (*estimate.Repair[M], error) { return estimate.Nearest(j.ctx, m, o) })
	})
	if res == nil {
		return j.failure()
	}
	history := p.reportHistory(res.History)
	p.say("A: %d×%d, %s.", p.n, p.n, p.describe(p.isComplex))
	p.sayStructure(0)
	if res.Method != procrustes.ClosedForm {
		p.sayStatus(j, res.Status, string(res.Method), res.Iterations)
	}
	if res.Distance == 0 && res.Missing == 0 {
		p.say("M is such a matrix already, and comes back unchanged.")
	} else {
		p.say("Distance: ‖A−M‖ = %.7g, which is %.4g%% of ‖M‖.", res.Distance, 100*res.RelativeError)
	}
	if res.Method != procrustes.ClosedForm || !p.weights.absent() || p.ridge > 0 {
		p.sayObjective("‖A−M‖²"+p.ridgeTerm(false), res.Objective, res.LowerBound)
	}
	more := slices.Concat(p.reportLeast("", res.Status, res.LeastBefore, res.LeastAfter), p.reportParameters(res.Parameters, nil), history)
	return finishRepair(&p.repair, j, res, "entries that moved most, relative to √|MᵢᵢMⱼⱼ|", more)
}
