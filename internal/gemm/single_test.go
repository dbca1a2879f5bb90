package gemm_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/simd/simdtest"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// layouts returns m stored by rows and by columns.
func layouts(m *mat.Dense) []*gemm.Matrix {
	return []*gemm.Matrix{dense.View(m), dense.View(tu.T(m)).Transposed()}
}

// Sums of products of small integers are exact in float32.
func TestSingleProductMatchesLoops(t *testing.T) {
	shapes := [][3]int{{1, 1, 1}, {3, 5, 2}, {7, 32, 1}, {0, 32, 4}, {5, 64, 0}, {1, 32, 2}, {13, 71, 9}, {50, 40, 30}}
	if !testing.Short() {
		shapes = append(shapes, [3]int{9, 230, 531}, [3]int{100, 33, 1030})
	}
	simdtest.EachFamily(t, func(t *testing.T) {
		rng := problems.Rand(1)
		integers := func(rows, cols int) *mat.Dense {
			return problems.Fill(rows, cols, func(int, int) float64 { return float64(rng.IntN(19) - 9) })
		}
		var w gemm.Work
		for _, s := range shapes {
			a, b, c := integers(s[0], s[2]), integers(s[2], s[1]), integers(s[0], s[1])
			product := tu.Scale(1.5, tu.Mul(a, b))
			for _, left := range layouts(a) {
				for _, right := range layouts(b) {
					added, alone := c.Clone(), tu.Scale(math.NaN(), c)
					w.SingleProduct(dense.View(added), 1.5, left, right, -2)
					w.SingleProduct(dense.View(alone), 1.5, left, right, 0)
					if tu.Dist(added, tu.Add(product, -2, c)) != 0 || tu.Dist(alone, product) != 0 {
						t.Errorf("%v is wrong, with the steps %d and %d", s, left.ColStep, right.ColStep)
					}
				}
			}
		}
	})
}

func TestSingleProductIsAccurateOnAnyThreads(t *testing.T) {
	if testing.Short() {
		t.Skip("threads need a large matrix")
	}
	const n = 451
	a, b := problems.Gaussian(problems.Rand(1), n, n), problems.Gaussian(problems.Rand(2), n, n)
	one, many, want := mat.New(n, n), mat.New(n, n), mat.New(n, n)
	var w gemm.Work
	w.SingleProduct(dense.View(many), 1, dense.View(a), dense.View(b), 0)
	w.Threads = 1
	w.SingleProduct(dense.View(one), 1, dense.View(a), dense.View(b), 0)
	mat.Mul(want, a, b)
	if dist := tu.Dist(one, want) / tu.Norm(want); !(dist < 1e-6) || !tu.Equal(one, many) {
		t.Errorf("off by %g, or the threads differ", dist)
	}
}
