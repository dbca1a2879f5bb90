package problems

import (
	"math"
	"math/rand/v2"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/mat"
)

// Spectrum is a law for the singular values of X in section 4 of Oviedo, by
// its number there. Below, i counts from 1 and r is uniform in [0, 1).
type Spectrum int

// The three problems.
const (
	Narrow Spectrum = 1 + iota // standard normal, truncated to [10, 12]
	Rising                     // i + 2r
	Spread                     // 1 + 99(i−1)/(m+1) + 2r
)

func (s Spectrum) draw(rng *rand.Rand, i, m int) float64 {
	switch s {
	case Rising:
		return float64(i) + 2*rng.Float64()
	case Spread:
		return 1 + 99*float64(i-1)/float64(m+1) + 2*rng.Float64()
	}
	// Marsaglia's method for the tail, which accepts 99 draws in 100. The paper
	// names no mean. Its iteration counts fit 0, which crowds the values near 10,
	// and are half of what a mean of 11 gives.
	for range 100 {
		if x := math.Sqrt(100 + 2*rng.ExpFloat64()); x <= 12 && rng.Float64()*x < 10 {
			return x
		}
	}
	return 10
}

// Oviedo returns an n×m problem with B = planted·X exactly, and the paper's
// random start. The start is the positive part of a Gaussian matrix. The paper
// says the same of planted, but its results fit the positive part of a matrix with
// entries uniform in [0, 1), so that is inferred and used. nearlyDefinite asks for
// the matrix of its table 4: two zero eigenvalues, and the rest uniform in [0, 1).
func Oviedo(rng *rand.Rand, spectrum Spectrum, n, m int, nearlyDefinite bool) (x, b, planted, start *mat.Dense) {
	sigma := make([]float64, min(n, m))
	for i := range sigma {
		sigma[i] = spectrum.draw(rng, i+1, m)
	}
	x = LargeWithSpectrum(rng, n, m, sigma)
	if nearlyDefinite {
		values := make([]float64, max(0, n-2))
		for i := range values {
			values[i] = rng.Float64()
		}
		v := basisByQR(rng, n, len(values))
		planted = Compose(v, values, v)
	} else {
		planted = positivePart(uniformEntries(rng, n, n))
	}
	b = mat.New(n, m)
	mat.Mul(b, planted, x)
	return x, b, planted, positivePart(Gaussian(rng, n, n))
}

// LargeWithSpectrum is [WithSpectrum] on the library's own QR factorisation,
// which is many times faster at large sizes.
func LargeWithSpectrum(rng *rand.Rand, n, m int, sigma []float64) *mat.Dense {
	return Compose(basisByQR(rng, n, len(sigma)), sigma, basisByQR(rng, m, len(sigma)))
}

// basisByQR returns the orthonormal factor of a Gaussian matrix, rows ≥ cols.
func basisByQR(rng *rand.Rand, rows, cols int) *mat.Dense {
	var f mat.QR
	q := Gaussian(rng, rows, cols)
	if err := f.Factorize(q); err != nil {
		panic(err) // the input is finite
	}
	f.Q(q)
	return q
}

// positivePart returns the symmetric PSD matrix nearest to m.
func positivePart(m *mat.Dense) *mat.Dense {
	n, _ := m.Dims()
	s := mat.New(n, n)
	mat.Transpose(s, m)
	for i := range n {
		asm.Axpy(1, m.Row(i), s.Row(i))
		asm.Scale(0.5, s.Row(i))
	}
	if err := new(eig.Sym).Project(s, s); err != nil {
		panic(err) // the input is finite
	}
	return s
}
