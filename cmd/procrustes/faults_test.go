package main

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// The tests in this file run the inputs of the reference data that are easy to get wrong.

func inShared(t *testing.T, dir string) { t.Chdir(tu.Shared(t, dir)) }

func atMost(t *testing.T, what string, got, most float64) {
	t.Helper()
	if !(got <= most) {
		t.Errorf("%s is %g, want at most %g", what, got, most)
	}
}

func TestSharedSolverFaults(t *testing.T) {
	solved := func(t *testing.T, line string, iterations int) report {
		t.Helper()
		r := invoke(t, 0, line+" --json").report()
		if r.Status != "optimal" || r.Iterations > iterations {
			t.Errorf("%s: %s in %d iterations, want optimal in %d", line, r.Status, r.Iterations, iterations)
		}
		return r
	}
	for dir, test := range map[string]func(t *testing.T){
		"slack-cliff": func(t *testing.T) {
			atMost(t, "the objective", invoke(t, 0, "solve X.csv B.csv --json").report().Objective, 1e-12)
		},
		"ranktol-bound": func(t *testing.T) {
			invoke(t, 0, "solve X.csv B.csv --rank-tol 1e-6").says("X cut by --rank-tol").omits("no feasible matrix")
		},
		"ns-exact-slow": func(t *testing.T) {
			atMost(t, "the iterations", float64(invoke(t, 0, "solve X.csv B.csv --nonsymmetric --json").report().Iterations), 300)
		},
		"float32-deficient": func(t *testing.T) {
			invoke(t, 0, "solve X.csv B.csv --json").warns("ill-determined", "--rank-tol")
			atMost(t, "‖A‖", invoke(t, 0, "solve X.csv B.csv --rank-tol 1e-6").matrix().Real.Norm(), 2*readFile(t, "truth.csv").Real.Norm())
		},
		"tls-units": func(t *testing.T) {
			target := readFile(t, "T.csv").Real
			for _, unit := range []float64{1, 1e6} {
				scaled := strings.NewReader(csv(tu.Add(mat.New(target.Dims()), unit, target)))
				if r := invokeWith(t.Context(), t, scaled, "tls D.csv - --json").exits(0).report(); r.Rank != 3 {
					t.Errorf("with T times %g, the rank is %d", unit, r.Rank)
				}
			}
		},
		"min-rank": func(t *testing.T) {
			byResidual := invoke(t, 0, "tls D.csv T.csv --json --max-error 4.35 --by residual").report()
			byDistance := invoke(t, 0, "tls D.csv T.csv --json --max-error 4.149").report()
			near(t, "the residual", byResidual.Residual, 4.134, 5e-4)
			near(t, "the distance", byDistance.Distance, 3.952, 5e-4)
			if byResidual.Rank != 1 || byDistance.Rank != 1 {
				t.Errorf("the ranks are %d and %d", byResidual.Rank, byDistance.Rank)
			}
		},
		"corr-lags": func(t *testing.T) {
			near(t, "the objective", solved(t, "corr C.csv --fixed mask.csv", 675).Objective, 753.37029, 5e-6)
		},
		"corr-missing":   func(t *testing.T) { solved(t, "corr C.csv --weights W.csv", 271) },
		"corr-undecided": func(t *testing.T) { invoke(t, 0, "corr C.csv --fixed mask.csv").matrix() },
		"corr-weights": func(t *testing.T) {
			near(t, "the objective", invoke(t, 0, "corr C.csv --weights W.csv --json").report().Objective, 2.8293498e-25, 1e-32)
		},
	} {
		t.Run(dir, func(t *testing.T) {
			if testing.Short() && strings.HasPrefix(dir, "corr-") {
				t.Skip("takes a second or more")
			}
			inShared(t, "faults/solver/"+dir)
			test(t)
		})
	}
}

