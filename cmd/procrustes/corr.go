package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/psdtls"
)

var corrCommand = command{
	"corr", "C", "the nearest correlation matrix",
	`Finds the correlation matrix A nearest to C: symmetric, positive semidefinite,
and with a diagonal of exactly 1. A valid C comes back unchanged. Row and column
names are kept in CSV and TSV.

With --p and --q it instead fits A ≈ C and PA ≈ Q by total least squares, and
scales the diagonal to 1.

Examples:
  procrustes corr C.csv -o repaired.csv
  procrustes corr C.csv --fixed mask.csv --min-eig 1e-6`,
	func(a *app, f *flagSet) func([]string) error {
		c := &correlation{app: a, flags: f}
		f.group = "Problem"
		f.add("--fixed MASK", "a matrix with 1 for each entry that must not move, and 0 elsewhere", fileName(&c.fixed))
		f.add("--weights W", "a matrix with a weight for each entry's squared change", fileName(&c.weights))
		f.add("--min-eig V", "keep every eigenvalue of A at V or above", nonNegative(&c.opts.MinEig))
		f.group = "Total least squares"
		f.add("--p P", "the m×n matrix P of PA ≈ Q", fileName(&c.p))
		f.add("--q Q", "the m×n matrix Q", fileName(&c.q))
		tlsFlags(f, &c.tlsOpts)
		c.answer = a.outputFlags(f)
		c.answer.named = true
		historyFlag(f, &c.opts.History)
		a.limitFlags(f, &c.opts.Tol, &c.opts.MaxIter, "the relative gap between objective and lower bound to reach", "stop after N iterations (default 10000)")
		a.readingFlags(f)
		return c.run
	},
}

type correlation struct {
	*app
	flags                *flagSet
	opts                 corr.Options
	tlsOpts              psdtls.Options
	fixed, weights, p, q string
	answer               *output

	c input
	n int
}

func (c *correlation) run(args []string) error {
	nearestFlag, tlsFlag := c.flags.firstGiven("--fixed", "--weights", "--min-eig"), c.flags.firstGiven("--rank", "--by", "--method")
	switch {
	case (c.p == "") != (c.q == ""):
		return usagef("--p and --q go together")
	case c.p != "" && nearestFlag != "":
		return usagef("%s cannot go with --p and --q", nearestFlag)
	case c.p == "" && tlsFlag != "":
		return usagef("%s needs --p and --q", tlsFlag)
	}
	if err := c.prepareOutputs(); err != nil {
		return err
	}
	in, err := c.readOperands(args, squareRole("C", false))
	if err != nil {
		return err
	}
	c.c = in[0]
	c.n, _ = c.c.Dims()
	if err := cmp.Or(c.c.mustBeReal(), fault.Square(c.c.label, c.c), sameOrder("the rows of "+c.c.label, c.c.RowNames, "its columns", c.c.ColumnNames)); err != nil {
		return err
	}
	if c.p != "" {
		return c.fit()
	}
	return c.nearest()
}

// readEntrywise reads an optional matrix that must match C entry for entry.
func (c *correlation) readEntrywise(name, arg string, r rule) (input, error) {
	in, err := c.readReal(squareRole(name, false), arg)
	if err != nil || in.Real == nil {
		return in, err
	}
	return in, cmp.Or(sameShape(c.c, in), in.mustObey(r))
}

func (c *correlation) nearest() error {
	mask, err := c.readEntrywise("MASK", c.fixed, maskRule)
	if err != nil {
		return err
	}
	weights, err := c.readEntrywise("W", c.weights, weightRule)
	if err != nil {
		return err
	}
	c.opts.Fixed, c.opts.Weights = mask.Real, weights.Real
	if err := c.checkMemory(c.n, corr.Memory(c.n, &c.opts)); err != nil {
		return err
	}
	var res *corr.Result
	j := c.runJob(func(j *job) {
		c.opts.Progress = j.progress
		res, err = corr.Solve(j.ctx, c.c.Real, &c.opts)
	})
	switch {
	case res != nil:
	case j.ctx.Err() != nil && errors.Is(err, j.ctx.Err()):
		return j.verdict(err, "no matrix with the fixed entries had been found, so nothing was written")
	case strings.HasPrefix(err.Error(), "C["):
		return fmt.Errorf("%w (indices counted from 0)", err)
	default:
		return err
	}
	c.answer.matrix = &matio.Matrix{Real: res.A, RowNames: c.c.RowNames, ColumnNames: c.c.ColumnNames}
	history := c.reportHistory(res.History)
	method := procrustes.ADMM
	if res.Iterations == 0 && err == nil {
		method = procrustes.ClosedForm
	}
	c.sayStatus(j, res.Status, string(method), res.Iterations)
	c.summarise(res)
	return c.finish(j, slices.Concat(object{
		{"status", text(res.Status)}, {"method", text(method)}, {"objective", number(res.Objective)}, {"lower_bound", number(res.LowerBound)},
		{"distance", number(res.Distance)}, {"relative_error", number(relative(res.Distance, c.c))},
	}, j.figures(res.Iterations), object{{"moved", arrayOf(res.Moved, func(m corr.Move) value {
		return object{{"row", whole(m.Row + 1)}, {"column", whole(m.Col + 1)}, {"from", number(m.From)}, {"to", number(m.To)}}
	})}}, c.reportNames(), history), err)
}

