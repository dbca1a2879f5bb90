package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestPair(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		for cols := 1; cols < 30; cols++ {
			src, got := make([]float64, 6*(cols+2)), simdtest.SmallIntegers(r, 3*(cols+1))
			for k := range src {
				src[k] = r.NormFloat64()
			}
			want, second := slices.Clone(got), src[len(src)/2:]
			Pair(got, cols+1, src, second, cols+2, 3, cols)
			pairGo(want, cols+1, src, second, cols+2, 3, cols)
			if !slices.Equal(got, want) || math.Float32frombits(uint32(math.Float64bits(got[0]))) != float32(src[0]) {
				t.Errorf("wrong at width %d", cols)
			}
		}
	})
	x := make([]float64, 6)
	simdtest.WantPanic(t, "short dst", func() { Pair(x[:5], 3, x, x, 3, 2, 3) })
	simdtest.WantPanic(t, "short y", func() { Pair(x, 3, x, x[:5], 3, 2, 3) })
}

func TestPairProduct(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		pairs := func(n int) []float64 {
			all := make([]float64, n)
			pairGo(all, n, simdtest.SmallIntegers(r, n), simdtest.SmallIntegers(r, n), n, 1, n)
			return all
		}
		_, width := asm.Tile()
		var p Product
		for m := 1; m <= 14; m++ {
			n, k := width*(1+m%3), 1+r.IntN(40)
			p = Product{
				M: m, N: n, K: k, Alpha: 3, Beta: float64(r.IntN(3)),
				A: pairs(m * k), ARow: k, ACol: 1, B: pairs(k * n), BRow: width, BPanel: k * width,
				C: simdtest.SmallIntegers(r, (m+1)*(n+1)), CRow: n + 1,
			}
			want := p
			want.C = slices.Clone(p.C)
			pairProductGo(&want, 0, m)
			if p.Run(); !slices.Equal(p.C, want.C) {
				t.Errorf("%d×%d×%d is wrong", m, n, k)
			}
		}
		ragged, shortA, shortB, shortC := p, p, p, p
		ragged.N--
		shortA.A, shortB.B, shortC.C = p.A[1:], p.B[1:], p.C[p.N+3:]
		for name, bad := range map[string]Product{"ragged": ragged, "short A": shortA, "short B": shortB, "short C": shortC} {
			simdtest.WantPanic(t, name, bad.Run)
		}
	})
}
