package lowrank

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

// GramResolution is the part of the largest term below which a curvature that is
// made from Gram matrices is rounding error.
const GramResolution = 64 * float.Epsilon

// expansion is the second-order model of a misfit about A, in an orthonormal
// basis Q = [Y N] of its eigenvectors. Put Ω = (I + τ²A²)⁻¹, and write a change of
// A as Ω^(−½)EΩ^(−½), where the symmetric E has the columns [Δ; K] along Y and is
// zero on N×N. With
//
//	P = (D + τ²TA)Ω^½,  R = (DA − T)Ω^½,  G = sym(PᵀR),  B = PᵀP − τ²RᵀR,
//
// the misfit changes by 2⟨G, E⟩ + ⟨E, BE⟩ + 2⟨K, G_NN·KΛ⁻¹⟩, apart from terms of
// second order that vanish with the gradient. The last is the curvature of the
// bound on the rank. The ceiling holds its own block of E at zero, and has a like
// term.
//
// The model takes vectors v with E = U + Uᵀ, for the n×r matrix U = V(v∘scale)Wᵀ.
// V and W are eigenvectors of PᵀP and of its block on Y, so that
// ‖PU‖² + ‖P_Y·Uᵀ‖², the main part of the Hessian, is diagonal in v. The number of
// steps then depends little on the condition of D.
type expansion struct {
	at          *Spectrum
	q, g, b     mat.Dense
	metric      mat.Dense // PᵀP_Y
	v, w, scale mat.Dense
	slope       float64   // the norm of the gradient in v
	relative    float64   // the size of the gradient against that of the data
	u, e, h     mat.Dense // n×r
}

// Expand implements [Objective].
func (f *misfit) Expand(at *Spectrum) (Model, error) {
	m := &f.model
	n, r := at.Y.Dims()
	if m.at, m.relative = at, 0; r == 0 {
		return Model{}, nil
	}
	if err := f.Basis(&m.q, at.Y, n); err != nil {
		return Model{}, err
	}
	first := m.q.View(0, 0, n, r)
	mat.Copy(&first, at.Y)
	p, residual := f.linearise(at.Values)
	f.Gram(&m.b, p, transposed)
	f.Mul(&m.g, p, transposed, residual, plain)
	dense.Symmetrize(&m.g)
	if err := f.precondition(); err != nil {
		return Model{}, err
	}
	along := m.b.View(0, 0, n, r)
	dense.Assign(&m.metric, &along)
	if f.tau > 0 {
		f.Product.Gram(&m.b, -square(f.tau), residual, transposed, 1)
	}

	columns := m.g.View(0, 0, n, r)
	dense.Assign(&m.h, &columns)
	below := m.h.View(r, 0, n-r, r)
	dense.Scale(&below, 2)
	gradient := make([]float64, n*r)
	f.collect(gradient, &m.h)
	m.slope, m.relative = norm(gradient), m.h.Norm()/(p.Norm()*math.Sqrt(at.size+at.Value))
	return Model{gradient, f.hessian, m.relative}, nil
}

// linearise returns P and R, which are valid until the next point is placed.
func (f *misfit) linearise(values []float64) (p, residual *mat.Dense) {
	p, residual = &f.dy, &f.ty
	f.Mul(p, &f.D, plain, &f.model.q, plain)
	f.Mul(residual, &f.T, plain, &f.model.q, plain)
	rows, _ := p.Dims()
	roots := f.rootWeights(values)
	for i := range rows {
		d, t := p.Row(i), residual.Row(i)
		for j, lambda := range values {
			d[j], t[j] = roots[j]*(d[j]+square(f.tau)*lambda*t[j]), roots[j]*(lambda*d[j]-t[j])
		}
		asm.Scale(-1, t[len(values):])
	}
	return p, residual
}

// rootWeights returns the diagonal of Ω^½ on Y.
func (f *misfit) rootWeights(values []float64) []float64 {
	roots := make([]float64, len(values))
	for j, lambda := range values {
		roots[j] = math.Sqrt(f.weight(lambda))
	}
	return roots
}

