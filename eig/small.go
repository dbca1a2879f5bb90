package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/mat"
)

// maxSmall is the largest order at which plain loops beat the calls of kernels.
const maxSmall = lanes

// smallWords is the size of a small, in words.
const smallWords = 2 * maxSmall * (maxSmall + 1)

// small solves the orders up to maxSmall, on arrays of fixed size.
type small struct {
	a [maxSmall][maxSmall]float64 // the matrix, both triangles
	// d has the eigenvalues and rows the eigenvectors. order lists them by
	// ascending eigenvalue.
	d     [maxSmall]float64
	rows  [maxSmall * maxSmall]float64
	order [maxSmall]int
}

// row returns eigenvector i.
func (m *small) row(i int) *[maxSmall]float64 { return (*[maxSmall]float64)(m.rows[i*maxSmall:]) }

// solve sets values to the ascending eigenvalues of s, scaled as size says, and
// reports whether they converged. It may leave out the vectors unless asked.
func (m *small) solve(values []float64, s *mat.Dense, size magnitude, vectors bool) bool {
	n, factor := len(values), size.factor()
	for i := range n {
		for j, v := range s.Row(i)[:i+1] {
			m.a[i][j], m.a[j][i] = v*factor, v*factor
		}
		m.d[i] = m.a[i][i]
	}
	switch {
	case n == 3 && m.suitsCubic(size.tinySquare):
		m.cubic()
	case n <= maxJacobi:
		if !m.jacobi(n, size.tinySquare) {
			return false
		}
	case !m.tridiagonal(n, size.tinySquare, vectors):
		return false
	}
	order := m.order[:n]
	sortIndices(order, 0, m.d[:])
	for i, p := range order {
		values[i] = m.d[p]
	}
	return true
}

// setIdentity makes the first n rows those of the identity.
func (m *small) setIdentity(n int) {
	for i := range n {
		*m.row(i) = [maxSmall]float64{}
		m.row(i)[i] = 1
	}
}

// tridiagonal is Householder's reduction, as in [reduction], and implicit QR.
func (m *small) tridiagonal(n int, tinySquare float64, vectors bool) bool {
	var coupling, taus [maxSmall]float64
	for k := range n - 1 {
		m.d[k] = m.a[k][k]
		coupling[k], taus[k] = m.reflect(k, n, tinySquare)
	}
	m.d[n-1] = m.a[n-1][n-1]

	var z []float64
	if vectors {
		z = m.rows[:]
		m.setIdentity(n)
		for k := n - 3; k >= 0; k-- {
			v := m.a[k][k+1 : n]
			for i := k + 1; i < n; i++ {
				row := m.row(i)[k+1:][:len(v)]
				along := taus[k] * dot(row, v)
				for j, x := range v {
					row[j] -= along * x
				}
			}
		}
	}
	var rotations [2 * maxSmall]float64
	d := m.d[:n]
	unit := normalize(d, coupling[:n])
	converged := implicitQR(d, coupling[:n], z, maxSmall, rotations[:])
	for i := range d {
		d[i] *= unit
	}
	return converged
}

// reflect clears row k beyond its coupling by I − τvvᵀ, and leaves v there.
func (m *small) reflect(k, n int, tinySquare float64) (coupling, tau float64) {
	v := m.a[k][k+1 : n]
	rest := dot(v[1:], v[1:])
	if rest <= tinySquare {
		return v[0], 0
	}
	coupling, v[0], tau = reflector(v[0], rest)
	// The rest becomes A − vqᵀ − qvᵀ, with q = τy − ½τ²(yᵀv)v and y = Av.
	var scratch [maxSmall]float64
	q, along := scratch[:len(v)], 0.0
	for i, x := range v {
		q[i] = dot(v, m.a[k+1+i][k+1:])
		along += q[i] * x
	}
	for i, x := range v {
		q[i] = tau * (q[i] - tau/2*along*x)
	}
	for i, vi := range v {
		row, qi := m.a[k+1+i][k+1:][:len(v)], q[i]
		for j, vj := range v {
			row[j] -= float64(vi*q[j]) + float64(qi*vj) // unfused, and so symmetric
		}
	}
	return coupling, tau
}

// dot is asm.Dot for vectors so short that the call would be most of the time.
func dot(x, y []float64) (sum float64) {
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}

// vectors fills the columns of dst with the eigenvectors.
func (m *small) vectors(dst *gemm.Matrix, n int) {
	data, stride := dst.Data, dst.RowStep
	for k, p := range m.order[:n] {
		for i, v := range m.row(p)[:n] {
			data[i*stride+k] = v
		}
	}
}

// gram sets dst to the sum of |λ|vvᵀ over the eigenpairs lo to hi−1, plus the
// matrix whose lower triangle is in s if add is set.
func (m *small) gram(dst, s *gemm.Matrix, add bool, values []float64, lo, hi int) {
	n, data, stride := len(values), dst.Data, dst.RowStep
	f := &m.a // by rows: the vectors times the roots
	for k, p := range m.order[lo:hi] {
		root := math.Sqrt(math.Abs(values[lo+k]))
		for i, v := range m.row(p)[:n] {
			f[i][k] = root * v
		}
	}
	for i := range n {
		fi := f[i][:hi-lo]
		for j := range i + 1 {
			sum := dot(fi, f[j][:])
			if add {
				sum += s.Data[i*s.RowStep+j]
			}
			data[i*stride+j], data[j*stride+i] = sum, sum
		}
	}
}
