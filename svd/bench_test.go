package svd_test

import (
	"fmt"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

func BenchmarkThin(b *testing.B) { benchmark(b, (*svd.Thin).Factorize) }

func BenchmarkValues(b *testing.B) { benchmark(b, (*svd.Thin).FactorizeValues) }

func benchmark(b *testing.B, factorize func(*svd.Thin, *mat.Dense) error) {
	for _, f := range []family{scaled("Gaussian", 1), spectrum("ill", falling(1e12)), grading("graded", 1, 1e12)} {
		for _, s := range [][2]int{{3, 12}, {6, 24}, {60, 60}, {200, 200}, {1000, 1000}, {6, 1000000}, {100, 100000}} {
			b.Run(fmt.Sprintf("%s/%dx%d", f.name, s[0], s[1]), func(b *testing.B) {
				x := f.make(problems.Rand(1), s[0], s[1])
				var d svd.Thin
				d.Reserve(s[0], s[1])
				for b.Loop() {
					if err := factorize(&d, x); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
