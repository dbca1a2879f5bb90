package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

// With X = I the answer is the projection of B, which can be worked out by hand.
var simple = files{"I": "1,0\n0,1\n", "B": "2,1\n-1,-3\n", "e1": "1\n0\n", "e2": "0\n1\n"}

func TestSolveKnownAnswers(t *testing.T) {
	inDirectory(t, simple)
	invoke(t, 0, "solve I B").is("[2 0; 0 0]", 1e-12).says("X: 2×2 from I", "optimal", "‖AX−B‖² = 11;", "85.63%").omits("Warning")
	invoke(t, 0, "solve --nonsymmetric I B").is("[2 1; -1 0]", 1e-12)
	invoke(t, 0, "solve I --min-eig=0.5 B").is("[2 0; 0 0.5]", 1e-12).says("at least 0.5")
	invoke(t, 0, "solve I B -ridge 1").is("[1 0; 0 0]", 1e-12).says("+ 1·‖A‖²")
	invoke(t, 0, "solve I B --nonsymmetric=false -q -o -").is("[2 0; 0 0]", 1e-12).omits("optimal")
	invoke(t, 0, "solve e1 e1").is("[1 0; 0 0]", 1e-12).says("rank 1 of 2")
	invoke(t, 0, "solve e1 e2 -q").says("not attained", "large in directions that the data never probed", "--ridge")
}

func TestSolveJSON(t *testing.T) {
	inDirectory(t, files{"I": simple["I"], "B": simple["B"], "huge": "1e300,0\n0,-1e300\n"})
	o := invoke(t, 0, "solve I B --json").is("[2 0; 0 0]", 1e-12)
	r := o.report()
	keys := strings.Fields("status method objective lower_bound relative_error attained rank_x condition_x warnings rank iterations seconds kernel matrix")
	for _, key := range keys {
		o.prints(`"` + key + `": `)
	}
	if len(r.raw) != len(keys) || r.Status != "optimal" || !r.Attained || r.RankX != 2 || r.Rank != 1 || r.Kernel != asm.Kernel() {
		t.Errorf("got %s", o.stdout)
	}
	near(t, "objective", r.Objective, 11, 1e-12)
	near(t, "lower bound", r.LowerBound, 11, 1e-9)
	near(t, "relative error", r.RelativeError, math.Sqrt(11.0/15), 1e-12)
	if r := invoke(t, 0, "solve I B --json -o A.npy").report(); r.raw["matrix"] != nil || readFile(t, "A.npy").Real == nil {
		t.Error("with -o the matrix belongs in the file")
	}
	if r := invoke(t, 0, "solve I huge --json").report(); string(r.raw["objective"]) != "null" {
		t.Errorf("an objective of 1e600 is %s", r.raw["objective"])
	}
}

func TestSolveComplex(t *testing.T) {
	inDirectory(t, files{"I": simple["I"], "Z": "0,2i\n-2i,0\n", "X": "1,1i,0\n0,1,2\n", "B": "2,3i,2i\n-1i,2,2\n",
		"Xt": "1,0\n1i,1\n0,2\n", "Bt": "2,-1i\n3i,2\n2i,2\n", "v": "1\n1i\n"})
	invoke(t, 0, "solve I Z").is("[1 1i; -1i 1]", 1e-12).says("Hermitian").prints("i,")
	invoke(t, 0, "solve I Z --json --start I").is("[1 1i; -1i 1]", 1e-12).report()
	invoke(t, 0, "solve X B").is("[2 1i; -1i 1]", 1e-12)
	invoke(t, 0, "solve Xt Bt --rows --nonsymmetric").is("[2 1i; -1i 1]", 1e-12)
	invoke(t, 0, "solve v v --null-basis N.npy --factor F.npy")
	n, f := readFile(t, "N.npy"), readFile(t, "F.npy")
	if d := n.At(0, 0) - 1i*n.At(1, 0); math.Hypot(real(d), imag(d)) > 1e-14 || math.Abs(norm(n, nil)-1) > 1e-14 || math.Abs(norm(f, nil)-1) > 1e-14 {
		t.Errorf("N = %v, F = %v", n.Complex, f.Complex)
	}
}

func TestRowsAndWeights(t *testing.T) {
	inDirectory(t, files{"X": "x\n1\n1\n", "B": "b\n1\n5\n", "row": "3 1", "column": "3\n1\n", "negative": "1 -1", "zero": "0 0", "three": "1 1 1"})
	invoke(t, 0, "solve X B --rows").is("3", 1e-14).says("skipped the header")
	invoke(t, 0, "solve X B --rows --weights row").is("2", 1e-14).says("weighted")
	invoke(t, 0, "solve X B --rows --weights column").is("2", 1e-14)
	invoke(t, 1, "solve X B --rows --weights negative").says("-1 in row 1, column 2")
	invoke(t, 1, "solve X B --rows --weights zero").says("all zeros")
	invoke(t, 1, "solve X B --rows --weights three").says("1×3", "2 measurements")
}

