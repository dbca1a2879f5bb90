package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/psdtls"
)

var tlsCommand = command{
	"tls", "D T", "total least squares, for noise in both D and T",
	`Finds a symmetric positive semidefinite A with DA ≈ T, allowing for noise in
both D and T. They are m×n, one measurement a ROW, and A is n×n. For A = YS²Yᵀ
of a given rank it minimises E = ‖DYS − TYS⁻¹‖². The distance of A is the least
change ‖[ΔD ΔT]‖ that makes it fit exactly. By default the rank is chosen:
a higher one is taken only if it lessens the distance by more than chance.

Examples:
  procrustes tls D.csv T.csv --rank 3
  procrustes tls data.mat --max-error 0.5 --by residual`,
	"--x --b --columns --rank --max-error --by --output --json --factor",
	func(a *app, f *flagSet) func([]string) error {
		t := &tls{app: a, maxError: -1}
		a.selectionFlags(f, "D", "T")
		f.group = "Problem"
		f.add("--rank R", "the rank of A (default: choose it)", integer(&t.opts.Rank, 1))
		f.add("--max-error E", "take the least rank whose distance is at most E", nonNegative(&t.maxError))
		tlsFlags(f, &t.opts)
		f.add("--columns", "each column of D and T is one measurement (default: each row)", boolean(&t.byColumns))
		t.answer = a.outputFlags(f)
		t.factor = a.outputFlag(f, "--factor", "F", "also write F = YS, with A = FFᵀ")
		historyFlag(f, &t.opts.History)
		a.limitFlags(f, "the relative gradient to reach", "stop after N Newton steps in all (default: 1000 for each start)")
		a.readingFlags(f)
		return t.run
	},
}

// tlsFlags declares the flags that tls shares with corr --p --q.
func tlsFlags(f *flagSet, o *psdtls.Options) {
	f.add("--by NAME", "the measure to minimise, and to choose or bound the rank by: distance, residual for ‖DA−T‖, or error for E, the paper's rule, which always chooses rank 1 (default: distance, but E with --rank)",
		oneOf(&o.By, psdtls.ByDistance, psdtls.ByResidual, psdtls.ByError))
	f.add("--method NAME", "how to solve the Newton equation: cg (default), gmres, or explicit for small problems",
		oneOf(&o.Method, psdtls.CG, psdtls.GMRES, psdtls.Explicit))
}

type tls struct {
	*app
	opts           psdtls.Options
	maxError       float64 // negative if not given
	byColumns      bool
	answer, factor *output
}

func (t *tls) run(args []string) error {
	switch {
	case t.opts.Rank > 0 && t.maxError >= 0:
		return usagef("give either --rank or --max-error")
	case t.byColumns && t.columns.given():
		return usagef("--columns cannot go with --x or --b, for which each row is one measurement")
	}
	t.opts.Tol, t.opts.MaxIter, t.opts.Threads = t.tol, t.maxIter, t.threads
	if err := t.prepareOutputs(); err != nil {
		return err
	}
	d, target, err := t.readProblem(args)
	if err != nil {
		return err
	}
	res, j := runJob(t.app, func(j *job) (*psdtls.Result, error) {
		if t.opts.Progress = j.progress; t.maxError >= 0 {
			return psdtls.MinRank(j.ctx, d.Real, target.Real, t.maxError, &t.opts)
		}
		return psdtls.Solve(j.ctx, d.Real, target.Real, &t.opts)
	})
	if res == nil {
		return j.failure()
	}
	t.answer.matrix, t.factor.matrix = withNames(res.A, target.ColumnNames, d.ColumnNames), spanning(withNames(res.Factor, target.ColumnNames, nil))
	history, ranks := t.reportHistory(res.History), t.reportRanks(res, t.opts.By)
	n, _ := res.A.Dims()
	t.say("A: %d×%d, symmetric positive semidefinite, rank %d.", n, n, res.Rank)
	switch {
	case res.Rank >= t.opts.Rank || j.err != nil:
	case res.Rank == res.RankT:
		t.warnf("rank-of-t", "T has rank %d, so A cannot have the rank %d that was asked for.", res.RankT, t.opts.Rank)
	default:
		t.say("No rank up to %d was found to fit better.", t.opts.Rank)
	}
	t.sayTotalStatus(j, res)
	if t.opts.Rank > 0 && t.opts.By == "" {
		t.say("E was minimised; --by distance minimises the distance instead.")
	}
	relativeError := relative(res.Residual, target)
	t.say("Error: E = %.8g. Distance: %.8g. Residual: ‖DA−T‖ = %.8g, which is %.4g%% of ‖T‖.", res.Objective, res.Distance, res.Residual, 100*relativeError)
	report := slices.Concat(object{
		{"status", text(res.Status)}, {"method", text(res.Method)}, {"objective", number(res.Objective)}, {"lower_bound", number(res.LowerBound)},
		{"error", number(res.Objective)}, {"distance", number(res.Distance)}, {"residual", number(res.Residual)},
		{"relative_error", number(relativeError)}, {"minimised", text(res.Minimised)}, {"gradient", number(res.Gradient)},
		{"rank_t", whole(res.RankT)}, {"rank", whole(res.Rank)},
	}, j.figures(res.Iterations), ranks, history)
	if t.maxError >= 0 {
		measure := map[psdtls.Measure]float64{psdtls.ByDistance: res.Distance, psdtls.ByResidual: res.Residual, psdtls.ByError: res.Objective}
		met := !errors.Is(j.err, procrustes.ErrInfeasible) && measure[cmp.Or(t.opts.By, psdtls.ByDistance)] <= t.maxError
		report = append(report, member{"bound_met", truth(met)})
	}
	return t.finish(j, report)
}

