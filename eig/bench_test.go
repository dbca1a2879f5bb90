package eig_test

import (
	"strconv"
	"testing"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
)

// benchmark cycles through several matrices, since a processor learns the
// branches that one small matrix takes.
func benchmark(b *testing.B, call func(e *eig.Sym, dst, s *mat.Dense) error) {
	for _, n := range []int{2, 3, 4, 6, 10, 20, 30, 60, 100, 200, 400, 1000} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			rng := problems.Rand(n)
			inputs := make([]*mat.Dense, 1+2000/n/n*16)
			for i := range inputs {
				inputs[i] = random(rng, n)
			}
			var e eig.Sym
			e.Reserve(n)
			dst := mat.New(n, n)
			for i := 0; b.Loop(); i++ {
				if err := call(&e, dst, inputs[i%len(inputs)]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkFactorize(b *testing.B) {
	benchmark(b, func(e *eig.Sym, _, s *mat.Dense) error { return e.Factorize(s) })
}

func BenchmarkProject(b *testing.B) { benchmark(b, (*eig.Sym).Project) }

func BenchmarkValues(b *testing.B) {
	benchmark(b, func(e *eig.Sym, _, s *mat.Dense) error { return e.FactorizeValues(s) })
}
