package engine_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// graded returns DmD, for a D whose entries spread over the factor in no order.
func graded(seed int, m *mat.Dense, spread float64) (dmd *mat.Dense, d []float64) {
	n, _ := m.Dims()
	d = problems.Geometric(n, spread)
	problems.Rand(seed).Shuffle(n, func(i, j int) { d[i], d[j] = d[j], d[i] })
	return problems.Fill(n, n, func(i, j int) float64 { return m.At(i, j) * (d[i] * d[j]) }), d
}

func TestNearestKeepsAValidMatrixHoweverGraded(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		for seed := range 30 {
			rng := problems.Rand(seed)
			n := 2 + rng.IntN(10)
			m, _ := graded(seed, tu.Sym(problems.PSD(rng, n, 1+rng.IntN(2*n))), math.Pow(10, 4*float64(seed)))
			if got, err := c.nearest(m, 0); err != nil || !tu.Equal(got, m) || got == m {
				t.Errorf("seed %d: a valid matrix changed: %v", seed, err)
			}
			m, _ = graded(seed, tu.Sym(problems.PSD(rng, n, 3*n)), 1e12)
			if got, err := c.nearest(m, 1e-40); err != nil || !tu.Equal(got, m) {
				t.Errorf("seed %d: a matrix above the floor changed: %v", seed, err)
			}
		}
		if got, _ := c.nearest(tu.Rows([]float64{0, 1e-30}, []float64{1e-30, 1}), 0); !(got.At(0, 0) > 0) {
			t.Error("a zero variance with a covariance passed for valid")
		}
	})
}

func TestNearestKeepsTheOrbit(t *testing.T) {
	m := tu.SharedMatrix(t, "faults/covariance/orbit.csv")
	if got, err := cones[0].nearest(m, 0); err != nil || !tu.Equal(got, tu.Sym(m)) {
		t.Errorf("a positive definite matrix changed: %v", err)
	}
}

// With scales this far apart, only the smallest variance can give way, and it
// rises to what the others explain of it.
func TestNearestRepairsAGradedMatrixOnItsOwnScales(t *testing.T) {
	const n = 5
	for seed := range 20 {
		want, d := graded(seed, tu.Sym(problems.PSD(problems.Rand(seed), n, n-1)), 1e24)
		m := want.Clone()
		for i := range n {
			if d[i] < 1e-20*max(d[0], d[1], d[2], d[3], d[4]) {
				m.Set(i, i, 0.9*m.At(i, i))
			}
		}
		got, err := cones[0].nearest(m, 0)
		if err != nil {
			t.Fatal(err)
		}
		if worst := problems.Fill(n, n, func(i, j int) float64 {
			return (got.At(i, j) - want.At(i, j)) / math.Sqrt(want.At(i, i)*want.At(j, j))
		}).MaxAbs(); !(worst < 1e-6) {
			t.Errorf("seed %d: an entry is off by %g of its scale", seed, worst)
		}
	}
}
