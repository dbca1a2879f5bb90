package eig

import (
	"math"
	"sync/atomic"
	"testing"
	"time"

	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/mat"
)

// Valid input never reaches the bounds on iterations, so these get NaN.
func TestIterationsAreBounded(t *testing.T) {
	nan := math.NaN()
	var j small
	if j.solve(make([]float64, 2), mat.Wrap(2, 2, 2, []float64{1, 0, nan, 1}), magnitude{}, true) {
		t.Error("Jacobi's method converged on NaN")
	}
	if implicitQR([]float64{1, 2, 3}, []float64{1, nan, 0}, make([]float64, 3*lanes), lanes, make([]float64, 6)) {
		t.Error("implicit QR converged on NaN")
	}
	var w workspace
	var q secular
	w.resize(2)
	q.resize(&w, 0, 2)
	q.poles[1], q.weights[0] = 1, nan
	if q.solve() {
		t.Error("the secular equation converged on NaN")
	}
}

func TestMemoryHoldsSmallerOrders(t *testing.T) {
	for n := range 3000 {
		if floatCount(n) > floatCount(n+1) {
			t.Fatalf("the memory for order %d does not hold order %d", n+1, n)
		}
	}
}

// tally counts how often each part was done. Now and then a part outlasts the
// others' spinning, so that they have to sleep.
type tally [maxParts]atomic.Int64

func (c *tally) do(_, part int) {
	if c[part].Add(1)%100 == int64(part) {
		time.Sleep(time.Millisecond)
	}
}

func TestCrewDoesEachPartOnceARound(t *testing.T) {
	for _, threads := range []int{2, 3, 16} {
		UseThreads(t, threads)
		var counts tally
		c := startCrew(parallel.Limits{}, &counts, maxParts, wakeWork/8)
		for round := range int64(300) {
			c.run()
			for part := range counts {
				if got := counts[part].Load(); got != round+1 {
					t.Fatalf("part %d was done %d times in %d rounds", part, got, round+1)
				}
			}
		}
		c.stop()
	}
}
