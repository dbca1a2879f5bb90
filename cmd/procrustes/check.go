package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
)

var checkCommand = command{
	"check", "X B A", "is this A feasible, and how far from optimal?",
	`Judges a matrix A that was made elsewhere. It solves the problem, and says
whether A is feasible and how much of its objective could be saved. The verdict
goes to standard output, and the exit status is 0 whatever it is. X and B may be
variables of one file, and so may A.

Examples:
  procrustes check X.csv B.csv A.csv --json
  procrustes check log.csv K.csv --x ux:rz --b Fx:Mz --noise auto --band 2`,
	"--x --b --rows --noise --offset --robust --nonsymmetric --min-eig --ridge --json",
	func(a *app, f *flagSet) func([]string) error {
		p := &problem{app: a}
		p.defineFlags(f)
		f.group = "Output"
		f.add("--json", "print the verdict as one JSON object", boolean(&a.json))
		a.quietFlag(f)
		a.limitFlags(f, gapHelp, iterationsHelp)
		a.readingFlags(f)
		return p.runCheck
	},
}

func (p *problem) runCheck(args []string) error {
	in, err := p.readPair(args, measured("X"), measured("B"), squareRole("A", p.nonsymmetric))
	if err != nil {
		return err
	}
	if err := p.setUp(in[0], in[1], in[2]); err != nil {
		return err
	}
	if p.isComplex {
		return check(p, as[*mat.Complex](in[2]))
	}
	return check(p, in[2].Real)
}

func check[M estimate.Matrix](p *problem, a M) (err error) {
	x, b, o := as[M](p.x), as[M](p.b), options[M](p)
	if err := p.checkMemory(p.n, estimate.Memory(p.n, p.m, o)); err != nil {
		return err
	}
	v, j := runJob(p.app, func(j *job) (*estimate.Verdict, error) {
		o.Progress = j.progress
		return estimate.Check(j.ctx, x, b, a, o)
	})
	if v == nil {
		return j.failure()
	}
	v.Violations = mapped(v.Violations, asSentence)
	data := p.reportData(v.Noise, v.Outliers)
	p.warn(v.Warnings...)
	if best := v.Best; p.json {
		err = p.printReport(slices.Concat(object{
			{"feasible", truth(v.Feasible)}, {"min_eig", number(v.MinEig)}, {"asymmetry", number(v.Asymmetry)}, {"violations", texts(v.Violations)},
			{"objective", number(v.Objective)}, {"excess", number(v.Excess)}, {"distance", number(v.Distance)},
			{"status", text(best.Status)}, {"method", text(best.Method)}, {"optimum", number(best.Objective)},
			{"lower_bound", number(best.LowerBound)}, {"attained", truth(best.Attained)}, {"rank_x", whole(best.RankX)},
		}, data, j.figures(best.Iterations)))
	} else {
		err = p.print(p.verdictText(v))
	}
	if err != nil {
		return err
	}
	return j.verdict("the verdict rests on the bound found so far")
}

func (p *problem) verdictText(v *estimate.Verdict) string {
	var b strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&b, format+"\n", args...) }
	feasible := "feasible"
	if !v.Feasible {
		feasible = "not feasible"
	}
	asked := askedFor(p.describe(p.isComplex))
	if given := p.givenStructure(); given != "" {
		asked += ", with " + given
	}
	line("A is %s. The problem asks for a matrix %s.", feasible, asked)
	for _, violation := range v.Violations {
		line("%s", violation)
	}
	line("Least eigenvalue of its symmetric part: %.6g.", v.MinEig)
	if !p.nonsymmetric {
		line("Asymmetry: ‖A−Aᵀ‖/(2‖A‖) = %.3g.", v.Asymmetry)
	}
	line("Objective: %s = %.11g.", p.objectiveName(), v.Objective)
	line("Best found: %.11g (%s); %s.", v.Best.Objective, v.Best.Status, p.boundClause(v.Best))
	switch cut := p.isCut(v.Best); {
	case cut && v.Excess < 0:
		line("A fits better than that bound.")
	case cut:
		line("Distance from that bound: %.3g%% of A's objective.", 100*v.Excess)
	case v.Feasible || v.Excess >= 0:
		line("Distance from optimal: at most %.3g%% of A's objective could be saved.", 100*max(v.Excess, 0))
	default:
		line("A fits better than any feasible matrix can, by breaking the constraint.")
	}
	if line("It differs from the solver's answer by %.3g in norm.", v.Distance); p.isDeficient(v.Best) {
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
