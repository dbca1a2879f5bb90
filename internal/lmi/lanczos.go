package lmi

import (
	"math"

	"github.com/procrustes/procrustes/mat"
)

const (
	// lanczosOrder is the order from which estimating the extreme eigenvalues is
	// faster than computing them all.
	lanczosOrder = 8
	// An estimate takes fewestSteps and one more for each 8 of the order, up to
	// lanczosSteps. More do not save iterations.
	fewestSteps, lanczosSteps = 4, 32
)

// lanczos estimates the extreme eigenvalues of a symmetric matrix by those of
// its restriction to a Krylov space, a tridiagonal matrix. They lie a little
// inside the true ones.
type lanczos struct {
	diagonal, squares [lanczosSteps]float64 // squaresₖ is that of entry (k, k−1)
	steps             int
}

// reduce takes some steps on a, of an order n ≥ 3. scratch has 3n entries.
func (z *lanczos) reduce(a *mat.Dense, scratch []float64, mul *mat.Multiplier) {
	n, _ := a.Dims()
	previous, v, w := scratch[:n], scratch[n:2*n], scratch[2*n:3*n]
	for i := range v {
		previous[i], v[i] = 0, scatter(i)
	}
	norm, total := math.Sqrt(dot(v, v)), 0.0
	for z.steps = 0; z.steps < min(fewestSteps+n/8, lanczosSteps) && norm > cancelled*total; z.steps++ {
		scale(1/norm, v)
		mul.Mul(mat.Wrap(1, n, n, w), 1, mat.Wrap(1, n, n, v), mat.Plain, a, mat.Plain, 0)
		alpha := dot(v, w)
		z.diagonal[z.steps], z.squares[z.steps] = alpha, norm*norm
		squares := 0.0
		for i := range w {
			w[i] -= alpha*v[i] + norm*previous[i]
			squares += w[i] * w[i]
		}
		previous, v, w = v, w, previous
		norm = math.Sqrt(squares)
		total = max(total, math.Abs(alpha), norm)
	}
	z.squares[0] = 0
}

// extreme returns the largest eigenvalue of the tridiagonal matrix if sign is 1,
// and the least if it is −1, by Laguerre's method from outside the spectrum.
func (z *lanczos) extreme(sign float64) float64 {
	const accuracy = 3e-4 // beside 1, which is the scale of a step
	k, x, coupling := float64(z.steps), math.Inf(-1), 0.0
	for i, d := range z.diagonal[:z.steps] {
		x, coupling = max(x, sign*d), max(coupling, z.squares[i])
	}
	x += 2*math.Sqrt(coupling) + accuracy
	for range 30 {
		// The pivots of xI − T multiply to its characteristic polynomial p.
		// first = p′/p and second = −(p′/p)′.
		var first, second, inverse, slope, curve float64
		for i, d := range z.diagonal[:z.steps] {
			ratio := z.squares[i] * inverse
			inverse = 1 / (x - sign*d - ratio)
			slope, curve = (1+ratio*slope)*inverse, ratio*(curve-2*slope*slope)*inverse
			first, second = first+slope, second+slope*slope-curve
		}
		step := k / (first + math.Sqrt(max(0, (k-1)*(k*second-first*first))))
		if step > 0 {
			x -= step
		}
		if !(step > accuracy*max(1, x)) {
			break
		}
	}
	return sign * x
}
