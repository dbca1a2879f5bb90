package psdtls

import (
	"fmt"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

// benchmark times one of the paper's random problems, and checks its answer.
func benchmark(b *testing.B, m, n int, opts Options) {
	d, target := problems.UniformTLS(problems.Rand(1), m, n)
	var res *Result
	for b.Loop() {
		res = mustSolve(b, d, target, &opts)
	}
	orthogonality := tu.Dist(tu.Mul(tu.T(res.Vectors), res.Vectors), tu.Eye(res.Rank))
	gradient := res.Gradient
	if res.Minimised == ByError {
		gradient = paperGradient(d, target, res)
	}
	if orthogonality > 1e-12 || gradient > 1e-8 || res.Status == procrustes.RoundingLimited {
		b.Errorf("%+v, ‖YᵀY−I‖ = %g, gradient %g", res.Fit, orthogonality, gradient)
	}
	b.ReportMetric(float64(res.Iterations), "steps")
	b.ReportMetric(orthogonality*1e15, "‖YᵀY−I‖/1e-15")
	b.ReportMetric(gradient*1e15, "gradient/1e-15")
}

// BenchmarkFixedRank runs the sizes of the paper's table 5.4.
func BenchmarkFixedRank(b *testing.B) {
	for _, size := range [][3]int{{20, 10, 5}, {100, 20, 10}, {100, 50, 50}, {200, 100, 50}, {400, 300, 200}, {1000, 500, 200}} {
		m, n, r := size[0], size[1], size[2]
		for _, method := range methods {
			if method != Explicit || r*(n-r) <= MaxExplicit {
				b.Run(fmt.Sprintf("%dx%d-rank%d/%s", m, n, r, method), func(b *testing.B) {
					benchmark(b, m, n, Options{Rank: r, Method: method})
				})
			}
		}
	}
}

func BenchmarkChooseRank(b *testing.B) {
	for _, method := range []Method{CG, GMRES} {
		b.Run("200x100/"+string(method), func(b *testing.B) { benchmark(b, 200, 100, Options{Method: method}) })
	}
}

// BenchmarkChoosePlantedRank has a true rank of 10, and noise of 0.01.
func BenchmarkChoosePlantedRank(b *testing.B) {
	d, target, _ := problems.PlantedTLS(problems.Rand(1), 200, 100, 10, 0.01)
	var res *Result
	for b.Loop() {
		res = mustSolve(b, d, target, nil)
	}
	b.ReportMetric(float64(res.Rank), "rank")
	b.ReportMetric(float64(res.Iterations), "steps")
}
