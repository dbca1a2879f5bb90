package engine

import (
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/gradient"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/reduction"
)

func usesSplitting(m procrustes.Method) bool { return m == procrustes.Auto || m == procrustes.ADMM }

// unreduced reports whether m iterates on the whole n×n matrix.
func unreduced(m procrustes.Method) bool {
	return m == procrustes.FGM || m == procrustes.Gradient || m == procrustes.ParTan || m == procrustes.SPG
}

// resolve returns opts with the defaults filled in, and checks what can be
// checked without the data.
func resolve(opts *procrustes.Options) (o procrustes.Options, err error) {
	if opts != nil {
		o = *opts
	}
	var c loop.Options
	o.Tol = c.Fraction("Tol", o.Tol, 1e-10)
	o.MaxIter = c.Count("MaxIter", o.MaxIter, 10000)
	c.Count("Threads", o.Threads, 0)
	o.Slack = c.Fraction("Slack", o.Slack, 1e-6)
	c.NonNegative("MinEig", o.MinEig, 0)
	c.NonNegative("Ridge", o.Ridge, 0)
	c.Fraction("RankTol", o.RankTol, 0)

	p := &o.Paper
	c.NonNegative("StepTol", p.StepTol, 0)
	c.Fraction("RelStepTol", p.RelStepTol, 0)
	p.Alpha = c.Fraction("Alpha", p.Alpha, gradient.FirstAlpha)
	p.Tau = c.NonNegative("Tau", p.Tau, 1e-3)
	p.Sigma = c.Fraction("Sigma", p.Sigma, 1e-4)
	p.Eta = c.Fraction("Eta", p.Eta, 0.2)
	p.Gamma = c.Fraction("Gamma", p.Gamma, 0.85)

	if o.Method == "" {
		o.Method = procrustes.Auto
	}
	switch {
	case usesSplitting(o.Method):
		if p.StepTol > 0 || p.RelStepTol > 0 {
			c.Fail("StepTol and RelStepTol are rules of the gradient methods, not of " + string(o.Method))
		}
	case !unreduced(o.Method) && o.Method != procrustes.ANFGM && o.Method != procrustes.RescaledFGM:
		text := `Method "` + string(o.Method) + `" is unknown; the methods are`
		for _, m := range procrustes.Methods() {
			text += " " + string(m)
		}
		c.Fail(text)
	}
	switch o.Init {
	case "":
	case procrustes.InitZero, procrustes.InitUnconstrained, procrustes.InitDiagonal, procrustes.InitIdentity, procrustes.InitRecursive:
		if o.Start != nil {
			c.Fail("Init and Start are both set; choose one")
		}
	default:
		c.Fail(`Init "` + string(o.Init) + `" is unknown; the starts are zero unconstrained diagonal identity recursive`)
	}
	return o, c.Err
}

// resolveFor is resolve for the measurements in, which it completes with the
// options that define the problem.
func resolveFor(in *reduction.Input, opts *procrustes.Options, skew bool) (o procrustes.Options, err error) {
	if o, err = resolve(opts); err != nil {
		return o, err
	}
	if err = checkAgainst(in, &o, skew); err != nil {
		return o, err
	}
	in.Weights, in.MinEig, in.Ridge, in.RankTol = o.Weights, o.MinEig, o.Ridge, o.RankTol
	return o, checkSize(in.X.Dims())
}

// checkAgainst checks the options that must fit the data.
func checkAgainst(in *reduction.Input, o *procrustes.Options, skew bool) error {
	n, m := in.X.Dims()
	if in.Complex {
		m /= 2
	}
	if skew && o.MinNorm && unreduced(o.Method) {
		return fault.New("MinNorm needs a method that works on the reduced problem, not "+string(o.Method), procrustes.ErrOption)
	}
	if err := checkWeights(o.Weights, m); err != nil {
		return err
	}
	switch {
	case o.StartComplex != nil:
		return fault.New("StartComplex needs a complex problem", procrustes.ErrOption)
	case o.Start != nil:
		return checkSquare("Start", o.Start, n)
	}
	return nil
}

func checkWeights(weights []float64, m int) error {
	if weights == nil {
		return nil
	}
	if len(weights) != m {
		return fault.New("Weights has "+strconv.Itoa(len(weights))+" entries but there are "+strconv.Itoa(m)+" measurements",
			procrustes.ErrOption, procrustes.ErrShape)
	}
	var c loop.Options
	var largest float64
	for j, w := range weights {
		if !(w >= 0 && fault.Finite(w)) {
			c.NonNegative("Weights["+strconv.Itoa(j)+"]", w, 0)
			return c.Err
		}
		largest = max(largest, w)
	}
	if largest == 0 {
		c.Fail("Weights are all zero")
	}
	return c.Err
}
