package psdtls

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// model is the second-order expansion of E about a point, with G kept at its
// best. With N an orthonormal basis of the complement of Y, a step K of size
// (n−r)×r leads to the span of Y + NK, where
//
//	E ≈ e + 2⟨g, K⟩ + ⟨K, H(K)⟩.
//
// Put A = DᵀD, B = TᵀT, C = DᵀT + TᵀD and F = AYG + BYG⁻¹ − CY. Then g = NᵀF and
//
//	H(K) = (NᵀAN·KZ + ÃΓ)Zᵀ + (NᵀBN·KW − B̃Γ)Wᵀ − NᵀCN·K − K·YᵀF,
//
// with Ã = NᵀAYZ and B̃ = NᵀBYW. The last term is the curvature of the manifold.
// ZΓZᵀ is the change in G, from the derivative of the equation that defines it:
// Γᵢⱼ = −(J + Jᵀ)ᵢⱼ/(σᵢ+σⱼ), where J = ÃᵀKZ − B̃ᵀKW.
//
// The model takes and gives vectors v with K = v∘scale. That preconditions the
// Newton equation, and gives the trust region its shape.
type model struct {
	*lowrank.Algebra
	at                *point
	n                 mat.Dense
	a, b, c           mat.Dense // NᵀAN, NᵀBN, NᵀCN
	aTilde, bTilde    mat.Dense
	bend              mat.Dense // YᵀF
	scale, g          mat.Dense // g is for v
	k, kz, kw, gam, h mat.Dense
	half              mat.Dense
}

// Level implements [lowrank.Objective] for E.
func (s *solver) Level(pt *point) lowrank.Level { return pt.Level }

// Expand implements [lowrank.Objective]. It changes the basis in pt, but not the X.
func (s *solver) Expand(pt *point) (lowrank.Model, error) {
	m := &s.model
	m.Algebra, m.at = &s.Algebra, pt
	if err := s.align(m, pt); err != nil {
		return lowrank.Model{}, err
	}
	f := &s.scratch[1]
	s.slope(f, &pt.residual, &pt.z, &pt.w)
	s.Mul(&m.bend, &pt.y, transposed, f, plain)
	dense.Symmetrize(&m.bend)
	s.Mul(&m.g, &m.n, transposed, f, plain)
	relative := 2 * m.g.Norm() / (s.DNorm * s.TNorm)

	dn, tn := &s.scratch[0], &s.scratch[1]
	s.Mul(dn, &s.D, plain, &m.n, plain)
	s.Mul(tn, &s.T, plain, &m.n, plain)
	s.Gram(&m.a, dn, transposed)
	s.Gram(&m.b, tn, transposed)
	s.Mul(&m.c, dn, transposed, tn, plain)
	lowrank.AddTranspose(&m.c)
	s.Mul(&m.aTilde, dn, transposed, &pt.dyz, plain)
	s.Mul(&m.bTilde, tn, transposed, &pt.tyw, plain)
	m.precondition()
	return lowrank.Model{Gradient: dense.Flat(&m.g), Hessian: m.apply, Relative: relative}, nil
}

// align chooses the bases in which H is closest to diagonal: for Y the
// eigenvectors of G, and for N those of the full-rank solution seen from N.
func (s *solver) align(m *model, pt *point) error {
	work, gram := &s.scratch[0], &s.scratch[1]
	s.Gram(gram, &pt.z, plain)
	e, err := s.Eigen(gram)
	if err != nil {
		return err
	}
	s.Rotate(&pt.y, e.Vectors())
	for _, factor := range [...]*mat.Dense{&pt.z, &pt.w} {
		s.Mul(work, e.Vectors(), transposed, factor, plain)
		dense.Assign(factor, work)
	}
	return s.alignedComplement(&m.n, &pt.y)
}

// alignedComplement sets n to the basis of the complement of y that makes NᵀXN
// diagonal, for the full-rank solution X.
func (s *solver) alignedComplement(n, y *mat.Dense) error {
	if err := s.Complement(n, y); err != nil {
		return err
	}
	work, gram := &s.scratch[0], &s.scratch[1]
	s.Mul(work, n, transposed, &s.fullFactor, plain)
	s.Gram(gram, work, plain)
	e, err := s.Eigen(gram)
	if err != nil {
		return err
	}
	s.Rotate(n, e.Vectors())
	return nil
}

// precondition sets scaleᵢⱼ = 1/‖sⱼDnᵢ − Tnᵢ/sⱼ‖, the inverse root of the
// diagonal of H without the terms that may be negative.
func (m *model) precondition() {
	rows, cols := m.g.Dims()
	dense.Resize(&m.scale, rows, cols)
	for j := range cols {
		z, w := m.at.z.Row(j), m.at.w.Row(j)
		value, inverse := asm.Dot(z, z), asm.Dot(w, w)
		for i := range rows {
			size := value*m.a.At(i, i) + inverse*m.b.At(i, i)
			factor := 1 / math.Sqrt(max(size-m.c.At(i, i), lowrank.GramResolution*size))
			m.scale.Row(i)[j] = factor
			m.g.Row(i)[j] *= factor
		}
	}
}

// step returns the K of v. It is valid until the next use of the model.
func (m *model) step(v []float64) *mat.Dense {
	rows, cols := m.g.Dims()
	dense.Resize(&m.k, rows, cols)
	lowrank.Multiply(dense.Flat(&m.k), v, dense.Flat(&m.scale))
	return &m.k
}

// apply sets dst to the product of the Hessian and v.
func (m *model) apply(dst, v []float64) {
	k, z, w := m.step(v), &m.at.z, &m.at.w
	m.Mul(&m.kz, k, plain, z, plain)
	m.Mul(&m.kw, k, plain, w, plain)
	m.Mul(&m.gam, &m.aTilde, transposed, &m.kz, plain)
	m.Product.Mul(&m.gam, -1, &m.bTilde, transposed, &m.kw, plain, 1)
	lowrank.AddTranspose(&m.gam)
	for i, si := range m.at.sigma {
		row := m.gam.Row(i)
		for j, sj := range m.at.sigma {
			row[j] /= -(si + sj)
		}
	}
	m.Mul(&m.half, &m.a, plain, &m.kz, plain)
	m.Product.Mul(&m.half, 1, &m.aTilde, plain, &m.gam, plain, 1)
	m.Mul(&m.h, &m.half, plain, z, transposed)
	m.Mul(&m.half, &m.b, plain, &m.kw, plain)
	m.Product.Mul(&m.half, -1, &m.bTilde, plain, &m.gam, plain, 1)
	m.Product.Mul(&m.h, 1, &m.half, plain, w, transposed, 1)
	m.Product.Mul(&m.h, -1, &m.c, plain, k, plain, 1)
	m.Product.Mul(&m.h, -1, k, plain, &m.bend, plain, 1)
	lowrank.Multiply(dst, dense.Flat(&m.h), dense.Flat(&m.scale))
}

// Move implements [lowrank.Objective]. The new range is the span of Y + NK.
func (s *solver) Move(to *point, v []float64) bool {
	m := &s.model
	dense.Assign(&to.y, &m.at.y)
	s.Product.Mul(&to.y, 1, &m.n, plain, m.step(v), plain, 1)
	return s.Basis(&to.y, &to.y, len(m.at.sigma)) == nil && s.place(to) == nil
}
