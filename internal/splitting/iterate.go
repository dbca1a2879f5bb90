package splitting

import (
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// pairRow writes row i of Y and of Λ, up to the diagonal, without the scaling E.
func (s *Splitter) pairRow(i int, y, lambda []float64) {
	m := row(s.m, i)
	scaled, scale, inverse := row(s.y, i)[:len(m)], s.metric.scale[:len(m)], s.metric.inverse[:len(m)]
	y, lambda = y[:len(m)], lambda[:len(m)]
	up, down := s.metric.rho*scale[i], inverse[i]
	for j, v := range scaled {
		y[j], lambda[j] = v*(down*inverse[j]), (v-m[j])*(up*scale[j])
	}
}

// Primal makes dst the current Y, symmetric bit for bit.
func (s *Splitter) Primal(dst *mat.Dense) {
	dense.Resize(dst, s.n, s.n)
	space.Resize(s.n, &s.rows.lambda)
	for i := range s.n {
		s.pairRow(i, dst.Row(i), s.rows.lambda)
	}
	dense.Mirror(dst)
}

// Dual makes dst the current Λ, symmetric bit for bit.
func (s *Splitter) Dual(dst *mat.Dense) {
	dense.Resize(dst, s.n, s.n)
	space.Resize(s.n, &s.rows.y)
	for i := range s.n {
		s.pairRow(i, s.rows.y, dst.Row(i))
	}
	dense.Mirror(dst)
}

// Rho returns the current ρ.
func (s *Splitter) Rho() float64 { return s.metric.rho }

// Eigen returns the current iterate in factors, which are valid until the next
// step: Y = E⁻¹Q·max(D,0)·QᵀE⁻¹ and Λ = ρEQ·max(−D,0)·QᵀE, with Q orthogonal
// and D ascending. It costs an eigendecomposition only straight after Start.
func (s *Splitter) Eigen() (q *mat.Dense, d, e []float64, err error) {
	if !s.decomposed {
		if err := s.project(); err != nil {
			return nil, nil, nil, err
		}
	}
	return s.scratch.Eig.Vectors(), s.scratch.Eig.Values(), s.metric.scale, nil
}

// snapshot is an iterate that the driver may want back.
type snapshot struct {
	m, scale []float64
	rho      float64
	steps    int
}

// keep remembers the current iterate.
func (s *Splitter) keep() {
	k := &s.kept
	space.Resize(len(s.m), &k.m)
	space.Resize(s.n, &k.scale)
	copy(k.m, s.m)
	copy(k.scale, s.metric.scale)
	k.rho, k.steps = s.metric.rho, s.steps
}

// restore returns to the iterate of the last keep. Unless that is the current
// one, it costs an eigendecomposition.
func (s *Splitter) restore() error {
	k := &s.kept
	if k.steps == s.steps {
		return nil
	}
	copy(s.metric.scale, k.scale)
	s.setRho(k.rho)
	copy(s.m, k.m)
	s.anchor.valid, k.steps = false, s.steps
	return s.project()
}
