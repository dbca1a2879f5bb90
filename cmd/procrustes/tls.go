package main

import (
	"cmp"
	"errors"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/psdtls"
)

var tlsCommand = command{
	"tls", "D T", "total least squares, for noise in both D and T",
	`Finds a symmetric positive semidefinite A with DA ≈ T, allowing for noise in
both D and T. They are m×n, one measurement a ROW, and A is n×n. For A = YS²Yᵀ
of a given rank it minimises E = ‖DYS − TYS⁻¹‖². The distance of A is the least
change ‖[ΔD ΔT]‖ that makes it fit exactly. By default every rank is tried, and
the one of least distance is taken.

Examples:
  procrustes tls D.csv T.csv --rank 3
  procrustes tls data.mat --max-error 0.5 --by residual`,
	func(a *app, f *flagSet) func([]string) error {
		t := &tls{app: a, maxError: -1}
		f.group = "Problem"
		f.add("--max-error E", "take the least rank whose distance is at most E", nonNegative(&t.maxError))
		tlsFlags(f, &t.opts)
		f.add("--columns", "each column of D and T is one measurement (default: each row)", boolean(&t.columns))
		a.selectionFlags(f, "D", "T")
		t.answer, t.factor = a.outputFlags(f), a.newOutput("F")
		f.add("--factor FILE", "also write F = YS, with A = FFᵀ", fileName(&t.factor.path))
		historyFlag(f, &t.opts.History)
		a.limitFlags(f, &t.opts.Tol, &t.opts.MaxIter, "the relative gradient to reach", "stop after N Newton steps in all (default: 1000 for each start)")
		a.readingFlags(f)
		return t.run
	},
}

// tlsFlags declares the flags that tls shares with corr --p --q.
func tlsFlags(f *flagSet, o *psdtls.Options) {
	f.add("--rank R", "the rank of A (default: choose it)", integer(&o.Rank, 1))
	f.add("--by NAME", "the measure by which the rank is chosen or bounded: distance (default), residual for ‖DA−T‖, or error for E, the paper's rule, which always gives rank 1",
		oneOf(&o.By, psdtls.ByDistance, psdtls.ByResidual, psdtls.ByError))
	f.add("--method NAME", "how to solve the Newton equation: cg (default), gmres, or explicit for small problems",
		oneOf(&o.Method, psdtls.CG, psdtls.GMRES, psdtls.Explicit))
}

type tls struct {
	*app
	opts           psdtls.Options
	maxError       float64 // negative if not given
	columns        bool
	answer, factor *output
}

func (t *tls) run(args []string) error {
	if t.opts.Rank > 0 && t.maxError >= 0 {
		return usagef("give either --rank or --max-error")
	}
	if err := t.prepareOutputs(); err != nil {
		return err
	}
	d, target, err := t.readProblem(args)
	if err != nil {
		return err
	}
	var res *psdtls.Result
	j := t.runJob(func(j *job) {
		if t.opts.Progress = j.progress; t.maxError >= 0 {
			res, err = psdtls.MinRank(j.ctx, d.Real, target.Real, t.maxError, &t.opts)
		} else {
			res, err = psdtls.Solve(j.ctx, d.Real, target.Real, &t.opts)
		}
	})
	if res == nil {
		return err
	}
	t.answer.matrix, t.factor.matrix = &matio.Matrix{Real: res.A}, columns(&matio.Matrix{Real: res.Factor})
	history, ranks := t.reportHistory(res.History), t.reportRanks(res, t.opts.By)
	n, _ := res.A.Dims()
	t.say("A: %d×%d, %s, rank %d.", n, n, describeCone(false, false, 0), res.Rank)
	if res.Rank < t.opts.Rank {
		t.warnf("rank-of-t", "T has rank %d, so A cannot have the rank %d that was asked for.", res.RankT, t.opts.Rank)
	}
	t.sayStatus(j, res.Status, "Newton with "+string(res.Method), res.Iterations)
	relativeError := relative(res.Residual, target)
	t.say("Error: E = %.8g. Distance: %.8g. Residual: ‖DA−T‖ = %.8g, which is %.4g%% of ‖T‖.", res.Objective, res.Distance, res.Residual, 100*relativeError)
	report := slices.Concat(object{
		{"status", text(res.Status)}, {"method", text(res.Method)}, {"objective", number(res.Objective)}, {"lower_bound", number(res.LowerBound)},
		{"error", number(res.Objective)}, {"distance", number(res.Distance)}, {"residual", number(res.Residual)},
		{"relative_error", number(relativeError)}, {"gradient", number(res.Gradient)}, {"rank_t", whole(res.RankT)}, {"rank", whole(res.Rank)},
	}, j.figures(res.Iterations), ranks, history)
	if t.maxError >= 0 {
		measure := map[psdtls.Measure]float64{psdtls.ByDistance: res.Distance, psdtls.ByResidual: res.Residual, psdtls.ByError: res.Objective}
		met := !errors.Is(err, procrustes.ErrInfeasible) && measure[cmp.Or(t.opts.By, psdtls.ByDistance)] <= t.maxError
		report = append(report, member{"bound_met", truth(met)})
	}
	return t.finish(j, report, err)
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
	advice := "If each column is one measurement, add --columns"
	if t.columns {
		d.transpose()
		target.transpose()
		advice = "If each row is one measurement, leave out --columns"
	}
	m, n := d.Dims()
	t.warnOfLayout(n, m, advice)
	return d, target, t.checkMemory(n, psdtls.Memory(m, n, &t.opts))
}

// reportRanks shows the table from which the rank was chosen, if it was.
func (a *app) reportRanks(res *psdtls.Result, by psdtls.Measure) object {
	if len(res.Table) == 0 {
		return nil
	}
	a.say("%6s %14s %14s %14s  %s", "rank", "E", "distance", "residual", "status")
	for _, fit := range res.Table {
		mark := ""
		if fit.Rank == res.Rank {
			mark = "  <- taken"
		}
		a.say("%6d %14.7g %14.7g %14.7g  %s%s", fit.Rank, fit.Objective, fit.Distance, fit.Residual, fit.Status, mark)
	}
	if by == psdtls.ByError {
		a.warnf("by-error", "E never falls as the rank grows, so --by error favours rank 1. The default, --by distance, does not.")
	}
	return object{{"ranks", arrayOf(res.Table, func(fit psdtls.Fit) value { return fitObject(fit) })}}
}

func fitObject(fit psdtls.Fit) object {
	return object{
		{"rank", whole(fit.Rank)}, {"error", number(fit.Objective)}, {"distance", number(fit.Distance)},
		{"residual", number(fit.Residual)}, {"status", text(fit.Status)}, {"iterations", whole(fit.Iterations)},
	}
}