func (c *correlation) summarise(res *corr.Result) {
	if res.Distance == 0 {
		c.say("C is a valid correlation matrix already, and comes back unchanged.")
		return
	}
	c.say("Distance: ‖A−C‖ = %.7g.", res.Distance)
	if c.opts.Weights != nil {
		c.say("Objective: weighted ‖A−C‖² = %.10g; no feasible matrix goes below %.10g.", res.Objective, res.LowerBound)
	} else {
		c.say("No feasible matrix is nearer than %.7g.", math.Sqrt(res.LowerBound))
	}
	c.say("The entries that moved most:")
	for _, m := range res.Moved {
		c.say("  %12.6g -> %-12.6g %s", m.From, m.To, c.entryName(m.Row, m.Col))
	}
	if res.Asymmetry > 1e-12 {
		c.warnf("asymmetric-matrix", "C is not symmetric: two mirrored entries differ by %.3g. Its symmetric part was used.", res.Asymmetry)
	}
	if res.Covariance {
		c.warnf("covariance", "C looks like a covariance matrix, since its diagonal is far from 1. Divide each entry by √(CᵢᵢCⱼⱼ) first, or repair it as it is with 'procrustes nearest'.")
	}
}

// names returns the names of the variables, if C has any.
func (c *correlation) names() []string {
	if c.c.ColumnNames != nil {
		return c.c.ColumnNames
	}
	return c.c.RowNames
}

func (c *correlation) entryName(i, j int) string {
	place := "row " + strconv.Itoa(i+1) + ", column " + strconv.Itoa(j+1)
	if names := c.names(); names != nil {
		return printable(names[i]) + " with " + printable(names[j]) + " (" + place + ")"
	}
	return place
}

func (c *correlation) reportNames() object {
	if c.names() == nil {
		return nil
	}
	return object{{"names", texts(c.names())}}
}

// fit solves A ≈ C, PA ≈ Q.
func (c *correlation) fit() error {
	p, err := c.readReal(measured("P"), c.p)
	if err != nil {
		return err
	}
	q, err := c.readReal(measured("Q"), c.q)
	if err != nil {
		return err
	}
	m, _ := p.Dims()
	o := &c.tlsOpts
	o.Tol, o.MaxIter, o.History = c.opts.Tol, c.opts.MaxIter, c.opts.History
	if err := cmp.Or(sameShape(p, q), fault.Sized(p.label, p, m, c.n), c.checkMemory(c.n, psdtls.Memory(c.n+m, c.n, o))); err != nil {
		return err
	}
	var res *psdtls.Result
	j := c.runJob(func(j *job) {
		o.Progress = j.progress
		res, err = psdtls.Correlation(j.ctx, c.c.Real, p.Real, q.Real, o)
	})
	if res == nil {
		return err
	}
	c.answer.matrix = &matio.Matrix{Real: res.A, RowNames: c.c.RowNames, ColumnNames: c.c.ColumnNames}
	history, ranks := c.reportHistory(res.History), c.reportRanks(res, o.By)
	distance := norm(c.answer.matrix, c.c.Matrix)
	c.say("A: %d×%d, a correlation matrix of rank %d.", c.n, c.n, res.Rank)
	c.sayStatus(j, res.Status, "Newton with "+string(res.Method), res.Iterations)
	c.say("The fit to A ≈ C, PA ≈ Q: E = %.8g, distance %.8g.", res.Unscaled.Objective, res.Unscaled.Distance)
	c.say("With its diagonal scaled to 1: E = %.8g, distance %.8g, and ‖A−C‖ = %.7g.", res.Objective, res.Distance, distance)
	return c.finish(j, slices.Concat(object{
		{"status", text(res.Status)}, {"method", text(res.Method)}, {"objective", number(res.Objective)}, {"error", number(res.Objective)},
		{"distance", number(distance)}, {"relative_error", number(relative(distance, c.c))}, {"rank", whole(res.Rank)},
		{"scaled", fitObject(res.Fit)}, {"unscaled", fitObject(res.Unscaled.Fit)},
	}, j.figures(res.Iterations), ranks, c.reportNames(), history), err)
}
