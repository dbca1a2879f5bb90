package engine

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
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
func Nearest(m *mat.Dense, minEig float64, keepSkew bool, threads int) (*mat.Dense, error) {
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
	if member := memberOf(m, minEig, keepSkew, threads); member != nil {
		return member, nil
	}
	a, skew, exponent := splitScaled(m, minEig)
	floor := math.Ldexp(minEig, -exponent)
	factor, err := positivePart(a, floor, threads)
	if err != nil {
		return nil, err
	}
	(&mat.Multiplier{Threads: threads}).Gram(a, 1, factor, mat.Plain, 0)
	if keepSkew {
		dense.Add(a, 1, skew)
	}
	if minEig > 0 {
		addFloor(a, floor, keepSkew)
	}
	if err := rescaleAnswer(a, exponent, minEig); err != nil {
		return nil, err
	}
	return a, nil
}

// memberOf returns a copy of m, less any skew part that may not be kept, if that
// is in the cone and above the floor. Otherwise it returns nil.
//
// It judges by Cholesky factorisations of the matrix scaled to a unit diagonal.
// Eigenvalues would not do: their errors are in proportion to the largest.
func memberOf(m *mat.Dense, minEig float64, keepSkew bool, threads int) *mat.Dense {
	n, _ := m.Dims()
	sym, unit, roots := m.Clone(), mat.New(n, n), make([]float64, n)
	for i := range n {
		if m.At(i, i) < minEig {
			return nil
		}
		roots[i] = math.Sqrt(m.At(i, i))
		for j := range i {
			v := m.At(i, j)
			if mirror := m.At(j, i); v != mirror {
				v = v/2 + mirror/2
			}
			sym.Set(i, j, v)
			sym.Set(j, i, v)
			if v != 0 { // beside a zero on the diagonal this is infinite, and fails
				unit.Set(i, j, v/roots[i]/roots[j])
			}
		}
		unit.Set(i, i, 1+choleskyMargin(n))
		if minEig > 0 {
			unit.Row(i)[i] -= minEig / m.At(i, i)
		}
	}
	cholesky := mat.Cholesky{Threads: threads}
	switch {
	case cholesky.Factorize(unit) != nil:
		return nil
	case minEig > 0 && !safelyDefinite(unit, &cholesky):
		return nil
	case keepSkew:
		return m.Clone()
	}
	return sym
}

// safelyDefinite reports whether any Cholesky factorisation succeeds on the
// correlations below the diagonal of unit. It overwrites that diagonal.
func safelyDefinite(unit *mat.Dense, cholesky *mat.Cholesky) bool {
	n, _ := unit.Dims()
	for i := range n {
		unit.Set(i, i, 1-choleskyMargin(n)/2)
	}
	return cholesky.Factorize(unit) == nil
}

// maxEvenSpread is the ratio of diagonal entries up to which an eigensolver's
// error, ε times the largest, leaves the smallest ten digits.
const maxEvenSpread = 1e6

// positivePart returns a factor of the positive part of sym − floor·I. It
// overwrites sym.
func positivePart(sym *mat.Dense, floor float64, threads int) (*mat.Dense, error) {
	n, _ := sym.Dims()
	dense.AddIdentity(sym, -floor)
	least := math.Inf(1)
	for i := range n {
		if v := math.Abs(sym.At(i, i)); v > 0 {
			least = min(least, v)
		}
	}
	factor := new(mat.Dense)
	if sym.MaxAbs() <= maxEvenSpread*least {
		spectrum := eig.Sym{Threads: threads}
		if err := spectrum.Factorize(sym); err != nil {
			return nil, err
		}
		rootFactor(factor, &spectrum, 0)
		return factor, nil
	}
	// The Jacobi SVD keeps the small scales of a graded matrix. With UΣVᵀ symmetric,
	// VΣVᵀ is its absolute value, and (U+V)Σ(U+V)ᵀ/4 its positive part.
	d := svd.Thin{Threads: threads}
	if err := d.Factorize(sym); err != nil {
		return nil, err
	}
	roots := make([]float64, n)
	for j, v := range d.Values() {
		roots[j] = math.Sqrt(v) / 2
	}
	dense.Assign(factor, d.U())
	dense.Add(factor, 1, d.V())
	dense.ScaleColumns(factor, roots)
	return factor, nil
}

// rootFactor makes dst the eigenvectors whose value λ exceeds cut, each
// multiplied by √λ, and returns their number.
func rootFactor(dst *mat.Dense, spectrum *eig.Sym, cut float64) int {
	values := spectrum.Values()
	n, first := len(values), 0
	for first < n && values[first] <= cut {
		first++
	}
	dst.Reset(n, n-first)
	for i := range n {
		out := dst.Row(i)
		for j, v := range spectrum.Vectors().Row(i)[first:] {
			out[j] = v * math.Sqrt(values[first+j])
		}
	}
	return n - first
}

// NearestComplex is Nearest for a complex matrix.
func NearestComplex(m *mat.Complex, minEig float64, keepSkew bool, threads int) (*mat.Complex, error) {
	if err := fault.ComplexMatrix("M", m); err != nil {
		return nil, err
	}
	if err := fault.Square("M", m); err != nil {
		return nil, err
	}
	var form mat.Dense
	dense.RealForm(&form, m)
	a, err := Nearest(&form, minEig, keepSkew, threads)
	if err != nil {
		return nil, err
	}
	averageBlocks(a)
	nearest := new(mat.Complex)
	extract(nearest, a)
	return nearest, nil
}