func (t *tls) readProblem(args []string) (d, target input, err error) {
	in, err := t.readPair(args, measured("D"), measured("T"))
	if err != nil {
		return d, target, err
	}
	d, target = in[0], in[1]
	if err := cmp.Or(d.mustBeReal(), target.mustBeReal(), sameShape(d, target)); err != nil {
		return d, target, err
	}
	if t.byColumns {
		d.transpose()
		target.transpose()
	}
	m, n := d.Dims()
	if !t.columns.given() {
		// Here rows are the default, so the flag is the other way round.
		turn := strings.NewReplacer("leave out --rows", "add --columns", "add --rows", "leave out --columns")
		for _, w := range estimate.Layout(n, m, !t.byColumns) {
			t.warnf(w.Code, "%s", turn.Replace(w.Text))
		}
	}
	return d, target, t.checkMemory(n, psdtls.Memory(m, n, &t.opts))
}

// sayTotalStatus is sayStatus for total least squares, where the status of the
// rank that was taken may be better than that of the choice.
func (a *app) sayTotalStatus(j *job, res *psdtls.Result) {
	a.sayStatus(j, res.Status, "Newton with "+string(res.Method), res.Iterations)
	if slices.ContainsFunc(res.Table, func(fit psdtls.Fit) bool {
		return fit.Rank == res.Rank && fit.Status == procrustes.Optimal && res.Status != procrustes.Optimal
	}) {
		a.say("Rank %d is solved to optimality, but not every other rank is, so the choice of rank is not proven.", res.Rank)
	}
	if res.Unbounded {
		a.warnf("unbounded", "The distance keeps falling as an eigenvalue of A grows without bound, so that eigenvalue was capped and means nothing. Try a lower rank, or --by residual.")
	}
}

// reportRanks shows the table from which the rank was chosen, if it was.
func (a *app) reportRanks(res *psdtls.Result, by psdtls.Measure) object {
	if len(res.Table) == 0 {
		return nil
	}
	scored := slices.ContainsFunc(res.Table, func(fit psdtls.Fit) bool { return fit.Score != 0 })
	score := func(cell string) string {
		if !scored {
			return ""
		}
		return fmt.Sprintf(" %11s", cell)
	}
	a.say("%4s %13s %13s %13s%s  %s", "rank", "E", "distance", "residual", score("score"), "status")
	for _, fit := range res.Table {
		mark := ""
		if fit.Rank == res.Rank {
			mark = "  <- taken"
		}
		a.say("%4d %13.7g %13.7g %13.7g%s  %s%s", fit.Rank, fit.Objective, fit.Distance, fit.Residual, score(fmt.Sprintf("%.1f", fit.Score)), fit.Status, mark)
	}
	if scored {
		a.say("The score adds a price for the rank to the misfit, and the least is taken.")
	}
	if res.Status != procrustes.Stopped && slices.ContainsFunc(res.Table, func(fit psdtls.Fit) bool { return fit.Status == procrustes.Stopped }) {
		a.say("A rank marked stopped was given up: its score could not be the least, or its residual rose sharply.")
	}
	if by == psdtls.ByError {
		a.warnf("by-error", "E never falls as the rank grows, so --by error favours rank 1. The default, --by distance, does not.")
	}
	return object{{"ranks", arrayOf(res.Table, func(fit psdtls.Fit) value {
		if scored {
			return append(fitObject(fit), member{"score", number(fit.Score)})
		}
		return fitObject(fit)
	})}}
}

func fitObject(fit psdtls.Fit) object {
	return object{
		{"rank", whole(fit.Rank)}, {"error", number(fit.Objective)}, {"distance", number(fit.Distance)},
		{"residual", number(fit.Residual)}, {"status", text(fit.Status)}, {"iterations", whole(fit.Iterations)},
	}
}
