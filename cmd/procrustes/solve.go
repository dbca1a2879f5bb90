package main

import (
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
)

var solveCommand = command{
	"solve", "X B", "the PSD matrix A that minimises ‖AX−B‖",
	`Finds the symmetric positive semidefinite A that minimises ‖AX−B‖, and a lower
bound that proves it. X and B are n×m, one measurement a column, and A is n×n.
Complex files make a complex problem. One file is enough if it holds variables
named X and B, or if --x and --b choose its columns.

Examples:
  procrustes solve X.csv B.csv > A.csv
  procrustes solve log.csv --x ux:rz --b Fx:Mz --noise auto --robust --errors -
  procrustes solve --rows forces.csv displacements.csv --min-eig 1e-6 -o A.npy
  procrustes solve data.mat --band 3 --json`,
	"--x --b --rows --noise --offset --robust --nonsymmetric --min-eig --ridge --output --json --errors",
	func(a *app, f *flagSet) func([]string) error {
		s := new(solver)
		s.app = a
		s.defineFlags(f)
		return s.run
	},
}

type solver struct {
	estimation
	rank      int
	start     flagFile
	nullBasis *output
}

func (s *solver) defineFlags(f *flagSet) {
	o := &s.opts
	s.problem.defineFlags(f)
	f.add("--rank R", "A has rank at most R; the problem is then not convex", integer(&s.rank, 1))
	f.add("--min-norm", "with --nonsymmetric, take the solution of least norm where X is rank deficient", boolean(&o.MinNorm))

	s.defineOutputs(f, "also write AX−B, laid out as B is")
	s.nullBasis = s.outputFlag(f, "--null-basis", "N", "also write N, an orthonormal basis of the directions that X never probed: A + NKNᵀ fits as well as A for any K ⪰ 0")
	s.limitFlags(f, gapHelp, iterationsHelp)

	f.group = "Method"
	inits := []procrustes.Init{procrustes.InitZero, procrustes.InitUnconstrained, procrustes.InitDiagonal, procrustes.InitIdentity, procrustes.InitRecursive}
	f.add("--method NAME", list(procrustes.Methods())+" (default auto)", oneOf(&o.Method, procrustes.Methods()...))
	f.add("--init NAME", "the starting point: "+list(inits)+" (default: the method's own)", oneOf(&o.Init, inits...))
	f.add("--start FILE", "start from this n×n matrix", fileName(&s.start.path))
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
	if s.start.path != "" && s.opts.Init != "" {
		return usagef("give either --init or --start")
	}
	if err := s.prepare(); err != nil {
		return err
	}
	in, err := s.readPair(args, measured("X"), measured("B"))
	if err != nil {
		return err
	}
	if s.start.input, err = s.readOptional(squareRole("A0", s.nonsymmetric), s.start.path); err != nil {
		return err
	}
	if err := s.setUp(in[0], in[1], s.start.input); err != nil {
		return err
	}
	if s.isComplex {
		s.opts.StartComplex = as[*mat.Complex](s.start.input)
		return solve[*mat.Complex](s)
	}
	s.opts.Start = s.start.Real
	return solve[*mat.Dense](s)
}

func solve[M estimate.Matrix](s *solver) error {
	x, b, o := as[M](s.x), as[M](s.b), estimationOptions[M](&s.estimation)
	o.Rank, o.NullBasis = s.rank, s.nullBasis.wanted()
	if err := s.checkMemory(s.n, estimate.Memory(s.n, s.m, o)); err != nil {
		return err
	}
	res, j := runJob(s.app, func(j *job) (*estimate.Result[M], error) {
		o.Progress = j.progress
		return estimate.Solve(j.ctx, x, b, o)
	})
	if res == nil {
		return j.failure()
	}
	setOutputs(&s.estimation, res)
	s.nullBasis.matrix = spanning(withNames(res.NullBasis, s.names.columns, nil))

	history := s.reportHistory(res.History)
	fit := s.reportFit(j, res.Report, res.Free, len(res.Outliers), s.objectiveName())
	s.say("Relative error: %s/%s = %.4g%%.", s.misfitName(), s.sizeName(), 100*res.RelativeError)
	warned := slices.ContainsFunc(res.Warnings, func(w estimate.Warning) bool { return w.Code == estimate.IllDetermined })
	switch {
	case res.RankX == s.n && res.ConditionX > 0:
		s.say("Condition number of X: %.3g.", res.ConditionX)
	case s.isDeficient(res.Report) && res.Attained && !warned:
		s.say("X has rank %d of %d, so other matrices fit as well.", res.RankX, s.n)
	}
	trust := reportTrust(&s.estimation, res)
	return s.finish(j, slices.Concat(fit, object{{"attained", truth(res.Attained)}, {"rank_x", whole(res.RankX)}, {"condition_x", number(res.ConditionX)}}, trust, j.figures(res.Iterations), history))
}

// sizeName returns the formula to which the misfit is relative.
func (s *solver) sizeName() string {
	size := "B"
	if s.offset {
		size = "(B−mean)"
	}
	if s.noisePath != "" {
		size = "S⁻¹" + size
	}
	return "‖" + size + "‖"
}
