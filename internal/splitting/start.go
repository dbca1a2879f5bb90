package splitting

import (
	"math"

	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Start takes M = diag(c) as the iterate, which needs no eigendecomposition.
// The problem must have no Scale.
func (s *Splitter) Start() {
	if s.begin(0, coldLinearSteps); s.metric.narrow {
		s.pace.limit = narrowLinearSteps
	}
	clear(s.m)
	clear(s.y)
	for i := range s.n {
		d := row(s.problem.c, i)[i]
		row(s.m, i)[i], row(s.y, i)[i] = d, max(d, 0)
	}
}

// StartAt takes M = y − lambda/ρ as the iterate, at the cost of one
// eigendecomposition. It reads the lower triangles. A nil lambda is zero, and
// rho = 0 means the default.
func (s *Splitter) StartAt(y, lambda *mat.Dense, rho float64) error {
	s.begin(rho, warmLinearSteps)
	for i := range s.n {
		m := row(s.m, i)
		for j, v := range y.Row(i)[:len(m)] {
			f := s.metric.scale[i] * s.metric.scale[j]
			if m[j] = v * f; lambda != nil {
				m[j] -= lambda.At(i, j) / (f * s.metric.rho)
			}
		}
	}
	return s.project()
}

// StartNear is StartAt for the solution y of a nearby problem. The weights must
// be finite, and the problem have no Scale.
//
// It has to estimate Λ. The gradient at y is exact at the solution,
// but where a weight is large it magnifies the error in y. There it gives way to
// lambda, the nearby problem's multiplier. If that is nil, it is limited to what
// a PSD matrix with the same diagonal could hold.
func (s *Splitter) StartNear(y, lambda *mat.Dense, rho float64) error {
	s.begin(rho, warmLinearSteps)
	rho = s.metric.rho
	space.Resize(s.n, &s.roots)
	root := s.roots
	for i := range s.n {
		w, c := s.problem.Row(i)
		m, yi := row(s.m, i), y.Row(i)
		root[i] = math.Sqrt(max(w[i]*(yi[i]-c[i]), 0))
		for j := range m {
			estimate := w[j] * (yi[j] - c[j])
			if lambda == nil {
				limit := root[i] * root[j]
				estimate = max(-limit, min(limit, estimate))
			} else if trust := rho / w[j]; trust < 1 {
				estimate = trust*estimate + (1-trust)*lambda.At(i, j)
			}
			m[j] = yi[j] - estimate/rho
		}
	}
	return s.project()
}

// firstStep leaves the diagonal start. The fixed point has
//
//	M = 2·share∘c + (1 − 2·share)∘|M|,
//
// and |M| = √(M²) is mostly its diagonal, which the lengths of the rows give.
func (s *Splitter) firstStep() {
	// semicircle is the squared mean of |λ| over the mean of λ², for the
	// eigenvalues of a large random matrix.
	const semicircle = 64 / (9 * math.Pi * math.Pi)
	s.steps++
	space.Resize(s.n, &s.roots)
	others := s.roots // the squares off the diagonal
	for i := range s.n {
		m, sum := row(s.m, i)[:i], 0.0
		c, share := row(s.metric.target, i)[:i], row(s.metric.share, i)[:i]
		for j := range others[:i] {
			m[j] = s.metric.relaxation * share[j] * c[j]
			others[j] += m[j] * m[j]
			sum += m[j] * m[j]
		}
		others[i] = sum
	}
	for i, sum := range others {
		k := packedSize(i+1) - 1
		c, share := s.metric.target[k], s.metric.share[k]
		size := math.Sqrt(c*c + semicircle*sum)
		s.m[k] = c + s.metric.relaxation*(0.5-share)*(size-c)
	}
}
