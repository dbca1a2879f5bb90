package main

import (
	"math"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
)

// Higham's example, in units that give its variables the scales 1e4, 1 and 1e-4.
const gradedCovariance = ",big,mid,tiny\nbig,1e8,1e4,0\nmid,1e4,1,1e-4\ntiny,0,1e-4,1e-8\n"

func TestCov(t *testing.T) {
	const valid = "1e+20,0.5\n0.5,1e-20\n"
	inDirectory(t, files{"C": gradedCovariance, "valid": valid, "negative": "1,0\n0,-1\n"})
	o := invoke(t, 0, "cov C").prints(",big,mid,tiny\nbig,", ",1e-08\n").says("1 -> 0.7606", "mid with tiny", "-0.4142 before")
	a := o.matrix().Real
	near(t, "the first correlation", a.At(0, 1)/1e4, 0.7607, 1e-4)
	near(t, "the last correlation", a.At(0, 2), 0.1573, 1e-4)
	if r := invoke(t, 0, "cov C --json --min-eig 0.1").report(); len(r.Names) != 3 || math.Abs(r.MinEigAfter-0.1) > 1e-6 || a.At(0, 0) != 1e8 {
		t.Errorf("got %+v", r)
	}
	for _, command := range []string{"cov", "nearest"} {
		invoke(t, 0, command+" valid").says("unchanged").is(valid, 0)
	}
	invoke(t, 1, "cov negative").says("negative variance")
	invoke(t, 0, "corr C --json").warns("covariance", "procrustes cov")
}

func TestNearestSaysWhatMoved(t *testing.T) {
	inDirectory(t, files{"C": gradedCovariance, "M": "1,2\n2,1\n", "I": simple["I"], "W": "3,1\n1,3\n"})
	r := invoke(t, 0, "nearest C --json").warns("variance-moved", "tiny", "procrustes cov").says("Least eigenvalue").report()
	if r.MinEigBefore >= 0 || r.MinEigAfter < 0 || r.Moved[0].Change < 0.1 || r.RelativeError > 1e-10 {
		t.Errorf("got %+v", r)
	}
	if invoke(t, 0, "nearest C").matrix().RowNames != nil || invoke(t, 0, "nearest C --names").matrix().RowNames == nil {
		t.Error("names belong in the output with --names, and only then")
	}
	invoke(t, 0, "nearest M --fixed I").is("[1 1; 1 1]", 1e-6)
	invoke(t, 0, "nearest M --weights W").is("[1.25 1.25; 1.25 1.25]", 1e-5).says("weighted")
}

func TestTrianglesAndMissingEntries(t *testing.T) {
	const whole = "[1 .5 .2; .5 1 .4; .2 .4 1]"
	inDirectory(t, files{"ragged": "1\n.5,1\n.2,.4,1\n", "zeros": "1,0,0\n.5,1,0\n.2,.4,1\n", "gap": "1,.9,NA\n.9,1,.9\nNA,.9,1\n", "hundreds": "100,50\n50,100\n"})
	for _, command := range []string{"corr", "cov", "nearest"} {
		invoke(t, 0, command+" ragged").is(whole, 0).says("mirrored")
		invoke(t, 0, command+" zeros --json").warns("one-triangle", "--triangle yes")
		invoke(t, 0, command+" zeros --triangle yes").is(whole, 0).omits("Warning")
		a := invoke(t, 0, command+" gap").says("1 pair of missing").matrix().Real
		if near(t, command+": a given entry", a.At(0, 1), 0.9, 1e-9); !tu.PSD(a) {
			t.Errorf("%s gave %v", command, a)
		}
	}
	invoke(t, 1, "nearest gap --nonsymmetric").says("undetermined by 2", "--ridge")
	invoke(t, 0, "nearest gap --nonsymmetric --band 1 --max-eig 9").says("missing")
	invoke(t, 0, "convert ragged - --triangle yes").is(whole, 0)
	invoke(t, 0, "corr hundreds --json").warns("percentages")
}

func TestCorrWithRank(t *testing.T) {
	inDirectory(t, files{"C": "a,b,c\n1,.9,.8\n.9,1,.7\n.8,.7,1\n", "cov": "4,1\n1,1\n"})
	o := invoke(t, 0, "corr C --rank 1 --json --factor F.csv").is("[1 1 1; 1 1 1; 1 1 1]", 1e-12)
	f := readFile(t, "F.csv")
	if r := o.report(); r.Rank != 1 || r.Status != "stationary" || strings.Join(f.RowNames, "") != "abc" {
		t.Errorf("got %+v, with loadings for %q", r, f.RowNames)
	}
	near(t, "‖FFᵀ−A‖", tu.Dist(tu.Mul(f.Real, tu.T(f.Real)), o.matrix().Real), 0, 1e-12)
	invoke(t, 0, "cov cov --rank 1 --factor F.csv").is("[4 2; 2 1]", 1e-12)
	near(t, "‖F‖²", math.Pow(readFile(t, "F.csv").Real.Norm(), 2), 5, 1e-12)
}

// The command that corr --p --q points to must do better on that objective.
func TestCorrPointsToTheConvexForm(t *testing.T) {
	c, p, q := tu.Add(tu.Eye(3), 0.2, tu.Sym(gaussian(1, 3, 3))), gaussian(2, 8, 3), gaussian(3, 8, 3)
	inDirectory(t, files{"C": csv(c), "P": csv(p), "Q": csv(q), "K": "1,NA,NA\nNA,1,NA\nNA,NA,1\n"})
	o := invoke(t, 0, "corr C --p P --q Q")
	_, line, _ := strings.Cut(o.stderr, "'procrustes ")
	line, _, _ = strings.Cut(line, "'")
	objective := func(o outcome) float64 {
		a := o.matrix().Real
		near(t, "the diagonal", a.At(1, 1), 1, 0)
		return math.Pow(tu.Dist(a, c), 2) + math.Pow(tu.Dist(tu.Mul(p, a), q), 2)
	}
	convex := invoke(t, 0, line+" --json")
	near(t, "the objective", convex.report().Objective, objective(convex), 1e-9)
	atMost(t, "the convex form's objective", objective(convex), 0.99*objective(o))
}
