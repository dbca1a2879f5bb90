package lmils_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// cantilever returns a beam's stiffness, of band 3, under m noisy load cases. It
// is so near singular that the free fit is indefinite.
func cantilever(n, m int, noise float64) *problem {
	element := [4][4]float64{{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}}
	k := mat.New(n, n)
	for first := -2; first+2 < n; first += 2 {
		for i, row := range element {
			for j, v := range row {
				if min(i, j)+first >= 0 && max(i, j)+first < n {
					k.Row(first + i)[first+j] += v
				}
			}
		}
	}
	rng := problems.Rand(n)
	x, b := problems.Gaussian(rng, n, m), mat.New(n, m)
	mat.Mul(b, k, x)
	return &problem{X: x, B: testutil.Add(b, noise, problems.Gaussian(rng, n, m)), Structure: structure{Band: 3}}
}

// scan returns 30 unit directions, and for each of count 3×3 tensors a row of noisy
// values along them. For about that share of them the free fit is indefinite.
func scan(rng *rand.Rand, count int, share float64) (directions, y *mat.Dense) {
	const m = 30
	directions = problems.Gaussian(rng, 3, m)
	for k := range m {
		column := directions.View(0, k, 3, 1)
		for i, norm := 0, column.Norm(); i < 3; i++ {
			directions.Row(i)[k] /= norm
		}
	}
	y = mat.New(count, m)
	for row := range count {
		axis, across := problems.Gaussian(rng, 1, 3), 0.5
		if rng.Float64() < share {
			across = -0.02
		}
		for k := range m {
			cosine := 0.0
			for i, v := range axis.Row(0) {
				cosine += v * directions.At(i, k) / axis.Norm()
			}
			y.Set(row, k, 1e-3*(across+math.Pow(cosine, 2)+0.02*rng.NormFloat64()))
		}
	}
	return directions, y
}

func benchmark[M lmils.Matrix](b *testing.B, p *lmils.Problem[M]) {
	var s lmils.Solver[M]
	opts, steps := &lmils.Options{Threads: 1}, 0
	for b.Loop() {
		r, err := s.Solve(ctx, p, opts)
		if err != nil {
			b.Fatal(err)
		}
		steps = r.Iterations
	}
	b.ReportMetric(float64(steps), "steps")
	b.ReportMetric(float64(lmils.Memory(p, opts))/1e6, "MB")
}

func BenchmarkShared(b *testing.B) {
	all, state := sharedProblems(b)
	for name, p := range all {
		b.Run(name, func(b *testing.B) { benchmark(b, p) })
	}
	b.Run("tomography", func(b *testing.B) { benchmark(b, state) })
}

func BenchmarkBand(b *testing.B) {
	for _, n := range []int{100, 300, 1000} {
		b.Run("n="+strconv.Itoa(n), func(b *testing.B) { benchmark(b, cantilever(n, 8, 0.3)) })
	}
}

func BenchmarkTensors(b *testing.B) {
	const count = 100000
	directions, y := scan(problems.Rand(1), count, 0.03)
	var batch *lmils.Batch[*mat.Dense]
	for b.Loop() {
		var err error
		if batch, err = lmils.SolveBatch(ctx, &problem{Directions: directions}, y, &lmils.Options{Threads: 1}); err != nil {
			b.Fatal(err)
		}
	}
	iterated, steps := 0, 0
	for _, n := range batch.Iterations {
		iterated, steps = iterated+min(n, 1), steps+n
	}
	b.ReportMetric(100*float64(iterated)/count, "%indefinite")
	b.ReportMetric(float64(steps)/float64(iterated), "steps")
}