func TestSharedRigFaults(t *testing.T) {
	inShared(t, "faults/rig")
	invoke(t, 0, "solve bar-X.csv bar-B.csv --json").warns("uneven-rows", "--noise auto")
	bar := invoke(t, 0, "solve bar-X.csv bar-B.csv --noise auto").omits("Warning").matrix().Real
	atMost(t, "the bar's entry error", entryError(bar, readFile(t, "bar-truth.csv").Real), 0.007)

	const log = "solve log.csv --x ux:rz --b Fx:Mz --json"
	invoke(t, 0, log).warns("outliers", "137", "--robust")
	o := invoke(t, 0, log+" --robust --noise auto").omits("Warning")
	atMost(t, "the log's entry error", entryError(o.matrix().Real, readFile(t, "log-truth.csv").Real), 0.002)
	if outliers := key[[]int](o, "outliers"); !slices.Equal(outliers, []int{137}) {
		t.Errorf("the outliers are %v", outliers)
	}
	invoke(t, 0, "solve --rows moves-mm.csv loads.csv --json").warns("asymmetric-data", "ux, uy and uz", "rx, ry and rz", "1000")
	invoke(t, 0, "solve --rows moves-degrees.csv loads.csv --json").warns("asymmetric-data", "ux, uy and uz", "rx, ry and rz", "57.3")
}

func TestSharedCovarianceFaults(t *testing.T) {
	inShared(t, "faults/covariance")
	for _, command := range []string{"nearest", "cov"} {
		invoke(t, 0, command+" orbit.csv").says("unchanged").is(csv(readFile(t, "orbit.csv").Real), 0)
	}
	invoke(t, 0, "nearest markets.csv --min-eig 1e-8 --json").warns("variance-moved", "procrustes cov").says("moved most")
	c, o := readFile(t, "markets.csv").Real, invoke(t, 0, "cov markets.csv").says("equity with oil")
	a := o.matrix().Real
	near(t, "equity with oil", a.At(1, 2)/math.Sqrt(a.At(1, 1)*a.At(2, 2)), -0.2182, 5e-5)
	for i := range 5 {
		near(t, "a variance", a.At(i, i), c.At(i, i), 0)
	}
	near(t, "cov's distance", invoke(t, 0, "cov returns.csv --json").report().Distance, 0.00776916, 5e-9)
	diagonal := strings.NewReader(csv(tu.Eye(6)))
	near(t, "nearest's distance", invokeWith(t.Context(), t, diagonal, "nearest returns.csv --fixed - --json").exits(0).report().Distance, 0.00765086, 5e-9)
	invoke(t, 0, "nearest lower-triangle.csv --json").warns("one-triangle")
	if a := invoke(t, 0, "corr missing.csv").matrix().Real; a.At(0, 1) != 0.9 || a.At(1, 2) != 0.9 || !tu.PSD(a) {
		t.Errorf("missing.csv became %v", a)
	}
	invoke(t, 0, "nearest trace-one.csv --trace 1").is("[.45 0 0 0 0; 0 .35 0 0 0; 0 0 .2 0 0; 0 0 0 0 0; 0 0 0 0 0]", 1e-14)
	near(t, "the inertia's distance", invoke(t, 0, "nearest inertia.csv --inertia --json").report().Distance, 3.3205707e-6, 5e-14)
}