func TestFactorAndNullBasis(t *testing.T) {
	x, g := gaussian(1, 5, 3), gaussian(2, 5, 2)
	inDirectory(t, files{"X": csv(x), "B": csv(tu.Mul(g, tu.T(g), x)), "I": simple["I"], "minus": "-1,0\n0,-1\n"})
	a := invoke(t, 0, "solve X B --factor F.mat --null-basis N.csv").says("Wrote F (5×2)", "Wrote N (5×2)").matrix().Real
	f, n := readFile(t, "F.mat"), readFile(t, "N.csv").Real
	near(t, "‖FFᵀ−A‖", tu.Dist(tu.Mul(f.Real, tu.T(f.Real)), a), 0, 1e-12)
	near(t, "‖NᵀX‖", tu.Norm(tu.Mul(tu.T(n), x)), 0, 1e-13)
	near(t, "‖NᵀN−I‖", tu.Dist(tu.Mul(tu.T(n), n), tu.Eye(2)), 0, 1e-13)
	if f.Name != "F" {
		t.Errorf("the factor is named %q", f.Name)
	}
	invoke(t, 0, "solve I minus --factor F.csv --null-basis N.csv")
	holds(t, "F.csv", "0\n0\n")
	holds(t, "N.csv", "0\n0\n")
}

func TestEveryMethodAndStart(t *testing.T) {
	inDirectory(t, files{"X": csv(gaussian(1, 4, 12)), "B": csv(gaussian(2, 4, 12))})
	for _, cone := range []string{"", " --nonsymmetric"} {
		line := "solve X B --json" + cone
		want := invoke(t, 0, line+" -o A.csv").report().Objective
		for _, m := range procrustes.Methods()[1:] {
			r := invoke(t, 0, line+" --tol 1e-8 --method "+string(m)).report()
			if near(t, string(m), r.Objective, want, 1e-8*want); r.Method != string(m) {
				t.Errorf("%s ran as %s", m, r.Method)
			}
		}
		if r := invoke(t, 0, line+" --method gradient --tol 1e-4 --start A.csv").report(); r.Iterations > 1 {
			t.Errorf("%d iterations from the answer itself", r.Iterations)
		}
	}
}

// A flag that reaches the solver changes the path of its iterations.
func TestMethodFlagsTakeEffect(t *testing.T) {
	inDirectory(t, files{"X": csv(graded(1, 6, 6)), "B": csv(gaussian(2, 6, 6))})
	seen := map[string]string{}
	for _, flags := range []string{
		"fgm", "fgm --alpha 0.5", "fgm --init zero", "fgm --init unconstrained", "fgm --init identity", "fgm --init recursive",
		"spg", "spg --tau 1e3", "spg --tau 1e3 --eta 0.5", "spg --tau 1e3 --sigma 0.9", "spg --tau 1e3 --sigma 0.9 --gamma 1e-9",
	} {
		r := invoke(t, 3, "solve X B --json --history --max-iter 40 --method "+flags).says("lower bound", "--max-iter").report()
		history := string(r.raw["history"])
		if other := seen[history]; other != "" || len(r.History) != 41 || r.Status != "iteration-limit" {
			t.Errorf("%s: %s, %d steps, the same as %q", flags, r.Status, len(r.History), other)
		}
		seen[history] = flags
	}
	for _, rule := range []string{"--step-tol 1e3", "--rel-step-tol 0.99"} {
		if r := invoke(t, 3, "solve X B --json --method gradient "+rule).says("step rule").report(); r.Status != "stopped" || r.Iterations > 10 {
			t.Errorf("%s: %+v", rule, r)
		}
	}
}

func TestProblemFlagsTakeEffect(t *testing.T) {
	inDirectory(t, files{"X": csv(gaussian(1, 5, 2)), "B": csv(tu.Add(gaussian(2, 5, 2), 1, gaussian(1, 5, 2)))})
	size := func(flags string) float64 { return invoke(t, 0, "solve X B "+flags).matrix().Real.Norm() }
	if least, plain := size("--nonsymmetric --min-norm"), size("--nonsymmetric"); least >= plain {
		t.Errorf("--min-norm gives %g, against %g", least, plain)
	}
	inDirectory(t, files{"e1": simple["e1"], "e2": simple["e2"], "noisy": "1,0\n0,1e-6\n", "I": simple["I"]})
	if r := invoke(t, 0, "solve e1 e2 --json --slack 0.01").report(); r.Attained || r.Objective < 1e-4 || r.Objective > 0.0101 {
		t.Errorf("--slack 0.01: %+v", r)
	}
	invoke(t, 0, "solve noisy I").is("[1 0; 0 1e6]", 1e-6)
	invoke(t, 0, "solve noisy I --rank-tol 1e-3").is("[1 0; 0 0]", 1e-12)
}

