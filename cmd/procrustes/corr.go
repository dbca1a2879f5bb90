package main

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/psdtls"
)

var corrCommand = command{
	"corr", "C", "the nearest correlation matrix",
	`Finds the correlation matrix A nearest to C: symmetric, positive semidefinite,
and with a diagonal of exactly 1. A valid C comes back unchanged. One triangle
is enough, and a pair of entries that are empty or NA is left free. Row and
column names are kept in CSV and TSV.

With --p and --q it instead fits A ≈ C and PA ≈ Q by total least squares, and
scales the diagonal to 1.

Examples:
  procrustes corr C.csv -o repaired.csv
  procrustes corr C.csv --fixed mask.csv --min-eig 1e-6
  procrustes corr C.csv --rank 3 --factor loadings.csv`,
	"--fixed --weights --min-eig --rank --output --json --factor",
	func(a *app, f *flagSet) func([]string) error {
		c := newCorrelation(a, f, "keep every eigenvalue of A at V or above")
		f.group = "Total least squares"
		f.add("--p P", "the m×n matrix P of PA ≈ Q", fileName(&c.p))
		f.add("--q Q", "the m×n matrix Q", fileName(&c.q))
		tlsFlags(f, &c.tlsOpts)
		c.defineOutputs(f)
		return c.runCorr
	},
}

var covCommand = command{
	"cov", "C", "a repaired covariance, with its variances kept",
	`Repairs the covariance matrix C and keeps its variances. It scales C to a unit
diagonal, takes the nearest correlation matrix, and scales that back, so the
answer does not depend on units. A Cholesky factorisation of it succeeds. One
triangle is enough, and a pair of entries that are empty or NA is left free. Row
and column names are kept in CSV and TSV.

Example: procrustes cov C.csv -o repaired.csv`,
	"--fixed --weights --min-eig --rank --output --json --factor",
	func(a *app, f *flagSet) func([]string) error {
		c := newCorrelation(a, f, "keep every eigenvalue of A's correlations at V or above")
		c.defineOutputs(f)
		return c.runCov
	},
}

// A correlation is a run of corr or cov.
type correlation struct {
	repair
	factor  *output
	tlsOpts psdtls.Options
	p, q    string
}

func newCorrelation(a *app, f *flagSet, minEigHelp string) *correlation {
	c := &correlation{repair: repair{app: a}}
	c.defineEntryFlags(f)
	f.group = "Eigenvalues"
	f.add("--min-eig V", minEigHelp, nonNegative(&c.opts.MinEig))
	f.add("--rank R", "A has rank at most R; the problem is then not convex", integer(&c.opts.Rank, 1))
	return c
}

func (c *correlation) defineOutputs(f *flagSet) {
	c.answer = c.outputFlags(f)
	c.factor = c.outputFlag(f, "--factor", "F", "with --rank, also write the loadings F, with A = FFᵀ")
	c.answer.named, c.factor.named = true, true
	c.defineRest(f)
}

func (c *correlation) readC(args []string, kind matio.Kind) error {
	if c.factor.wanted() && c.opts.Rank == 0 && c.p == "" {
		return usagef("--factor needs --rank")
	}
	if err := c.setUp(args, role{"C", kind}, false); err != nil {
		return err
	}
	return c.given.mustBeReal()
}

type (
	realRepair        = estimate.Repair[*mat.Dense]
	realRepairOptions = estimate.RepairOptions[*mat.Dense]
)

// solve reads C and repairs it. It then reports the status, and lets summarise
// say the rest.
func (c *correlation) solve(args []string, kind matio.Kind, solver func(context.Context, *mat.Dense, *realRepairOptions) (*realRepair, error), moved string, summarise func(*realRepair) object) error {
	if err := c.readC(args, kind); err != nil {
		return err
	}
	o := repairOptions[*mat.Dense](&c.repair)
	if err := c.checkMemory(c.n, estimate.RepairMemory(c.n, o)); err != nil {
		return err
	}
	res, j := runJob(c.app, func(j *job) (*realRepair, error) {
		o.Progress = j.progress
		return solver(j.ctx, c.given.Real, o)
	})
	if res == nil {
		return j.failure()
	}
	report := c.reportHistory(res.History)
	if res.Factor != nil {
		_, rank := res.Factor.Dims()
		c.say("A: %d×%d, of rank %d.", c.n, c.n, rank)
		c.factor.matrix, report = spanning(withNames(res.Factor, c.names.either(), nil)), append(report, member{"rank", whole(rank)})
	}
	c.sayStatus(j, res.Status, methodName(res.Method, res.Status), res.Iterations)
	return finishRepair(&c.repair, j, res, moved, append(summarise(res), report...))
}