// precondition sets V, W and the scale, while the model's b holds PᵀP. The
// curvature of the bound on the rank enters by its diagonal. It rules where an
// eigenvalue is small, so W is tilted to keep such an eigenvector to itself.
func (f *misfit) precondition() error {
	m := &f.model
	n, r := m.at.Y.Dims()
	e, err := f.Eigen(&m.b)
	if err != nil {
		return err
	}
	dense.Assign(&m.v, e.Vectors())
	left := append([]float64(nil), e.Values()...)
	null, lower := m.g.View(r, r, n-r, n-r), m.v.View(r, 0, n-r, n)
	f.Mul(&f.spare, &null, plain, &lower, plain)
	bend, meanBend := columnProducts(&f.spare, &lower), 0.0
	for i, v := range bend {
		bend[i] = 2 * math.Abs(v)
		meanBend += bend[i] / float64(n)
	}

	block := m.b.View(0, 0, r, r)
	dense.Assign(&m.w, &block)
	for j, lambda := range m.at.Values {
		m.w.Row(j)[j] += meanBend / lambda
	}
	if e, err = f.Eigen(&m.w); err != nil {
		return err
	}
	dense.Assign(&m.w, e.Vectors())
	f.Mul(&f.spare, &block, plain, &m.w, plain)
	right := columnProducts(&f.spare, &m.w)

	dense.Resize(&m.scale, n, r)
	for k := range r {
		var inverse float64
		for j, lambda := range m.at.Values {
			inverse += square(m.w.At(j, k)) / lambda
		}
		for i := range n {
			m.scale.Row(i)[k] = 1 / math.Sqrt(max(left[i]+right[k]+bend[i]*inverse, GramResolution*left[n-1]))
		}
	}
	return nil
}

// spread sets the model's u to the U of v, and its e to [Δ; K].
func (f *misfit) spread(v []float64) {
	m := &f.model
	n, r := m.scale.Dims()
	dense.Resize(&m.u, n, r)
	Multiply(dense.Flat(&m.u), v, dense.Flat(&m.scale))
	f.Mul(&m.e, &m.u, plain, &m.w, transposed)
	f.Mul(&m.u, &m.v, plain, &m.e, plain)
	m.holdCapped(&m.u)
	dense.Assign(&m.e, &m.u)
	top := m.e.View(0, 0, r, r)
	AddTranspose(&top)
}

// collect is the adjoint of spread: it takes h, a derivative with respect to
// [Δ; K], and leaves that with respect to U there, and to v in dst.
func (f *misfit) collect(dst []float64, h *mat.Dense) {
	m := &f.model
	_, r := h.Dims()
	top := h.View(0, 0, r, r)
	AddTranspose(&top)
	m.holdCapped(h)
	f.Mul(&m.e, &m.v, transposed, h, plain)
	f.Mul(&m.u, &m.e, plain, &m.w, plain)
	Multiply(dst, dense.Flat(&m.u), dense.Flat(&m.scale))
}

// holdCapped clears the block of the eigenvalues at the ceiling.
func (m *expansion) holdCapped(a *mat.Dense) {
	for i := range m.at.Capped {
		clear(a.Row(i)[:m.at.Capped])
	}
}

// hessian sets dst to the product of the Hessian and v.
func (f *misfit) hessian(dst, v []float64) {
	m := &f.model
	n, r := m.scale.Dims()
	f.spread(v)
	f.Mul(&m.h, &m.b, plain, &m.e, plain)
	if capped := m.at.Capped; capped > 0 {
		// Turning a capped eigenvector towards one of eigenvalue λ bends the
		// capped block by (1 + τ²λ·ceiling)/(λ − ceiling).
		block, turns := m.g.View(0, 0, capped, capped), m.e.View(0, 0, n, capped)
		f.Mul(&f.spare, &turns, plain, &block, plain)
		for i := capped; i < n; i++ {
			lambda := m.value(i)
			asm.Axpy(2*(1+square(f.tau)*lambda*f.ceiling)/(lambda-f.ceiling), f.spare.Row(i), m.h.Row(i)[:capped])
		}
	}
	k, below := m.e.View(r, 0, n-r, r), m.h.View(r, 0, n-r, r)
	block, null := m.b.View(0, 0, r, r), m.g.View(r, r, n-r, n-r)
	f.Product.Mul(&below, 1, &k, plain, &block, plain, 1)
	for i := range n - r {
		row := k.Row(i)
		for j, lambda := range m.at.Values {
			row[j] /= lambda
		}
	}
	f.Product.Mul(&below, 2, &null, plain, &k, plain, 1)
	f.collect(dst, &m.h)
}

