package parallel_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// countdown is a context that is cancelled from one of its checks on.
type countdown struct{ left atomic.Int64 }

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// A factorisation that is cancelled at any check says so, and the next one is
// none the worse.
func TestFactorisationsStopAtAnyCheck(t *testing.T) {
	n := 330 // enough for threads
	if testing.Short() {
		n = 60
	}
	square, graded := problems.Gaussian(problems.Rand(1), n, n), problems.Gaussian(problems.Rand(2), 60, 130)
	for i := range 60 {
		for j := range 130 {
			graded.Row(i)[j] *= math.Pow(0.7, float64(i))
		}
	}
	var (
		e  eig.Sym
		d  svd.Thin
		qr mat.QR
	)
	type ctx = interface{ Err() error }
	for name, factorize := range map[string]func(ctx) (*mat.Dense, error){
		"eig":        func(c ctx) (*mat.Dense, error) { err := e.FactorizeContext(c, square); return e.Vectors(), err },
		"svd":        func(c ctx) (*mat.Dense, error) { return d.U(), d.FactorizeContext(c, square) },
		"graded svd": func(c ctx) (*mat.Dense, error) { return d.V(), d.FactorizeContext(c, graded) },
		"qr": func(c ctx) (*mat.Dense, error) {
			if err := qr.FactorizeContext(c, square); err != nil {
				return new(mat.Dense), err
			}
			q := mat.New(n, n)
			qr.Q(q)
			return q, nil
		},
	} {
		factorize(nil)
		var c countdown
		c.left.Store(math.MaxInt64)
		want, err := factorize(&c)
		want = want.Clone()
		checks := math.MaxInt64 - c.left.Load()
		if err != nil || checks < 10 {
			t.Fatalf("%s: %d checks, and %v", name, checks, err)
		}
		for step := range int64(12) {
			c.left.Store((checks - 1) * step / 11)
			got, err := factorize(&c)
			if rows, _ := got.Dims(); !errors.Is(err, context.Canceled) || rows != 0 {
				t.Errorf("%s, step %d: %d rows, and %v", name, step, rows, err)
			}
		}
		if got, err := factorize(nil); err != nil || !testutil.Equal(got, want) {
			t.Errorf("%s differs after being cancelled: %v", name, err)
		}
	}
}

// Starting a thread allocates, so no allocation also means no thread.
func TestOneThreadAllocatesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("threads need a large matrix")
	}
	const n = 520
	a, s := problems.Gaussian(problems.Rand(1), n, n), mat.New(n, n)
	w, c, qr := mat.Multiplier{Threads: 1}, mat.Cholesky{Threads: 1}, mat.QR{Threads: 1}
	e, d := eig.Sym{Threads: 1}, svd.Thin{Threads: 1}
	w.Reserve(n)
	c.Reserve(n)
	qr.Reserve(n, n)
	e.Reserve(n)
	d.Reserve(n, n)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	least := uint64(math.MaxUint64)
	for try := 0; try < 5 && least > 0; try++ { // the runtime allocates too, now and then
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		w.Gram(s, 1, a, mat.Plain, 0)
		if err := errors.Join(c.Factorize(s), qr.Factorize(a), e.Project(s, a), d.Factorize(a)); err != nil {
			t.Fatal(err)
		}
		c.Solve(s)
		qr.Q(s)
		w.Mul(s, 1, a, mat.Plain, e.Vectors(), mat.Plain, 0)
		runtime.ReadMemStats(&after)
		least = min(least, after.Mallocs-before.Mallocs)
	}
	if least > 0 {
		t.Errorf("%d allocations", least)
	}
}
