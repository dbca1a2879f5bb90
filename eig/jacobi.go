package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/float"
)

const (
	// maxJacobi is the largest order at which Jacobi's method is the fastest.
	maxJacobi = 4
	// maxSweeps is far above the six or so that quadratic convergence needs.
	maxSweeps = 50
)

// planes lists the planes (p, q) of one sweep, each followed by the two other
// indices. Neighbours are disjoint, so that their rotations overlap in time.
var planes = [...][4]uint8{{0, 1, 2, 3}, {2, 3, 0, 1}, {0, 2, 1, 3}, {1, 3, 0, 2}, {1, 2, 0, 3}, {0, 3, 1, 2}}

// jacobi is the cyclic Jacobi method. It finds even the small eigenvalues of a
// graded matrix accurately. It reports whether it converged.
func (m *small) jacobi(n int, tinySquare float64) bool {
	m.setIdentity(maxJacobi)
	for i := n; i < maxJacobi; i++ {
		m.d[i] = 0
		for j := range i {
			m.a[i][j], m.a[j][i] = 0, 0
		}
	}
	for range maxSweeps {
		if !m.sweep(tinySquare) {
			return true
		}
	}
	return false
}

// sweep rotates away each entry of a that is not negligible beside the diagonal
// d, and reports whether there was any.
func (m *small) sweep(tinySquare float64) (rotated bool) {
	a, d := &m.a, &m.d
	for i := range planes {
		plane := &planes[i]
		p, q, k, l := plane[0]&3, plane[1]&3, plane[2]&3, plane[3]&3
		b := a[p][q]
		if b*b <= float.Epsilon*float.Epsilon/4*math.Abs(d[p]*d[q])+tinySquare {
			continue
		}
		rotated = true
		c, s, shift := rotation((d[p]-d[q])/2, b)
		d[p], d[q], a[p][q], a[q][p] = d[p]+shift, d[q]-shift, 0, 0

		x, y := rotate(a[p][k], a[q][k], c, s)
		a[p][k], a[k][p], a[q][k], a[k][q] = x, x, y, y
		x, y = rotate(a[p][l], a[q][l], c, s)
		a[p][l], a[l][p], a[q][l], a[l][q] = x, x, y, y
		v, w := m.row(int(p)), m.row(int(q))
		v[0], w[0] = rotate(v[0], w[0], c, s)
		v[1], w[1] = rotate(v[1], w[1], c, s)
		v[2], w[2] = rotate(v[2], w[2], c, s)
		v[3], w[3] = rotate(v[3], w[3], c, s)
	}
	return rotated
}

// rotation returns the cosine and sine of the smaller angle that diagonalises
// [h b; b −h], which must not be zero, and what that adds to the first entry.
func rotation(h, b float64) (c, s, shift float64) {
	// With r = √(h²+b²) the tangent is b/u, where u = h ± r, and u² + b² = 2r|u|.
	r := math.Sqrt(h*h + b*b)
	u, signed := math.Abs(h)+r, b*math.Copysign(1, h)
	length := math.Sqrt(2 * r * u)
	return u / length, signed / length, b * signed / u
}

func rotate(x, y, c, s float64) (float64, float64) { return c*x + s*y, c*y - s*x }