// value returns the eigenvalue of column i of Q.
func (m *expansion) value(i int) float64 {
	if i < len(m.at.Values) {
		return m.at.Values[i]
	}
	return 0
}

// Move implements [Objective]. Two paths have the step as their tangent, and it
// takes the lower end. Each moves a factor in a straight line, and gives the new
// eigenvectors, which then get their best eigenvalues.
func (f *misfit) Move(to *Spectrum, step []float64) bool {
	if len(step) == 0 {
		return false // A = 0 has no factor to move
	}
	f.spread(step)
	if !f.follow(to, f.anglePath()) {
		return false
	}
	if f.follow(&f.other, f.linearPath()) && f.other.Value < to.Value {
		*to = f.other
	}
	return true
}

// follow sets to from the left singular vectors of a factor in the basis Q.
func (f *misfit) follow(to *Spectrum, factor *mat.Dense) bool {
	if factor == nil {
		return false
	}
	s, err := f.SVD(factor)
	if err != nil {
		return false
	}
	var y mat.Dense
	f.Mul(&y, &f.model.q, plain, s.U(), plain)
	*to = f.place(&y, len(s.Values()))
	return true
}

// linearPath returns a factor of the matrix of rank r that agrees with A plus the
// step, except in directions that P maps to right angles with P_Y. With the step
// split as YΔYᵀ + JYᵀ + YJᵀ, where P_YᵀPJ = 0, that is C(Λ+Δ)⁻¹Cᵀ for
// C = Y(Λ+Δ) + J. A long step moves the directions that D hardly probes, and this
// path leaves the others alone. It returns nil unless Λ+Δ is positive definite.
func (f *misfit) linearPath() *mat.Dense {
	m := &f.model
	n, r := m.u.Dims()
	var core mat.Dense
	block := m.metric.View(0, 0, r, r)
	if f.Cholesky.Factorize(&block) != nil {
		return nil
	}
	f.Mul(&core, &m.metric, transposed, &m.u, plain)
	f.Cholesky.Solve(&core)
	dense.Assign(&m.h, &m.u)
	top := m.h.View(0, 0, r, r)
	dense.Add(&top, -1, &core)
	AddTranspose(&core)
	for j, lambda := range m.at.Values {
		core.Row(j)[j] += lambda * f.weight(lambda)
	}
	dense.Add(&top, 1, &core)
	for j, root := range f.rootWeights(m.at.Values) {
		asm.Scale(1/root, m.h.Row(j))
	}
	if f.Cholesky.Factorize(&core) != nil {
		return nil
	}
	solved, factor := mat.New(r, n), new(mat.Dense)
	mat.Transpose(solved, &m.h)
	f.Cholesky.Solve(solved)
	f.Mul(factor, solved, transposed, f.Cholesky.L(), plain)
	return factor
}

// anglePath returns the factor of Θ = arctan(τA)/τ after the least change that
// makes the step, which is Eᵢⱼ·x/sin x in Θ for x = τ(θᵢ − θⱼ). Θ is bounded, so
// this path suits eigenvalues of very different sizes.
func (f *misfit) anglePath() *mat.Dense {
	m := &f.model
	n, r := m.e.Dims()
	angles := make([]float64, n)
	for j, lambda := range m.at.Values {
		if angles[j] = lambda; f.tau*lambda > float.Epsilon {
			angles[j] = math.Atan(f.tau*lambda) / f.tau
		}
	}
	for j, angle := range angles[:r] {
		root, stretch := math.Sqrt(angle), 1.0
		for i, other := range angles {
			if i <= r { // the later angles are all zero
				if x := f.tau * (other - angle); x != 0 {
					stretch = x / math.Sin(x)
				} else {
					stretch = 1
				}
			}
			m.h.Row(i)[j] = m.e.Row(i)[j] * stretch * root / (other + angle)
		}
		m.h.Row(j)[j] += root
	}
	return &m.h
}
