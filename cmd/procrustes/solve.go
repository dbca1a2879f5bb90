package main

import (
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/psdp"
)

var solveCommand = command{
	"solve", "X B", "the PSD matrix A that minimises ‖AX−B‖",
	`Finds the symmetric positive semidefinite A that minimises ‖AX−B‖, and a lower
bound that proves it. X and B are n×m, one measurement a column, and A is n×n.
Complex files make a complex problem. One file is enough if it holds variables
named X and B.

Examples:
  procrustes solve X.csv B.csv > A.csv
  procrustes solve --rows forces.csv displacements.csv --min-eig 1e-6 -o A.npy
  procrustes solve data.mat --nonsymmetric --json`,
	func(a *app, f *flagSet) func([]string) error {
		s := &solver{problem: problem{app: a}}
		s.defineFlags(f)
		return s.run
	},
}

type solver struct {
	problem
	start                     string
	answer, factor, nullBasis *output
}

func (s *solver) defineFlags(f *flagSet) {
	o := &s.opts
	s.problem.defineFlags(f)
	f.add("--min-norm", "with --nonsymmetric, take the solution of least norm where X is rank deficient", boolean(&o.MinNorm))

	s.answer, s.factor, s.nullBasis = s.outputFlags(f), s.newOutput("F"), s.newOutput("N")
	f.add("--factor FILE", "also write F, with A = FFᵀ", fileName(&s.factor.path))
	f.add("--null-basis FILE", "also write N, an orthonormal basis of the directions that X never probed: A + NKNᵀ fits as well as A for any K ⪰ 0", fileName(&s.nullBasis.path))
	historyFlag(f, &o.History)
	s.defineLimits(f)

	f.group = "Method"
	inits := []procrustes.Init{procrustes.InitZero, procrustes.InitUnconstrained, procrustes.InitDiagonal, procrustes.InitIdentity, procrustes.InitRecursive}
	f.add("--method NAME", list(procrustes.Methods())+" (default auto)", oneOf(&o.Method, procrustes.Methods()...))
	f.add("--init NAME", "the starting point: "+list(inits)+" (default: the method's own)", oneOf(&o.Init, inits...))
	f.add("--start FILE", "start from this n×n matrix", fileName(&s.start))
	f.add("--step-tol V", "stop a gradient method when ‖Aₖ−Aₖ₋₁‖ ≤ V, as Oviedo does with 1e-5", positive(&o.Paper.StepTol))
	f.add("--rel-step-tol V", "stop it when ‖Aₖ−Aₖ₋₁‖ < V·‖A₁−A₀‖, as Baghel, Gillis and Sharma do with 1e-6", fraction(&o.Paper.RelStepTol))
	f.add("--alpha V", "FGM's first momentum parameter (default 0.1)", fraction(&o.Paper.Alpha))
	f.add("--tau V", "SPG's first step length (default 1e-3)", positive(&o.Paper.Tau))
	f.add("--sigma V", "SPG's factor of sufficient decrease (default 1e-4)", fraction(&o.Paper.Sigma))
	f.add("--eta V", "SPG's backtracking factor (default 0.2)", fraction(&o.Paper.Eta))
	f.add("--gamma V", "the memory of SPG's line search (default 0.85)", fraction(&o.Paper.Gamma))
	s.readingFlags(f)
}

func (s *solver) run(args []string) error {
	switch {
	case s.nonsymmetric && s.factor.path != "":
		return usagef("--factor cannot go with --nonsymmetric: only a symmetric A is FFᵀ")
	case s.start != "" && s.opts.Init != "":
		return usagef("give either --init or --start")
	}
	if err := s.prepareOutputs(); err != nil {
		return err
	}
	if err := s.readProblem(args); err != nil {
		return err
	}
	if err := s.findNullBasis(); err != nil {
		return err
	}
	var report procrustes.Report
	var err error
	j := s.runJob(func(j *job) { report, err = s.solve(j) })
	if s.answer.matrix == nil {
		return err
	}
	history := s.reportHistory(report.History)
	s.summarise(j, report)
	return s.finish(j, slices.Concat(object{
		{"status", text(report.Status)}, {"method", text(report.Method)},
		{"objective", number(report.Objective)}, {"lower_bound", number(report.LowerBound)},
		{"relative_error", number(report.RelativeError)}, {"attained", truth(report.Attained)},
		{"rank_x", whole(report.RankX)}, {"rank", whole(report.Rank)},
	}, j.figures(report.Iterations), history), err)
}

func (s *solver) readProblem(args []string) error {
	in, err := s.readPair(args, measured("X"), measured("B"))
	if err != nil {
		return err
	}
	if s.start == "" {
		return s.setUp(in[0], in[1])
	}
	start, err := s.read(squareRole("A0", s.nonsymmetric), s.start)
	if err == nil {
		err = s.setUp(in[0], in[1], start)
	}
	switch {
	case err != nil:
	case s.isComplex:
		s.opts.StartComplex = start.asComplex()
	default:
		s.opts.Start = start.Real
	}
	return err
}

// solve fills in the outputs, unless the solver gives no result.
func (s *solver) solve(j *job) (procrustes.Report, error) {
	c := chooseCone(s.nonsymmetric)
	s.opts.Progress = j.progress
	var a, factor matio.Matrix
	var report procrustes.Report
	var failure error
	if s.isComplex {
		res, err := c.solveComplex(j.ctx, s.x.asComplex(), s.b.asComplex(), &s.opts)
		if res == nil {
			return report, err
		}
		a.Complex, factor.Complex, report, failure = res.A, res.Factor, res.Report, err
	} else {
		res, err := c.solve(j.ctx, s.x.Real, s.b.Real, &s.opts)
		if res == nil {
			return report, err
		}
		a.Real, factor.Real, report, failure = res.A, res.Factor, res.Report, err
	}
	if s.answer.matrix = &a; s.factor.path != "" {
		s.factor.matrix = columns(&factor)
	}
	return report, failure
}

func (s *solver) findNullBasis() error {
	if s.nullBasis.path == "" {
		return nil
	}
	basis, err := await(s.ctx, func() (m *matio.Matrix, err error) {
		if m = new(matio.Matrix); s.isComplex {
			m.Complex, err = psdp.NullBasisComplex(s.x.asComplex(), &s.opts)
		} else {
			m.Real, err = psdp.NullBasis(s.x.Real, &s.opts)
		}
		return m, err
	})
	if err == nil {
		s.nullBasis.matrix = columns(basis)
	}
	return err
}

func (s *solver) summarise(j *job, r procrustes.Report) {
	rank := "rank"
	if s.nonsymmetric {
		rank = "its symmetric part of rank"
	}
	s.say("A: %d×%d, %s, %s %d; from %s.", s.n, s.n, describeCone(s.nonsymmetric, s.isComplex, s.opts.MinEig), rank, r.Rank, plural(s.m, "measurement"))
	s.sayStatus(j, r.Status, string(r.Method), r.Iterations)
	s.say("Objective: %s = %.11g; no feasible matrix goes below %.11g.", s.objectiveName(), r.Objective, r.LowerBound)
	s.say("Relative error: ‖AX−B‖/‖B‖ = %.4g%%.", 100*r.RelativeError)
	switch {
	case !r.Attained:
		s.warnf("not-attained", "the infimum is not attained: no matrix is best. A is large in directions that the data never probed (X has rank %d of %d). --ridge V gives a bounded answer.", r.RankX, s.n)
	case r.RankX < s.n:
		s.say("X has rank %d of %d, so other matrices fit as well.", r.RankX, s.n)
	}
}
