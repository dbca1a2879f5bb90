// Package simdtest is the harness for the tests of kernels.
package simdtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/procrustes/procrustes/internal/simd"
)

// supported returns the active family and the lesser ones that can run with it.
func supported() []simd.Family {
	switch best := simd.Active; best {
	case simd.Plain, simd.SIMD128: // whose kernels are called without a choice
		return []simd.Family{best}
	case simd.AVX512:
		return []simd.Family{simd.Plain, simd.AVX2, best}
	default:
		return []simd.Family{simd.Plain, best}
	}
}

// EachFamily runs a test or benchmark once with each supported family active.
func EachFamily[T interface{ Run(string, func(T)) bool }](t T, test func(T)) {
	defer func(was simd.Family) { simd.Active = was }(simd.Active)
	for _, simd.Active = range supported() {
		t.Run(simd.Active.Name(), test)
	}
}

// SmallIntegers returns n values whose sums and products are exact, so that all
// kernels must agree on them bit for bit.
func SmallIntegers(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(r.IntN(199) - 99)
	}
	return x
}

// SameValues is slices.Equal, with NaN equal to itself.
func SameValues(x, y []float64) bool {
	for i, v := range x {
		if v != y[i] && !(math.IsNaN(v) && math.IsNaN(y[i])) {
			return false
		}
	}
	return len(x) == len(y)
}

// WantPanic fails the test unless f panics.
func WantPanic(t *testing.T, name string, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Errorf("%s: no panic", name)
		}
	}()
	f()
}
