package main

import (
	"fmt"
	"strings"

	"github.com/procrustes/procrustes"
)

var checkCommand = command{
	"check", "X B A", "is this A feasible, and how far from optimal?",
	`Judges a matrix A that was made elsewhere. It solves the problem, and says
whether A is feasible and how much of its objective could be saved. The verdict
goes to standard output, and the exit status is 0 whatever it is. X and B may be
variables of one file, and so may A.

Example: procrustes check X.csv B.csv A.csv --json`,
	func(a *app, f *flagSet) func([]string) error {
		p := &problem{app: a}
		p.defineFlags(f)
		f.group = "Output"
		f.add("--json", "print the verdict as one JSON object", boolean(&a.json))
		a.quietFlag(f)
		p.defineLimits(f)
		a.readingFlags(f)
		return p.check
	},
}

func (p *problem) check(args []string) error {
	in, err := p.readPair(args, measured("X"), measured("B"), squareRole("A", p.nonsymmetric))
	if err != nil {
		return err
	}
	if err := p.setUp(in[0], in[1], in[2]); err != nil {
		return err
	}
	var v *procrustes.Verdict
	var failure error
	j := p.runJob(func(j *job) {
		p.opts.Progress = j.progress
		if c := chooseCone(p.nonsymmetric); p.isComplex {
			v, failure = c.checkComplex(j.ctx, p.x.asComplex(), p.b.asComplex(), in[2].asComplex(), &p.opts)
		} else {
			v, failure = c.check(j.ctx, p.x.Real, p.b.Real, in[2].Real, &p.opts)
		}
	})
	if v == nil {
		return failure
	}
	if best := v.Best; p.json {
		err = p.printJSON(append(object{
			{"feasible", truth(v.Feasible)}, {"min_eig", number(v.MinEig)}, {"asymmetry", number(v.Asymmetry)},
			{"objective", number(v.Objective)}, {"excess", number(v.Excess)}, {"distance", number(v.Distance)},
			{"status", text(best.Status)}, {"method", text(best.Method)}, {"optimum", number(best.Objective)},
			{"lower_bound", number(best.LowerBound)}, {"attained", truth(best.Attained)}, {"rank_x", whole(best.RankX)},
		}, j.figures(best.Iterations)...))
	} else {
		err = p.print(p.verdictText(v))
	}
	if err != nil {
		return err
	}
	return j.verdict(failure, "the verdict rests on the bound found so far")
}

func (p *problem) verdictText(v *procrustes.Verdict) string {
	var b strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&b, format+"\n", args...) }
	feasible := "feasible"
	if !v.Feasible {
		feasible = "not feasible"
	}
	line("A is %s. The problem asks for a matrix %s.", feasible, askedFor(describeCone(p.nonsymmetric, p.isComplex, p.opts.MinEig)))
	line("Least eigenvalue of its symmetric part: %.6g.", v.MinEig)
	if !p.nonsymmetric {
		line("Asymmetry: ‖A−Aᵀ‖/(2‖A‖) = %.3g.", v.Asymmetry)
	}
	line("Objective: %s = %.11g.", p.objectiveName(), v.Objective)
	line("Best found: %.11g (%s); no feasible matrix goes below %.11g.", v.Best.Objective, v.Best.Status, v.Best.LowerBound)
	if v.Feasible || v.Excess >= 0 {
		line("Distance from optimal: at most %.3g%% of A's objective could be saved.", 100*max(v.Excess, 0))
	} else {
		line("A fits better than any feasible matrix can, by breaking the constraint.")
	}
	if line("It differs from the solver's answer by %.3g in norm.", v.Distance); v.Best.RankX < p.n {
		line("X has rank %d of %d, so that answer is not the only one.", v.Best.RankX, p.n)
	}
	return b.String()
}

func askedFor(cone string) string {
	if strings.HasPrefix(cone, "with") {
		return cone
	}
	return "that is " + cone
}