func TestCheck(t *testing.T) {
	inDirectory(t, files{"I": simple["I"], "B": simple["B"], "best": "2,0\n0,0\n", "skew": "2,1\n-1,0\n", "wide": "1,2,3", "Z": "1,1i\n-1i,1\n"})
	invoke(t, 0, "check I B best").prints("A is feasible", "Objective: ‖AX−B‖² = 11.")
	invoke(t, 0, "check I B B").prints("A is not feasible", "-3.", "breaking the constraint")
	invoke(t, 0, "check I B skew").prints("A is not feasible")
	invoke(t, 0, "check I B skew --nonsymmetric").prints("A is feasible")
	invoke(t, 0, "check I B Z").prints("A is feasible", "Hermitian")
	invoke(t, 1, "check I B wide").says("A (wide) is 1×3 but must be 2×2")
	r := invoke(t, 0, "check I B I --json").report()
	if !r.Feasible {
		t.Error("the identity is feasible")
	}
	near(t, "objective", r.Objective, 19, 1e-12)
	near(t, "optimum", r.Optimum, 11, 1e-12)
	near(t, "excess", r.Excess, 8.0/19, 1e-9)
	near(t, "distance", r.Distance, math.Sqrt2, 1e-12)
	near(t, "least eigenvalue", r.MinEig, 1, 1e-12)

	inDirectory(t, files{"X": csv(graded(1, 6, 6)), "B": csv(gaussian(2, 6, 6))})
	invoke(t, 3, "check X B B --max-iter 1").prints("iteration-limit")
}

func TestNearest(t *testing.T) {
	inDirectory(t, files{"M": simple["B"], "Z": "0,2i\n-2i,0\n", "wide": "1,2,3"})
	invoke(t, 0, "nearest M").is("[2 0; 0 0]", 1e-14)
	invoke(t, 0, "nearest M --nonsymmetric --min-eig 1").is("[2 1; -1 1]", 1e-12)
	invoke(t, 0, "nearest Z").is("[1 1i; -1i 1]", 1e-14)
	near(t, "distance", invoke(t, 0, "nearest M --json").report().Distance, math.Sqrt(11), 1e-14)
	invoke(t, 1, "nearest wide").says("1×3", "square")
	invoke(t, 1, "nearest M --max-memory 10").says("--max-memory")
}

// The demo's prose must be true of its numbers.
func TestDemo(t *testing.T) {
	invoke(t, 0, "demo").prints("cantilever", "unphysical", "Status: optimal")
	truth, x, b := simulateBeam()
	near(t, "the tip's compliance, L³/(3EI)", truth.At(beamPoints-1, beamPoints-1), 1000/(3*beamStiffness), 1e-14)
	plainA, _ := leastSquares(x, b)
	near(t, "the normal equations", tu.Norm(tu.Mul(tu.Add(tu.Mul(plainA, x), -1, b), tu.T(x))), 0, 1e-9)
	inDirectory(t, files{"X": csv(x), "B": csv(b)})
	oursA := invoke(t, 0, "solve X B").matrix().Real
	plain, _ := judge(plainA, truth, x, b)
	ours, _ := judge(oursA, truth, x, b)
	if tu.PSD(plainA) || !tu.PSD(oursA) || plain.leastWork > -0.1 || plain.asymmetry < 1 || ours.asymmetry != 0 || ours.fromTruth >= plain.fromTruth {
		t.Errorf("plain %+v, ours %+v", plain, ours)
	}
}

func TestSharedProblems(t *testing.T) {
	expected := tu.SharedExpected(t).Procrustes
	t.Chdir(tu.Shared(t, "."))
	for dir, want := range expected {
		if testing.Short() && strings.Contains(dir, "0") {
			continue
		}
		for flag, objective := range map[string]float64{"": want.Symmetric, "--nonsymmetric": want.Nonsymmetric} {
			r := invoke(t, 0, "solve --json "+dir+"/X.csv "+dir+"/B.csv "+flag).report()
			tol := 1e-9
			if !r.Attained {
				tol = 5e-6
			}
			near(t, dir+" "+flag, r.Objective, objective, tol*objective)
		}
	}
	invoke(t, 0, "solve data/plush/plush.mat --nonsymmetric").says("18.99%")
	list, _ := os.ReadDir("files")
	for _, entry := range list {
		path := filepath.Join("files", entry.Name())
		if strings.HasPrefix(entry.Name(), "all") {
			path += ":real"
		} else if !strings.HasPrefix(entry.Name(), "real") {
			continue
		}
		invoke(t, 0, "convert "+path+" -").is("[1.5 -2 0 4.25; 0.125 3 -1024 0; 7 0 0.5 -6]", 0)
	}
}
