package asm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestVectorKernels(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		for n := range 100 {
			// The kernels get the middle of each slice, and must leave the ends.
			lo, hi := n%9, n%9+n
			x, y := simdtest.SmallIntegers(r, hi+9), simdtest.SmallIntegers(r, hi+9)
			check := func(name string, run func(x, y []float64), entry func(u, v float64) (float64, float64)) {
				gotX, gotY, wantX, wantY := slices.Clone(x), slices.Clone(y), slices.Clone(x), slices.Clone(y)
				run(gotX[lo:hi], gotY[lo:hi])
				for i := lo; i < hi; i++ {
					wantX[i], wantY[i] = entry(x[i], y[i])
				}
				if !simdtest.SameValues(gotX, wantX) || !simdtest.SameValues(gotY, wantY) {
					t.Errorf("%s is wrong at length %d", name, n)
				}
			}
			check("Axpy", func(x, y []float64) { Axpy(3, x, y) }, func(u, v float64) (float64, float64) { return u, v + 3*u })
			check("Scale", func(x, _ []float64) { Scale(-2, x) }, func(u, v float64) (float64, float64) { return -2 * u, v })
			check("Rotate", func(x, y []float64) { Rotate(x, y, 3, 5) }, func(u, v float64) (float64, float64) { return 3*u + 5*v, 3*v - 5*u })

			sum := 0.0
			for i := lo; i < hi; i++ {
				sum += x[i] * y[i]
			}
			if got := Dot(x[lo:hi], y[lo:hi]); got != sum {
				t.Errorf("Dot at length %d is %v, want %v", n, got, sum)
			}
		}
	})
}

func TestLongDotStaysAccurate(t *testing.T) {
	const n = 100_003
	x := slices.Repeat([]float64{0.1}, n)
	simdtest.EachFamily(t, func(t *testing.T) {
		if got, want := Dot(x, x), n*(x[0]*x[0]); math.Abs(got-want) > 32*float.Epsilon*want {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestMaxAbsFindsEveryPlace(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		if got := MaxAbs(nil); got != 0 {
			t.Errorf("MaxAbs of nothing is %v", got)
		}
		for n := range 75 {
			x := append(simdtest.SmallIntegers(rand.New(rand.NewPCG(2, 1)), n), math.NaN())[:n]
			for i, was := range x {
				for _, v := range []float64{100, -math.MaxFloat64, math.Inf(-1), math.NaN()} {
					x[i] = v
					if got := MaxAbs(x); !simdtest.SameValues([]float64{got}, []float64{math.Abs(v)}) {
						t.Fatalf("MaxAbs with %v at %d of %d is %v", v, i, n, got)
					}
				}
				x[i] = was
			}
		}
	})
}

func TestVectorLengthsMustAgree(t *testing.T) {
	x, y := make([]float64, 3, 4), make([]float64, 4)
	simdtest.WantPanic(t, "Dot", func() { Dot(y, x) })
	simdtest.WantPanic(t, "Axpy", func() { Axpy(1, x, y) })
	simdtest.WantPanic(t, "Rotate", func() { Rotate(y, x, 1, 0) })
}