func (c *correlation) runCov(args []string) error {
	return c.solve(args, matio.Covariance, estimate.Covariance, "correlations that moved most", func(res *realRepair) object {
		if res.Distance == 0 && res.Missing == 0 {
			c.say("C is a valid covariance matrix already, and comes back unchanged.")
		} else {
			c.say("Distance: ‖A−C‖ = %.7g. The variances are kept.", res.Distance)
			c.sayObjective("‖A−C‖² as correlations", res.Objective, res.LowerBound)
		}
		return c.reportLeast(" of the correlations", res.Status, res.LeastBefore, res.LeastAfter)
	})
}

func (c *correlation) runCorr(args []string) error {
	nearestFlags, tlsFlags := c.flags.allGiven("--fixed", "--weights", "--min-eig"), c.flags.allGiven("--by", "--method")
	switch {
	case (c.p == "") != (c.q == ""):
		return usagef("--p and --q go together")
	case c.p != "" && nearestFlags != nil:
		return usagef("%s cannot go with --p and --q", strings.Fields(nearestFlags[0])[0])
	case c.p == "" && tlsFlags != nil:
		return usagef("%s needs --p and --q", strings.Fields(tlsFlags[0])[0])
	case c.p != "":
		return c.fit(args)
	}
	return c.solve(args, matio.Correlation, estimate.Correlation, "entries that moved most", func(res *realRepair) object {
		switch {
		case res.Distance == 0 && res.Missing == 0:
			c.say("C is a valid correlation matrix already, and comes back unchanged.")
		case c.weights.absent():
			c.say("Distance: ‖A−C‖ = %.7g.", res.Distance)
			c.say("No feasible matrix is nearer than %.7g.", math.Sqrt(res.LowerBound))
		default:
			c.say("Distance: ‖A−C‖ = %.7g.", res.Distance)
			c.sayObjective("‖A−C‖²", res.Objective, res.LowerBound)
		}
		return nil
	})
}

// fit solves A ≈ C, PA ≈ Q.
func (c *correlation) fit(args []string) error {
	if err := c.readC(args, matio.Symmetric); err != nil {
		return err
	}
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
	o.Rank, o.History = c.opts.Rank, c.opts.History
	o.Tol, o.MaxIter, o.Threads = c.tol, c.maxIter, c.threads
	if err := cmp.Or(sameShape(p, q), fault.Sized(p.label, p, m, c.n), c.checkMemory(c.n, psdtls.Memory(c.n+m, c.n, o))); err != nil {
		return err
	}
	res, j := runJob(c.app, func(j *job) (*psdtls.Result, error) {
		o.Progress = j.progress
		return psdtls.Correlation(j.ctx, c.given.Real, p.Real, q.Real, o)
	})
	if res == nil {
		return j.failure()
	}
	c.answer.matrix, c.factor.matrix = withNames(res.A, c.names.rows, c.names.columns), spanning(withNames(res.Factor, c.names.either(), nil))
	history, ranks := c.reportHistory(res.History), c.reportRanks(res, o.By)
	distance := norm(c.answer.matrix, c.given.Matrix)
	c.say("A: %d×%d, a correlation matrix of rank %d.", c.n, c.n, res.Rank)
	c.sayTotalStatus(j, res)
	c.say("The fit to A ≈ C, PA ≈ Q: E = %.8g, distance %.8g.", res.Unscaled.Objective, res.Unscaled.Distance)
	c.say("With its diagonal scaled to 1: E = %.8g, distance %.8g, and ‖A−C‖ = %.7g.", res.Objective, res.Distance, distance)
	c.say("This is the method of Bagherpour and Mahdavi-Amiri: it rescales a fit, so A itself minimises nothing. For the least ‖A−C‖² + ‖PA−Q‖², " +
		"run 'procrustes solve --rows P Q --prior C --ridge 1 --known K', where K has 1 on its diagonal and NA elsewhere.")
	return c.finish(j, slices.Concat(object{
		{"status", text(res.Status)}, {"method", text(res.Method)}, {"objective", number(res.Objective)}, {"error", number(res.Objective)},
		{"distance", number(distance)}, {"relative_error", number(relative(distance, c.given))}, {"rank", whole(res.Rank)},
		{"scaled", fitObject(res.Fit)}, {"unscaled", fitObject(res.Unscaled.Fit)},
	}, j.figures(res.Iterations), ranks, c.reportNames(), history))
}