func TestSharedTableFaults(t *testing.T) {
	inShared(t, "faults/tables")
	const (
		c = "[1 .9 -.25 .3; .9 1 .75 .2; -.25 .75 1 .4; .3 .2 .4 1]"
		k = "[1000 100 0; 100 2000 50; 0 50 1500]"
	)
	o := invoke(t, 0, "solve --rows time-X.csv time-B.csv").says("32.51%", "A: 3×3")
	near(t, "A₃₃", o.matrix().Real.At(2, 2), 10.094753, 5e-7)
	invoke(t, 1, "solve --rows units-X.csv units-B.csv").says("different orders")
	for _, file := range strings.Fields("case.csv r-print.txt pandas-print.txt mean-std.csv") {
		invoke(t, 0, "solve --rows "+file+" "+file).says("X: 3×2")
	}
	invoke(t, 0, "nearest triplets.mtx").is("[2e5 -1e5; -1e5 2e5]", 0)
	invoke(t, 0, "corr lower-zeros.csv --json").warns("one-triangle")
	invoke(t, 0, "corr C-hundreds.csv --json").warns("percentages")
	if o := invoke(t, 0, "corr cp1251.csv"); !strings.Contains(o.stdout, "Золото") {
		o.says("encoding")
	}
	invoke(t, 0, "solve one-table.csv --x ux:uz --b Fx:Fz").is(k, 20)
	invoke(t, 0, "solve struct.mat:data.X struct.mat:data.B").is(k, 20)
	invoke(t, 0, "corr lower.csv").is("[1 .8 .6; .8 1 .7; .6 .7 1]", 0)
	for _, file := range strings.Fields("r-upper.csv r-lower.csv stata.txt") {
		invoke(t, 0, "corr "+file).says("mirrored").omits("Warning")
	}
	for _, flags := range []string{"", " --weights na-weights.csv"} {
		if r := invoke(t, 0, "corr na.csv --json"+flags).report(); r.Missing != 1 || r.Distance != 0 {
			t.Errorf("na.csv%s: %+v", flags, r)
		}
	}
	// C is not PSD, so each copy must give the same repair, at the same distance.
	want := invokeWith(t.Context(), t, strings.NewReader(c), "corr -").exits(0).stdout
	for _, file := range strings.Fields("C.xlsx C.csv.gz C-split.json C-columns.json C-records.json C-brackets.csv C-stars.csv C-tenors.csv C-months.csv C-tickers.csv") {
		if o := invoke(t, 0, "corr --json "+file).is(want, 0); len(o.report().Names) != 4 {
			t.Errorf("%s lost its names", file)
		}
	}
	for line, want := range map[string]string{
		"corr percent.csv": "[1 .35; .35 1]", "convert level4.mat -": k, "convert numpy-repr.txt -": k, "convert quoted.json:X -": "[1.5 0; 0 1]",
		"convert units-dash.csv -": "[.1 .2 .3; .4 .5 .6]", "corr footer.csv": "[1 .5; .5 1]", "corr markdown.txt": "[1 .5; .5 1]",
	} {
		invoke(t, 0, line).is(want, 0)
	}
	for _, file := range strings.Fields("r-wrapped.txt octave-wrapped.txt matlab-scaled.txt") {
		if o := invokeWith(t.Context(), t, nil, "convert "+file+" -"); o.status != 0 {
			o.exits(1).says("console")
		} else if rows, cols := o.matrix().Dims(); rows != cols {
			t.Errorf("%s was read as %d×%d", file, rows, cols)
		}
	}
}

func TestSharedStructured(t *testing.T) {
	var cases map[string]struct {
		Arguments string
		Objective float64
	}
	content, err := os.ReadFile(tu.Shared(t, "structured/expected.json"))
	if err != nil || json.Unmarshal(content, &cases) != nil || len(cases) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for dir, c := range cases {
		t.Run(dir, func(t *testing.T) {
			inShared(t, "structured/"+dir)
			r := invoke(t, 0, c.Arguments+" --json").report()
			if near(t, "the objective", r.Objective, c.Objective, 1e-9*c.Objective); r.Status != "optimal" || r.Iterations > 25 {
				t.Errorf("%s after %d steps", r.Status, r.Iterations)
			}
		})
	}
}

func TestSharedStructuredMeasurements(t *testing.T) {
	inShared(t, "data")
	near(t, "the voxel's objective", invoke(t, 0, "fit diffusion/voxel.csv --x 1:3 --b 4 --json").report().Objective, 4.71816676, 5e-9)
	tin := invoke(t, 0, "solve tin/strain.csv tin/stress.csv --basis tin/cubic.csv --offset --json")
	near(t, "tin's objective", tin.report().Objective, 0.23392524, 5e-9)
	for k, want := range []float64{58.43556, 26.85970, 26.34984} {
		near(t, "an elastic constant", key[[]float64](tin, "parameters")[k], want, 5e-6)
	}
}
