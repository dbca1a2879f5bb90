package engine

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// splitScaled returns the symmetric and skew parts of m·2⁻ᵉ, in units that suit
// both m and other.
func splitScaled(m *mat.Dense, other float64) (sym, skew *mat.Dense, e int) {
	e = dense.Exponent(max(m.MaxAbs(), other))
	skew = m.Clone()
	dense.Ldexp(skew, -e)
	sym = mat.New(m.Dims())
	dense.Split(sym, skew)
	return sym, skew, e
}

// Nearest projects m onto the cone, raised by minEig·I.
func Nearest(m *mat.Dense, minEig float64, keepSkew bool) (*mat.Dense, error) {
	if err := fault.Matrix("M", m); err != nil {
		return nil, err
	}
	if err := fault.Square("M", m); err != nil {
		return nil, err
	}
	var c loop.Options
	if c.NonNegative("MinEig", minEig, 0); c.Err != nil {
		return nil, c.Err
	}
	n, _ := m.Dims()
	a, skew, exponent := splitScaled(m, minEig)
	floor := math.Ldexp(minEig, -exponent)
	var spectrum eig.Sym
	if err := spectrum.Factorize(a); err != nil {
		return nil, err
	}
	values, size := spectrum.Values(), a.MaxAbs()
	if keepSkew {
		size = max(size, skew.MaxAbs())
	}
	switch {
	case values[0] < floor || minEig > 0 && values[0] < choleskyMargin(n)*size:
		var factor mat.Dense
		rootFactor(&factor, &spectrum, floor, floor)
		new(mat.Multiplier).Gram(a, 1, &factor, mat.Plain, 0)
		if keepSkew {
			dense.Add(a, 1, skew)
		}
		if minEig > 0 {
			addFloor(a, floor, keepSkew)
		}
	case keepSkew:
		return m.Clone(), nil
	}
	if err := rescaleAnswer(a, exponent, minEig); err != nil {
		return nil, err
	}
	return a, nil
}

// rootFactor makes dst the eigenvectors whose value λ exceeds cut, each
// multiplied by √(λ − shift), and returns their number.
func rootFactor(dst *mat.Dense, spectrum *eig.Sym, cut, shift float64) int {
	values := spectrum.Values()
	n, first := len(values), 0
	for first < n && values[first] <= cut {
		first++
	}
	dst.Reset(n, n-first)
	for i := range n {
		out := dst.Row(i)
		for j, v := range spectrum.Vectors().Row(i)[first:] {
			out[j] = v * math.Sqrt(values[first+j]-shift)
		}
	}
	return n - first
}

// NearestComplex is Nearest for a complex matrix.
func NearestComplex(m *mat.Complex, minEig float64, keepSkew bool) (*mat.Complex, error) {
	if err := fault.ComplexMatrix("M", m); err != nil {
		return nil, err
	}
	if err := fault.Square("M", m); err != nil {
		return nil, err
	}
	var form mat.Dense
	embed(&form, m)
	a, err := Nearest(&form, minEig, keepSkew)
	if err != nil {
		return nil, err
	}
	averageBlocks(a)
	nearest := new(mat.Complex)
	extract(nearest, a)
	return nearest, nil
}
