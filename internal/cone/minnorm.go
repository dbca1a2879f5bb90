package cone

import (
	"context"
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// minNorm finds the solution of least norm (Sicilia and Gillis, 2024). With
// H = WLWᵀ, it adds UWGᵀ + GL⁻¹Gᵀ/4 to A, for the G that minimises the strongly
// convex
//
//	‖G − ZW‖² + ‖GL⁻¹Gᵀ‖²/16.
//
// In K = GL^(−½) that is ‖KL^½ − ZW‖² + ‖KᵀK‖²/16, which needs no L⁻¹. Half its
// gradient is KT − ZWL^½, with T = L + KᵀK/8, and half its Hessian maps Δ to
// ΔT + KKᵀΔ/8 + KΔᵀK/8. The last term is at most half of the other two, so
// Newton's method without it gains a fixed factor at each step, however
// ill-conditioned L is. A floor δ adds δ‖K‖²/2 to the norm, and so δ/2 to T.
type minNorm struct {
	svd          svd.Thin
	left, right  eig.Sym
	k, pull      mat.Dense // K, and ZWL^½
	slope, step  mat.Dense
	work         mat.Dense
	outer, t     mat.Dense // KKᵀ/8, and T
	cross, inner mat.Dense
}

const (
	// maxNormSteps is far above the 30 or so steps that full accuracy takes.
	maxNormSteps = 300
	// minNormStep is the step, relative to K, that is mostly rounding.
	minNormStep = 1e-13
)

func (m *minNorm) plan(p *space.Plan, n, k int) {
	m.planMatrices(p, n, k)
	if p.Add(svd.Memory(k, k) + eig.Memory(n) + eig.Memory(k)) {
		m.svd.Reserve(k, k)
		m.left.Reserve(n)
		m.right.Reserve(k)
	}
}

func (m *minNorm) planMatrices(p *space.Plan, n, k int) {
	p.Dense(n, k, &m.k, &m.pull, &m.slope, &m.step, &m.work)
	p.Dense(k, k, &m.t, &m.cross, &m.inner)
	p.Dense(n, n, &m.outer)
}

// correct takes a to the least norm, given a factor of H. Every G gives an
// optimal A, so if ctx ends the work, and its error is returned, only the least
// norm is lost.
func (m *minNorm) correct(ctx context.Context, a *mat.Dense, p *reduction.Problem, factor *mat.Dense, mul *mat.Multiplier) (stopped error) {
	m.svd.Threads, m.left.Threads, m.right.Threads = mul.Threads, mul.Threads, mul.Threads
	if err := m.svd.FactorizeContext(ctx, factor); err != nil {
		return err
	}
	w, root := m.svd.U(), m.svd.Values()
	m.planMatrices(&space.Plan{Reserve: true}, p.N, len(root))
	mul.Mul(&m.pull, 1, &p.Z, mat.Plain, w, mat.Plain, 0)
	dense.ScaleColumns(&m.pull, root)

	m.begin(root, p.Floor)
	for range maxNormSteps {
		if stopped = ctx.Err(); stopped != nil {
			break
		}
		if err := m.newton(root, p.Floor, mul); err != nil {
			return err
		}
		length := m.lineSearch(root, mul)
		dense.Add(&m.k, -length, &m.step)
		if !(length*m.step.Norm() > minNormStep*m.k.Norm()) {
			break
		}
	}

	// UᵀK must vanish for AX to stay what it is. The steps keep it so only as far
	// as their conditioning allows.
	overlap := m.outer.View(0, 0, p.R, len(root))
	mul.Mul(&overlap, 1, &p.U, mat.Transposed, &m.k, mat.Plain, 0)
	mul.Mul(&m.k, -1, &p.U, mat.Plain, &overlap, mat.Plain, 1)

	mul.Mul(&m.work, 1, &p.U, mat.Plain, w, mat.Plain, 0)
	dense.ScaleColumns(&m.work, root)
	dense.Add(&m.work, 0.25, &m.k)
	mul.Mul(a, 1, &m.work, mat.Plain, &m.k, mat.Transposed, 1)
	return stopped
}

// begin gives each column of K about the size that it would have alone.
func (m *minNorm) begin(root []float64, floor float64) {
	n, _ := m.k.Dims()
	for j, r := range root {
		column := m.pull.View(0, j, n, 1)
		norm := column.Norm()
		t := r*r + floor/2 + math.Cbrt(norm*norm/8)
		for i := 0; i < n && t > 0; i++ {
			m.k.Set(i, j, m.pull.At(i, j)/t)
		}
	}
}

// newton sets slope to half the gradient, and step to the solution Δ of
// ΔT + KKᵀΔ/8 = slope.
func (m *minNorm) newton(root []float64, floor float64, mul *mat.Multiplier) error {
	mul.Gram(&m.outer, 0.125, &m.k, mat.Plain, 0)
	mul.Gram(&m.t, 0.125, &m.k, mat.Transposed, 0)
	for j, r := range root {
		m.t.Row(j)[j] += r*r + floor/2
	}
	mat.Copy(&m.slope, &m.pull)
	mul.Mul(&m.slope, 1, &m.k, mat.Plain, &m.t, mat.Plain, -1)
	if err := m.left.Factorize(&m.outer); err != nil {
		return err
	}
	if err := m.right.Factorize(&m.t); err != nil {
		return err
	}
	u, v, values := m.left.Vectors(), m.right.Vectors(), m.right.Values()
	least := float.Epsilon * values[len(values)-1]
	mul.Mul(&m.work, 1, u, mat.Transposed, &m.slope, mat.Plain, 0)
	mul.Mul(&m.step, 1, &m.work, mat.Plain, v, mat.Plain, 0)
	for i, a := range m.left.Values() {
		row := m.step.Row(i)
		for j, b := range values {
			row[j] /= max(a+b, least)
		}
	}
	mul.Mul(&m.work, 1, u, mat.Plain, &m.step, mat.Plain, 0)
	mul.Mul(&m.step, 1, &m.work, mat.Plain, v, mat.Transposed, 0)
	return nil
}

// lineSearch returns the s that minimises the convex quartic along K − sΔ.
func (m *minNorm) lineSearch(root []float64, mul *mat.Multiplier) float64 {
	// (K−sΔ)ᵀ(K−sΔ) = KᵀK − sC + s²E, for C = KᵀΔ + ΔᵀK and E = ΔᵀΔ.
	mul.Mul(&m.cross, 1, &m.k, mat.Transposed, &m.step, mat.Plain, 0)
	mul.Gram(&m.inner, 1, &m.step, mat.Transposed, 0)
	var c0, c1, c2, c3 float64 // of half the derivative, by powers of s
	for i := range root {
		for j, e := range m.inner.Row(i) {
			c := m.cross.At(i, j) + m.cross.At(j, i)
			c1 += e*m.t.At(i, j) + c*c/16
			c2 -= 3 * c * e / 16
			c3 += e * e / 8
		}
	}
	c0 = -dense.Inner(&m.slope, &m.step)
	lo, hi := 0.0, 4.0
	for range 30 {
		if s := (lo + hi) / 2; c0+s*(c1+s*(c2+s*c3)) < 0 {
			lo = s
		} else {
			hi = s
		}
	}
	return lo
}
