package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

// cone holds one block's slack S ≻ 0 and multiplier Z ≻ 0 in the Nesterov–Todd
// form S = R⁻¹ΛR⁻ᵀ, Z = RᵀΛR, with Λ diagonal. The scaling W = RᵀR has WSW = Z.
// Steps are taken in the scaled space, where both are Λ and well conditioned.
type cone struct {
	r                  mat.Dense
	lambda, nextLambda []float64

	f       mat.Dense // F(θ), padded
	z       mat.Dense
	p       mat.Dense    // the primal residual RF(θ)Rᵀ − Λ
	ds, dz  mat.Dense    // the scaled step
	earlier [2]mat.Dense // a step to go back to
	target  mat.Dense    // Λ + ds + dz
	u, v    mat.Dense    // scratch

	dual mat.Dense // the Z of the best bound, or of a proof

	// The search for faces keeps here the diagonal entries that are constant, with
	// NaN for the others; the block's trace; and the factor that bounds that by 1.
	fixed []float64
	trace trace
	share float64
}

func (c *cone) matrices() [12]*mat.Dense {
	return [...]*mat.Dense{&c.r, &c.f, &c.z, &c.p, &c.ds, &c.dz, &c.earlier[0], &c.earlier[1], &c.target, &c.u, &c.v, &c.dual}
}

// centre sets S = Q(diag(values) + shift·I)Qᵀ and Z = μS⁻¹, where Qᵀ is in c.r
// and the values are in c.lambda.
func (c *cone) centre(shift, mu float64) {
	root := math.Sqrt(mu)
	n, r := c.r.Raw()
	for i, value := range c.lambda {
		factor := math.Sqrt(root / (value + shift))
		for j := range n {
			r[i*n+j] *= factor
		}
		c.lambda[i] = root
	}
}

// formZ sets z = RᵀΛR, as a Gram matrix, so that it is PSD to rounding.
func (c *cone) formZ(mul *mat.Multiplier) {
	n, r := c.r.Raw()
	u := dense.Flat(&c.u)
	for i, value := range c.lambda {
		root := math.Sqrt(value)
		for j, v := range r[i*n:][:n] {
			u[i*n+j] = root * v
		}
	}
	mul.Gram(&c.z, 1, &c.u, mat.Transposed, 0)
}

// scaled sets dst = R·a·Rᵀ + β·dst. It spoils c.v.
func (c *cone) scaled(dst, a *mat.Dense, beta float64, mul *mat.Multiplier) {
	mul.Mul(&c.v, 1, &c.r, mat.Plain, a, mat.Plain, 0)
	mul.Mul(dst, 1, &c.v, mat.Plain, &c.r, mat.Transposed, beta)
	dense.Symmetrize(dst)
}

// addLambda adds α·Λ to m.
func (c *cone) addLambda(m *mat.Dense, alpha float64) {
	n, a := m.Raw()
	for i, value := range c.lambda {
		a[i*n+i] += alpha * value
	}
}

// nextZ sets c.u to the multiplier after a full step, Rᵀ(target − ds)R.
func (c *cone) nextZ(mul *mat.Multiplier) {
	c.remainder(&c.u)
	mul.Mul(&c.v, 1, &c.u, mat.Plain, &c.r, mat.Plain, 0)
	mul.Mul(&c.u, 1, &c.r, mat.Transposed, &c.v, mat.Plain, 0)
}

// remainder sets dst = target − ds.
func (c *cone) remainder(dst *mat.Dense) {
	copy(dense.Flat(dst), dense.Flat(&c.target))
	axpy(-1, dense.Flat(&c.ds), dense.Flat(dst))
}

// aim sets the target of Mehrotra's corrector from the predictor's step: the
// solution T of (ΛT + TΛ)/2 = μI − (ds·dz + dz·ds)/2.
func (c *cone) aim(mu float64, mul *mat.Multiplier) {
	mul.Mul(&c.u, 1, &c.ds, mat.Plain, &c.dz, mat.Plain, 0)
	n, u := c.u.Raw()
	target := dense.Flat(&c.target)
	for i, a := range c.lambda {
		for j, b := range c.lambda[:i] {
			v := -(u[i*n+j] + u[j*n+i]) / (a + b)
			target[i*n+j], target[j*n+i] = v, v
		}
		target[i*n+i] = (mu - u[i*n+i]) / a
	}
}

// extremes returns the least eigenvalue of Λ^-½·step·Λ^-½ and, if both is true, the
// largest. They are NaN if the step is not finite. Unless w.exact is set, they
// may be estimates.
func (c *cone) extremes(step *mat.Dense, both bool, w *workspace) (least, largest float64) {
	n, from := step.Raw()
	to, inverse := dense.Flat(&c.u), dense.Flat(&c.v)[:n]
	for i, value := range c.lambda {
		inverse[i] = 1 / math.Sqrt(value)
	}
	for i, factor := range inverse {
		out, in := to[i*n:][:n], from[i*n:][:n]
		for j, v := range inverse {
			out[j] = in[j] * factor * v
		}
	}
	if n >= lanczosOrder && !w.exact {
		w.lanczos.reduce(&c.u, dense.Flat(&c.v), &w.mul)
		if both {
			largest = w.lanczos.extreme(1)
		}
		return w.lanczos.extreme(-1), largest
	}
	if w.eig.FactorizeValues(&c.u) != nil {
		return math.NaN(), math.NaN()
	}
	return w.eig.Values()[0], w.eig.Values()[n-1]
}

// try finds the form after the step α: with Λ + α·dz = LLᵀ and
// Lᵀ(Λ + α·ds)L = QΛ₊²Qᵀ, the new R is Λ₊^-½QᵀLᵀR. It reports whether both matrices
// are positive definite, and leaves R and Λ for accept.
func (c *cone) try(alpha float64, w *workspace) bool {
	moved := func(step *mat.Dense) *mat.Dense {
		copy(dense.Flat(&c.u), dense.Flat(step))
		scale(alpha, dense.Flat(&c.u))
		c.addLambda(&c.u, 1)
		return &c.u
	}
	if w.cholesky.Factorize(moved(&c.dz)) != nil {
		return false
	}
	l := w.cholesky.L()
	w.mul.Mul(&c.v, 1, moved(&c.ds), mat.Plain, l, mat.Plain, 0)
	w.mul.Mul(&c.u, 1, l, mat.Transposed, &c.v, mat.Plain, 0)
	if w.eig.Factorize(&c.u) != nil || !(w.eig.Values()[0] > 0) {
		return false
	}
	w.mul.Mul(&c.v, 1, l, mat.Transposed, &c.r, mat.Plain, 0)
	w.mul.Mul(&c.target, 1, w.eig.Vectors(), mat.Transposed, &c.v, mat.Plain, 0)
	n, r := c.target.Raw()
	for i, square := range w.eig.Values() {
		c.nextLambda[i] = math.Sqrt(square)
		scale(1/math.Sqrt(c.nextLambda[i]), r[i*n:][:n])
	}
	return true
}

// accept takes the step that was tried.
func (c *cone) accept() {
	c.r, c.target = c.target, c.r
	c.lambda, c.nextLambda = c.nextLambda, c.lambda
}
