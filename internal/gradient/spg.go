package gradient

const (
	// These are the paper's bounds on the step length.
	minStep = 1e-20
	maxStep = 1e20
	// maxBacktracks bounds a search with η near 1.
	maxBacktracks = 100
)

// SPG is Oviedo's OptPSDP (algorithm 1): Barzilai–Borwein steps under Zhang and
// Hager's non-monotone line search, for F = half the objective. A projection is
// skipped where a Cholesky factorisation shows that it would change nothing.
type SPG struct {
	// Tau is the next step length to try; the rest are the paper's σ, η and γ.
	Tau, Sigma, Eta, Gamma float64

	q, c float64 // Qₖ and Cₖ
	k    int
}

// Step implements Method.
func (s *SPG) Step(it *Iteration) error {
	if s.k == 0 {
		s.q, s.c = 1, it.Objective/2
	}
	it.retire()
	m, err := s.search(it)
	if err != nil {
		return err
	}

	q := s.Gamma*s.q + 1
	s.q, s.c = q, (s.Gamma*s.q*s.c+it.Objective/2)/q

	s.k++
	switch {
	case m.change == 0:
		s.Tau = 1 / it.lip
	case s.k%2 == 1:
		s.Tau = m.length / m.curvature
	default:
		s.Tau = m.curvature / m.change
	}
	return nil
}

// search shortens the step until it passes the paper's equation (7). Line 2 of
// its algorithm prints that test wrongly.
func (s *SPG) search(it *Iteration) (move, error) {
	// A step this short passes in exact arithmetic, so only rounding fails it.
	safe := 2 * (1 - s.Sigma) / it.lip
	tau := max(minStep, min(maxStep, s.Tau))
	for try := 1; ; try++ {
		if try == maxBacktracks {
			tau = safe
		}
		if err := it.descend(&it.Previous, tau, true); err != nil {
			return move{}, err
		}
		m := it.moveFrom(&it.Previous)
		derivative := m.slope - m.curvature // at Previous, along the step
		if it.Objective/2 <= s.c+s.Sigma*derivative || tau <= safe {
			return m, nil
		}
		tau *= s.Eta
	}
}
