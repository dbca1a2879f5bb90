package corr

import (
	"errors"
	"flag"
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

var slowCases = flag.Bool("slow", false, "run TestSlowCasesAreHandedOver")

func TestSlowCasesAreHandedOver(t *testing.T) {
	if !*slowCases {
		t.Skip("factors matrices of order 1700, so it needs -slow")
	}
	read := func(name string) *mat.Dense { return tu.SharedMatrix(t, "faults/solver/corr-"+name+".csv") }
	lags := mustSolve(t, read("lags/C"), Options{Fixed: read("lags/mask")})
	missing := mustSolve(t, read("missing/C"), Options{Weights: read("missing/W")})
	t.Logf("lags: %d iterations; missing: %d", lags.Iterations, missing.Iterations)
	if lags.Iterations > 675 || !near(lags.Objective, 753.37029, 1e-8) || missing.Iterations > 271 {
		t.Errorf("the objectives are %v and %v", lags.Objective, missing.Objective)
	}
}

func TestFixedEntriesOnTheEdgeAreMet(t *testing.T) {
	if testing.Short() {
		t.Skip("takes thousands of steps")
	}
	read := func(name string) *mat.Dense { return tu.SharedMatrix(t, "faults/solver/corr-undecided/"+name+".csv") }
	c, opts := read("C"), &Options{Fixed: read("mask")}
	res, err := Solve(t.Context(), c, opts)
	if err != nil {
		t.Fatal(err)
	}
	checkFeasible(t, c, opts, res)
	t.Logf("%s after %d iterations, with the objective %v and the bound %v", res.Status, res.Iterations, res.Objective, res.LowerBound)
	if known := objective(read("feasible"), c, nil); res.Objective > known {
		t.Errorf("the objective is %v, but a known matrix has %v", res.Objective, known)
	}
}

// Fixed lags of a process with a long memory leave the other entries little room.
func TestLittleRoomTakesFewIterations(t *testing.T) {
	if testing.Short() {
		t.Skip("takes hundreds of steps")
	}
	const n = 20
	mask := pattern(n, func(i, j int) bool { return i-j == 1 || i-j == 5 })
	c := overlay(invalid(problems.Rand(1), n, 1), symmetric(n, 1, func(i, j int) float64 { return math.Pow(0.999, float64(i-j)) }), mask)
	res := mustSolve(t, c, Options{Fixed: mask, History: true})
	if res.Method != "interior-point" || res.Iterations <= firstReview || res.Iterations > firstReview+50 {
		t.Errorf("%d iterations", res.Iterations)
	}
	for k, p := range res.History {
		if p.Iteration != k || len(res.History) != res.Iterations+1 {
			t.Fatalf("entry %d of %d is %+v", k, len(res.History), p)
		}
	}
	alone := &Options{Fixed: mask, MaxIter: res.Iterations, MaxMemory: 1 << 20}
	if _, err := Solve(t.Context(), c, alone); !errors.Is(err, procrustes.ErrIterationLimit) || Memory(n, alone) > alone.MaxMemory {
		t.Errorf("without room for the interior-point method: %v", err)
	}
	opts := &Options{Fixed: mask, MaxIter: firstReview + 3}
	cut, err := Solve(t.Context(), c, opts)
	if !errors.Is(err, procrustes.ErrIterationLimit) || cut.Iterations != opts.MaxIter || cut.LowerBound > res.Objective {
		t.Fatalf("%+v, %v", cut, err)
	}
	checkFeasible(t, c, opts, cut)
}
