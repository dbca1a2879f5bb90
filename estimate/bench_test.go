package estimate_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

// large returns a problem with 1% noise, quickly.
func large(n, m int) (x, b *mat.Dense) {
	rng := problems.Rand(1)
	x, b = problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, m)
	f, a := problems.Gaussian(rng, n, 2*n), mat.New(n, n)
	var mul mat.Multiplier
	mul.Gram(a, 0.5/float64(n), f, mat.Plain, 0)
	mul.Mul(b, 1, a, mat.Plain, x, mat.Plain, 0.01)
	return x, b
}

// race runs psdp.Solve and estimate.Solve in turn on one thread, and reports the least
// time of each, and their ratio.
func race(b *testing.B, x, y *mat.Dense, o options) {
	o.Threads = 1
	plain, own := math.Inf(1), math.Inf(1)
	for b.Loop() {
		start := time.Now()
		_, err := psdp.Solve(ctx, x, y, &procrustes.Options{Threads: 1})
		check(b, err)
		middle := time.Now()
		solve(b, x, y, &o)
		plain, own = min(plain, middle.Sub(start).Seconds()), min(own, time.Since(middle).Seconds())
	}
	b.ReportMetric(1000*plain, "psdp-ms")
	b.ReportMetric(1000*own, "estimate-ms")
	b.ReportMetric(own/plain, "ratio")
}

func BenchmarkMillion(b *testing.B) {
	x, y := large(6, 1_000_000)
	b.Run("noise,offset,errors", func(b *testing.B) { race(b, x, y, options{AutoNoise: true, Offset: true, Errors: true}) })
	b.Run("robust", func(b *testing.B) { race(b, x, y, options{Robust: true}) })
}

// The closed form solves all but the last, and is the least that a solve can cost.
func BenchmarkWarnings(b *testing.B) {
	for _, size := range [][2]int{{6, 150}, {6, 1_000_000}, {50, 50_000}, {300, 3000}, {500, 1000}, {500, 500}} {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			x, y := large(size[0], size[1])
			race(b, x, y, options{})
		})
	}
	b.Run("iterated300x600", func(b *testing.B) {
		x, y := large(300, 600)
		race(b, x, tu.Add(y, -0.5, x), options{})
	})
}
