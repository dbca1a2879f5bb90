package splitting

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestEstimateIsNearTheProjection(t *testing.T) {
	const n = 40
	random := tu.Sym(problems.Gaussian(problems.Rand(1), n, n))
	withZeroRow := problems.Fill(n, n, func(i, j int) float64 { return random.At(i, j) * float64(min(i, j, 1)) })
	diagonal := problems.Fill(n, n, func(i, j int) float64 { return random.At(i, j) * tu.Eye(n).At(i, j) })
	for m, share := range map[*mat.Dense]float64{random: 0.1, withZeroRow: 0.1, diagonal: 1e-15} {
		s := splitterOf(problems.Fill(n, n, func(int, int) float64 { return 1 }), m)
		s.Start()
		pack(s.m, m)
		s.estimateProjection()
		got, want := mat.New(n, n), mat.New(n, n)
		if err := new(eig.Sym).Project(want, m); err != nil {
			t.Fatal(err)
		}
		if s.Primal(got); !(tu.Dist(got, want) <= share*tu.Norm(m)) {
			t.Errorf("off by %g of ‖M‖, and %g is allowed", tu.Dist(got, want)/tu.Norm(m), share)
		}
	}
}

// A long step that is cut short leaves a true projection, and a run that is not
// reaches the digits that float32 lacks.
func TestLongStepsEndOnAProjection(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large matrix")
	}
	const n = longStepOrder
	c := tu.Sym(problems.Gaussian(problems.Rand(1), n, n))
	w := problems.Fill(n, n, func(i, j int) float64 { return math.Cosh(6 * float64(i-j) / n) })
	for _, checks := range []int64{2, 3, 4, 5, 6, 7, 8, 9, 10, 1000} {
		s, judge := splitterOf(w, c), &byGap{tol: 1e-22}
		var l loop.Loop
		l.Begin(&tu.Countdown{Context: t.Context(), Checks: checks}, 100, nil)
		s.Start()
		if err := s.Run(&l, judge); err != nil || (judge.why == Closed) != (checks == 1000) {
			t.Fatalf("%d checks: the reason is %d, and the error %v", checks, judge.why, err)
		}
		var y, lambda mat.Dense
		s.Primal(&y)
		s.Dual(&lambda)
		if overlap := tu.Norm(tu.Mul(&y, &lambda)) / (tu.Norm(&y) * tu.Norm(&lambda)); !(overlap < 1e-14) || s.Certify(nil, 1) != judge.last {
			t.Errorf("%d checks: ‖YΛ‖ is %g of ‖Y‖‖Λ‖, or the certificate is another iterate's", checks, overlap)
		}
	}
}
