package lmils_test

import (
	"errors"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// reuse checks the memory of one random problem, and that a Solver which has seen
// others gives the same bits as a new one.
func reuse[M lmils.Matrix](t *testing.T, number int, used *lmils.Solver[M]) {
	g := newPlant[M](problems.Rand(number))
	g.structure()
	g.data()
	opts := &lmils.Options{Threads: 1, Dual: number%2 == 0, Errors: number%3 == 0, History: number%5 == 0}
	want, err := lmils.Solve(ctx, &g.p, opts)
	if got, _ := used.Solve(ctx, &g.p, opts); (got == nil) != (want == nil) ||
		got != nil && (!testutil.Equal(gridOf(got.A).form(), gridOf(want.A).form()) || got.LowerBound != want.LowerBound || got.Free != want.Free) {
		t.Errorf("case %d (%s): a used Solver gives another answer", number, g.about)
	}
	if err != nil {
		return
	}
	var s *lmils.Solver[M]
	fresh, solve := func() { s = new(lmils.Solver[M]) }, func() { _, err = s.Solve(ctx, &g.p, opts) }
	if took, bound := testutil.Allocated(fresh, solve), lmils.Memory(&g.p, opts); took > bound {
		t.Errorf("case %d (%s): %d bytes, but Memory is %d", number, g.about, took, bound)
	}
	reserved := func() {
		fresh()
		if err := s.Reserve(&g.p, opts); err != nil {
			t.Fatal(err)
		}
	}
	if g.complex && want.RankX > 0 { // psdp reserves for real data only
		reserved = func() { fresh(); solve() }
	}
	if took := testutil.Allocated(reserved, solve); took > 0 || err != nil {
		t.Errorf("case %d (%s): %d bytes after Reserve, and %v", number, g.about, took, err)
	}
}

func TestSolverAllocatesNothing(t *testing.T) {
	var (
		real    lmils.Solver[*mat.Dense]
		complex lmils.Solver[*mat.Complex]
	)
	for number := range *stress / (10 + 40*btoi(testing.Short())) {
		reuse(t, number, &real)
		reuse(t, number, &complex)
	}
}

func TestMemoryIsCloseToWhatIsTaken(t *testing.T) {
	p, opts := cantilever(100, 8, 0.3), &lmils.Options{Threads: 1}
	took := testutil.Allocated(func() {}, func() { _ = new(lmils.Solver[*mat.Dense]).Reserve(p, opts) })
	if bound := lmils.Memory(p, opts); took > bound || bound > took*5/4 {
		t.Errorf("%d bytes, and Memory is %d", took, bound)
	}
	large := &problem{X: mat.New(1000, 8), B: mat.New(1000, 8), Structure: structure{Band: 3}}
	if bound := lmils.Memory(large, nil); bound > 1e9 {
		t.Errorf("a band at n = 1000 needs %d bytes", bound)
	}
}

func TestTooLargeIsRefusedBeforeTheMemoryIsTaken(t *testing.T) {
	tall := mat.New(200000, 1)
	for _, p := range []*problem{
		{X: tall, B: tall, Structure: structure{Band: 3}},
		{X: tall, B: tall, Structure: structure{Trace: 1}},
		{X: tall, B: tall, Ridge: 1},
		{Directions: tall, Y: []float64{1}},
	} {
		var err error
		if took := testutil.Allocated(func() {}, func() { _, err = lmils.Solve(ctx, p, nil) }); took > 1e5 || !errors.Is(err, lmils.ErrMemory) {
			t.Errorf("%d bytes, and %v", took, err)
		}
	}
}
