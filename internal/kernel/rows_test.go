package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestScaleColumns(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		for cols := range 40 {
			for rows := range 4 {
				src, factors := simdtest.SmallIntegers(r, rows*(cols+2)), simdtest.SmallIntegers(r, cols)
				got := simdtest.SmallIntegers(r, rows*(cols+1))
				want, inPlace := slices.Clone(got), slices.Clone(src)
				for k := range rows * cols {
					i, j := k/cols, k%cols
					want[i*(cols+1)+j] = src[i*(cols+2)+j] * factors[j]
					inPlace[i*(cols+2)+j] *= factors[j]
				}
				ScaleColumns(got, cols+1, src, cols+2, rows, factors)
				ScaleColumns(src, cols+2, src, cols+2, rows, factors)
				if !slices.Equal(got, want) || !slices.Equal(src, inPlace) {
					t.Errorf("wrong at %d×%d", rows, cols)
				}
			}
		}
	})
	x := make([]float64, 6)
	simdtest.WantPanic(t, "short dst", func() { ScaleColumns(x[:5], 3, x, 3, 2, x[:3]) })
	simdtest.WantPanic(t, "short src", func() { ScaleColumns(x, 3, x[:5], 3, 2, x[:3]) })
}

func TestSplitStep(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		for n := range 50 {
			next := func() []float64 { return simdtest.SmallIntegers(r, n) }
			y, m, c, share, got := next(), next(), next(), next(), simdtest.SmallIntegers(r, n+9)
			want, squares := slices.Clone(got), 0.0
			for k := range n {
				want[k] = 3 * (y[k] - m[k] - share[k]*(2*y[k]-m[k]-c[k]))
				squares += want[k] * want[k]
			}
			if sum := SplitStep(got[:n], y, m, c, share, 3); sum != squares || !slices.Equal(got, want) {
				t.Errorf("wrong at length %d", n)
			}
		}
	})
	x := make([]float64, 2)
	simdtest.WantPanic(t, "short share", func() { SplitStep(x, x, x, x, x[:1], 1) })
}

func TestReflectRows(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		for n := 1; n < 80; n++ {
			count := n % 4
			heads, rows, u := simdtest.SmallIntegers(r, count+1), simdtest.SmallIntegers(r, count*(n+1)), simdtest.SmallIntegers(r, n)
			wantHeads, wantRows := slices.Clone(heads), slices.Clone(rows)
			for i := range count {
				along := heads[i]
				for j, v := range u {
					along += v * rows[i*(n+1)+j]
				}
				wantHeads[i] -= 3 * along
				for j, v := range u {
					wantRows[i*(n+1)+j] -= 3 * along * v
				}
			}
			if ReflectRows(heads[:count], rows, n+1, u, 3); !slices.Equal(heads, wantHeads) || !slices.Equal(rows, wantRows) {
				t.Errorf("wrong at %d×%d", count, n)
			}
		}
	})
	x := make([]float64, 6)
	simdtest.WantPanic(t, "short rows", func() { ReflectRows(x[:2], x[:5], 3, x[:3], 1) })
}
