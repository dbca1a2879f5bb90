package engine_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"testing"

	"github.com/procrustes/procrustes"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

func TestAContextMayEndASolveAtAnyCheck(t *testing.T) {
	if testing.Short() {
		t.Skip("needs problems large enough to interrupt")
	}
	eachCone(t, func(t *testing.T, c cone) {
		for k, size := range [][2]int{{66, 66}, {24, 700}, {80, 60}} {
			x, b := gaussianPair(k, size[0], size[1])
			o := &options{MinEig: 0.01 * float64(k%2), History: true, Dual: true, MinNorm: true}
			whole := &tu.Countdown{Context: ctx, Checks: math.MaxInt64}
			best, err := c.solve(whole, x, b, o)
			if err != nil {
				t.Fatal(err)
			}
			unreduced := 0
			for checks := int64(0); checks < whole.Calls(); checks += 1 + checks/2 {
				res, err := c.solve(&tu.Countdown{Context: ctx, Checks: checks}, x, b, o)
				if res == nil || (res.Status != procrustes.Optimal) != (errors.Is(err, context.Canceled) && errors.Is(err, procrustes.ErrStopped)) {
					t.Fatalf("%v, %d checks: %+v, %v", size, checks, res, err)
				}
				c.feasible(t, tu.Add(res.A, -o.MinEig*(1-1e-13), tu.Eye(size[0])))
				near(t, "Objective", res.Objective, tu.Objective(res.A, x, b), 1e-9)
				near(t, "RelativeError", res.RelativeError, math.Sqrt(res.Objective)/tu.Norm(b), 1e-12)
				if res.LowerBound > best.Objective || len(res.History) != res.Iterations+1 || !tu.PSD(res.Dual) {
					t.Errorf("%v, %d checks: %+v", size, checks, res.Report)
				}
				if !c.skew && tu.Dist(tu.Mul(res.Factor, tu.T(res.Factor)), res.A) > 1e-13*tu.Norm(res.A) {
					t.Errorf("%v, %d checks: Factor is not a factor of A", size, checks)
				}
				if res.RankX == 0 {
					unreduced++
				}
			}
			if unreduced < 2 {
				t.Errorf("%v: the reduction was given up at %d checks", size, unreduced)
			}
			if v, err := c.check(&tu.Countdown{Context: ctx}, x, b, best.A, o); !errors.Is(err, context.Canceled) || !v.Feasible || v.Excess != 1 {
				t.Errorf("%v: a cancelled check gives %+v, %v", size, v, err)
			}
		}
	})
}

func TestOneThreadAllocatesNothingAtAnySize(t *testing.T) {
	if testing.Short() || runtime.GOARCH == "wasm" {
		t.Skip("needs threads and a large problem")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	eachCone(t, func(t *testing.T, c cone) {
		x, b := gaussianPair(1, 420, 440)
		allocations := func(threads int) uint64 {
			s, o := c.solver(), &options{Threads: threads, MaxIter: 1, Dual: true, MinEig: 0.1}
			if err := s.Reserve(420, 440, o); err != nil {
				t.Fatal(err)
			}
			least := uint64(math.MaxUint64)
			for try := 0; try < 3 && least > 0 && (try == 0 || threads == 1); try++ { // the runtime allocates too
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				if res, err := s.Solve(ctx, x, b, o); res == nil {
					t.Fatal(err)
				}
				runtime.ReadMemStats(&after)
				least = min(least, after.Mallocs-before.Mallocs)
			}
			return least
		}
		if one, many := allocations(1), allocations(0); one > 0 || many == 0 {
			t.Errorf("%d allocations on one thread, and %d on all", one, many)
		}
		if _, err := c.solve(ctx, x, b, &options{Threads: -1}); !errors.Is(err, procrustes.ErrOption) {
			t.Errorf("a negative count gives %v", err)
		}
	})
}
