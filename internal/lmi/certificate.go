package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
)

const (
	// An eigenvalue of a block counts as zero down to −givenSlack times the
	// block's size in the caller's coordinates, half of what package lmils
	// promises, and down to −scaledSlack times its size without units.
	givenSlack, scaledSlack = 5e-14, 1e-12
	// tiniest lets the zero matrix pass as feasible.
	tiniest = 1e-290
)

// cost returns what the dual residual r adds to the gap: rᵀH⁻¹r. For a singular
// H it is the largest 2rᵀΔ − ΔᵀHΔ with ΔᵀKΔ ≤ c, which with a² = rᵀ(H+K)⁻¹r is at
// most a² + c, and at most 2a√c if a² < c. x is scratch.
func (m *Model) cost(r, x []float64) float64 {
	copy(x, r)
	squares := m.inflation * m.metric.forward(x)
	if squares < m.diameter {
		return 2 * math.Sqrt(squares*m.diameter)
	}
	return squares + m.diameter
}

// measure evaluates the objective, its gradient and the blocks at s.phi, and
// reports whether the point is feasible.
func (s *Solver) measure(m *Model, f Objective) (objective float64, feasible bool) {
	m.set.point(s.theta, s.phi)
	return f.Evaluate(s.theta, s.gradient), s.feasible(m)
}

// feasible forms the blocks at s.theta, and reports whether all are PSD to
// rounding.
func (s *Solver) feasible(m *Model) bool {
	ok := true
	for j := range s.cones {
		b, c := &m.Blocks[j], &s.cones[j]
		b.value(&c.f, s.theta)
		ok = ok && s.semidefinite(b, c)
		if b.padded {
			dense.Add(&c.f, 1, &b.padding)
		}
	}
	return ok
}

// semidefinite reports whether c.f is PSD to within the slack, and would be even
// if it had been rounded another way.
func (s *Solver) semidefinite(b *Block, c *cone) bool {
	n, f := c.f.Raw()
	u, constant := dense.Flat(&c.u), dense.Flat(&b.Constant)
	copy(u, f)
	given, scaled := 0.0, b.level
	for i, d := range b.scale {
		size := max(math.Abs(f[i*n+i]), math.Abs(f[i*n+i]-constant[i*n+i]))
		given, scaled = max(given, size/(d*d)), max(scaled, size)
	}
	if given *= givenSlack; b.Margin > 0 {
		given = min(given, b.Margin)
	}
	for i, d := range b.scale {
		u[i*n+i] += max(tiniest, min(given*d*d, scaledSlack*scaled))
	}
	for _, t := range b.Terms {
		if t.I == t.J {
			u[int(t.I)*(n+1)] -= 4 * float.Epsilon * math.Abs(t.V*s.theta[t.K])
		}
	}
	return s.cholesky.Factorize(&c.u) == nil
}

// terms returns the squared norm of the terms that make up Φθ − y, made larger
// where the equalities are less precise than float64.
func (s *Solver) terms(m *Model, f Objective) float64 {
	squares, coarseness := 0.0, m.equalities.precision/float.Epsilon
	for k, v := range s.theta {
		squares += v * v * m.columns[k]
	}
	return f.Size() + coarseness*coarseness*squares
}

// blur returns the squared norm of the rounding error of a residual whose terms
// have that squared norm.
func blur(terms float64) float64 { return 4 * float.Epsilon * float.Epsilon * terms }

// Rounding returns how far rounding can move the squared norm of such a residual.
func Rounding(objective, terms float64) float64 {
	return 2*math.Sqrt(objective*blur(terms)) + blur(terms) + 4*float.Epsilon*objective
}

// certify returns the two terms of the duality gap of the measured point and the current Z,
//
//	2⟨Z, F(θ)⟩ + rᵀH⁻¹r   with   r = Tᵀ(g − F*(Z)),
//
// which holds for any θ and any Z ⪰ 0, and its rounding error.
// It leaves F*(Z) in s.full.
func (s *Solver) certify(m *Model) (pairing, cost, noise float64) {
	clear(s.full)
	for j := range s.cones {
		b, c := &m.Blocks[j], &s.cones[j]
		c.formZ(&s.mul)
		b.adjoint(s.full, &c.z)
		n, z := c.z.Raw()
		pairing += dot(z, dense.Flat(&c.f))
		// Entry (i, k) of Z is in error by about ε√(ZᵢᵢZₖₖ).
		b.magnitude(&c.u, s.theta, true)
		terms := dense.Flat(&c.u)
		for i := range n {
			sum := 0.0
			for k, v := range terms[i*n:][:n] {
				sum += v * v * z[k*n+k]
			}
			noise += sum * z[i*n+i]
		}
	}
	for k, g := range s.gradient {
		s.delta[k] = g - s.full[k]
	}
	m.set.restrict(s.rhs, s.delta)
	// θ misses each equality by the rounding of its pivot, where g − F*(Z) is the multiplier.
	for i, p := range m.set.pivots {
		terms := math.Abs(m.set.origin[p])
		for j, v := range m.set.slope.Row(i) {
			terms += math.Abs(v * s.phi[j])
		}
		noise += s.delta[p] * terms * s.delta[p] * terms
	}
	return 2 * pairing, m.cost(s.rhs, s.spare), 4 * m.equalities.precision * math.Sqrt(noise)
}

// refutation returns the radius, in units of the iterate's size, within which
// the certified Z proves that no point is feasible: ⟨Z, F(θ₀ + Tφ)⟩ = v + aᵀφ is
// negative for ‖φ‖ < −v/‖a‖. It is infinite where a is only rounding.
func (s *Solver) refutation(m *Model) float64 {
	m.set.restrict(s.rhs, s.full)
	slope, extent := 0.0, m.size*m.size
	for j, k := range m.set.free {
		a, phi := s.rhs[j]*m.unit[k], s.phi[j]/m.unit[k]
		slope, extent = slope+a*a, extent+phi*phi
	}
	value, terms := 0.0, 0.0
	for j := range s.cones {
		b, c := &m.Blocks[j], &s.cones[j]
		b.value(&c.u, m.set.origin)
		b.magnitude(&c.v, m.set.origin, true)
		magnitude := dense.Flat(&c.v)
		for i, z := range dense.Flat(&c.z) {
			terms += math.Abs(z) * magnitude[i]
		}
		value += dense.Inner(&c.z, &c.u)
	}
	if !(value < -cancelled*terms) {
		return 0
	}
	return -value / math.Sqrt(slope*extent)
}
