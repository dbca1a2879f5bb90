package eig

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/procrustes/procrustes/mat"
)

// The generators of test matrices depend on this package, so most tests are
// outside it. These give them what they need from inside.

const MaxQR, MaxParts, MinSplit = maxQR, maxParts, minSplit

// Spoil fills all of e's memory with values that would ruin a result.
func (e *Sym) Spoil() {
	for _, array := range [][]float64{e.floats, e.out.Data} {
		for i := range array {
			array[i] = math.NaN()
		}
	}
	for i := range maxSmall {
		e.small.d[i] = math.NaN()
		for j := range maxSmall {
			e.small.a[i][j], e.small.row(i)[j] = math.NaN(), math.NaN()
		}
	}
	for i := range e.ints {
		e.ints[i] = -1
	}
}

// Reduce returns the tridiagonal form of s, with each pass split into parts.
func Reduce(s *mat.Dense, parts int) (diagonal, coupling []float64) {
	var w workspace
	n, _ := s.Dims()
	w.resize(n)
	new(reduction).reduce(&w, s, magnitude{}, parts)
	return w.diagonal, w.coupling
}

// UseThreads sets GOMAXPROCS until the test ends, and then checks that no
// goroutine was left behind.
func UseThreads(t *testing.T, threads int) {
	if runtime.GOARCH == "wasm" {
		t.Skip("WebAssembly has one thread")
	}
	before, goroutines := runtime.GOMAXPROCS(threads), runtime.NumGoroutine()
	t.Cleanup(func() {
		runtime.GOMAXPROCS(before)
		// A goroutine that has signalled its end needs a moment more to exit.
		for tries := 0; runtime.NumGoroutine() > goroutines; tries++ {
			if tries == 5000 {
				t.Fatal("a goroutine was left behind")
			}
			time.Sleep(time.Millisecond)
		}
	})
}
