package engine_test

import (
	"runtime"
	"sync"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// assorted returns n×m problems that take every path through a solve.
func assorted(c cone, n, m int) [][2]*mat.Dense {
	rng := problems.Rand(n)
	x, b := gaussianPair(n, n, m)
	k := min(n, m)
	ill := problems.WithSpectrum(rng, n, m, problems.Geometric(k, 1e9))
	deficient := problems.WithSpectrum(rng, n, m, problems.Geometric((k+1)/2, 10))
	return [][2]*mat.Dense{{mat.New(n, m), b}, {x, tu.Scale(-1, x)}, {x, x}, {deficient, b}, {x, b}, {ill, b},
		{x, tu.Mul(c.member(rng, n, n/2), x)}}
}

func TestReservedSolverAllocatesNothing(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		for _, size := range [][2]int{{3, 12}, {9, 4}, {6, 700}, {20, 20}, {45, 50}}[:sized(5, 2)] {
			n, m := size[0], size[1]
			settings := []options{{}, {Warm: true}, {MinEig: 0.1, History: true}, {Ridge: 0.1}, {MinNorm: true},
				{Start: tu.Eye(n)}, {Init: procrustes.InitDiagonal}, {MaxIter: 2, Progress: func(procrustes.Progress) {}}}
			for _, method := range procrustes.Methods()[2:] {
				settings = append(settings, options{Method: method, MaxIter: 5})
			}
			data := assorted(c, n, m)
			for k, o := range settings {
				var s solver
				reserve := func() {
					s = c.solver()
					if err := s.Reserve(n, m, &o); err != nil {
						t.Fatal(err)
					}
				}
				if bytes, bound := tu.Allocated(func() {}, reserve), c.memory(n, m, &o); bytes > bound || 2*bytes+1<<16 < bound {
					t.Errorf("%v, setting %d: reserved %d bytes, but Memory = %d", size, k, bytes, bound)
				}
				if bytes := tu.Allocated(reserve, func() {
					for _, p := range data {
						if res, err := s.Solve(ctx, p[0], p[1], &o); res == nil {
							t.Fatal(err)
						}
					}
				}); bytes > 0 {
					t.Errorf("%v, setting %d: allocated %d bytes", size, k, bytes)
				}
			}
		}
	})
}

func TestSecondSolveAllocatesNothing(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		data, s := assorted(c, 6, 24), c.solver()
		acc, _ := stream.New(6, 1)
		if err := acc.AddBlock(data[4][0], data[4][1]); err != nil {
			t.Fatal(err)
		}
		var complexData [][2]*mat.Complex
		for _, p := range data {
			complexData = append(complexData, [2]*mat.Complex{complexOf(p[0], p[0]), complexOf(p[1], p[1])})
		}
		for name, solve := range map[string]func(k int) error{
			"real": func(k int) error { _, err := s.Solve(ctx, data[k][0], data[k][1], nil); return err },
			"complex": func(k int) error {
				_, err := s.SolveComplex(ctx, complexData[k][0], complexData[k][1], nil)
				return err
			},
			"stream": func(int) error { _, err := s.SolveStream(ctx, acc, nil); return err },
		} {
			var err error
			bytes := tu.Allocated(func() { s = c.solver(); err = solve(0) }, func() {
				for k := 1; k < len(data) && err == nil; k++ {
					err = solve(k)
				}
			})
			if bytes > 0 || err != nil {
				t.Errorf("%s: allocated %d bytes, %v", name, bytes, err)
			}
		}
	})
}

func TestMemoryBounds(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		for _, m := range []int{2000, 1e6} {
			if got := float64(c.memory(2000, m, nil)) / (2000 * 2000 * 8); got >= 40 {
				t.Errorf("2000×%d takes %.1f·n² numbers", m, got)
			}
		}
		if few, many := c.memory(100, 1000, nil), c.memory(100, 1e9, nil); few != many {
			t.Errorf("memory grows from %d to %d with m", few, many)
		}
		if c.memory(0, 5, nil) != 0 || c.memory(1<<22, 1<<22, nil) < 1<<50 || c.memory(1<<30, 1, nil) < 1<<62 {
			t.Error("an extreme size overflows")
		}
	})
}

func TestSameBitsEveryTime(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		s := c.solver()
		for _, size := range [][2]int{{9, 4}, {5, 30}, {9, 9}} {
			for _, p := range assorted(c, size[0], size[1]) {
				reused, _ := s.Solve(ctx, p[0], p[1], nil)
				fresh, _ := c.solve(ctx, p[0], p[1], nil)
				if !tu.Equal(reused.A, fresh.A) || reused.LowerBound != fresh.LowerBound {
					t.Errorf("%v: a reused Solver gives another answer", size)
				}
			}
		}
	})
}

func TestSameBitsOnAnyThreadCount(t *testing.T) {
	if testing.Short() || runtime.GOARCH == "wasm" {
		t.Skip("needs threads and a large problem")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	x, b := gaussianPair(1, 420, 600)
	one, _ := cones[0].solve(ctx, x, b, &options{MaxIter: 2})
	runtime.GOMAXPROCS(3)
	if three, _ := cones[0].solve(ctx, x, b, &options{MaxIter: 2}); !tu.Equal(one.A, three.A) || one.LowerBound != three.LowerBound {
		t.Error("the answer depends on the number of threads")
	}
}

func TestSolversRunSideBySide(t *testing.T) {
	x, b := gaussianPair(2, 12, 20)
	var group sync.WaitGroup
	for k := range 6 {
		c := cones[k%2]
		want := c.optimum(t, x, b, nil)
		group.Add(1)
		go func() {
			defer group.Done()
			s := c.solver()
			for range 5 {
				if got, err := s.Solve(ctx, x, b, nil); err != nil || !tu.Equal(got.A, want.A) {
					t.Errorf("a concurrent solve differs: %v", err)
				}
			}
		}()
	}
	group.Wait()
}

func TestWarmStart(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		for _, size := range [][2]int{{3, 12}, {6, 24}, {6, 8}, {30, 40}}[:sized(4, 2)] {
			n, m := size[0], size[1]
			var cold, warm, started int
			for seed := range 20 { // most cold solves at 6×24 are as short as a warm one
				x, b := gaussianPair(seed, n, m)
				dx, db := gaussianPair(seed+50, n, m)
				s := c.solver()
				first, _ := s.Solve(ctx, x, b, nil)
				if again := c.optimum(t, x, b, &options{Start: first.A}); again.Iterations > 2 {
					t.Errorf("%d iterations from the answer itself", again.Iterations)
				}
				x, b = tu.Add(x, 0.01, dx), tu.Add(b, 0.01, db)
				want := c.optimum(t, x, b, nil)
				started += c.optimum(t, x, b, &options{Start: first.A}).Iterations
				got, err := s.Solve(ctx, x, b, &options{Warm: true})
				if err != nil || got.Status != procrustes.Optimal {
					t.Fatal(got, err)
				}
				near(t, "the warm objective", got.Objective, want.Objective, 1e-10)
				cold, warm = cold+want.Iterations, warm+got.Iterations
			}
			t.Logf("%v: %d iterations cold, %d from Start, %d warm", size, cold, started, warm)
			if warm >= cold || started > cold {
				t.Errorf("%v: a start does not help", size)
			}
		}
	})
}
