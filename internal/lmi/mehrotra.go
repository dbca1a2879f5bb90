package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// These were chosen for the fewest steps in TestStress of package lmils.
const (
	// A step goes this part of the way to the boundary, when the predictor was
	// blocked at once and when it was not blocked at all.
	shortFraction, longFraction = 0.9, 0.999
	// repetitions is the most times that the corrector is repeated.
	repetitions = 3
	// A solve's error may add residualShare of the gap that the step aims at, or of
	// leastCentring times the present one.
	residualShare, leastCentring = 0.1, 0.01
)

// iterate takes one step of Mehrotra's predictor and corrector, and returns its
// length, or 0 if there is none to take. noise is the rounding error of the gap.
func (s *Solver) iterate(m *Model, noise float64, l *loop.Loop) float64 {
	gap, degree := 0.0, 0
	for j := range s.cones {
		c := &s.cones[j]
		c.scaled(&c.p, &c.f, 0, &s.mul)
		c.addLambda(&c.p, -1)
		gap, degree = gap+dot(c.lambda, c.lambda), degree+len(c.lambda)
	}
	var affine, mu, enough float64
	for {
		if !s.factorize(m, l) {
			return 0
		}
		var left float64
		affine, left = s.predict(m, gap)
		centring := left * left
		mu, enough = centring*gap/float64(degree), max(gap*max(centring, leastCentring)*residualShare, noise)
		if s.correct(m, mu, enough) || s.reflecting || !s.canReflect(m) {
			break
		}
		s.reflecting = true
	}
	fraction := shortFraction + (longFraction-shortFraction)*affine
	room := s.room()
	// The corrector allowed for the predictor's second-order term, not for its own.
	// Repeating it costs no factorisation, and pays while the step gets longer.
	for round := 0; round < repetitions && fraction*room < 1; round++ {
		s.remember()
		met := s.correct(m, mu, enough)
		before := room
		if room = s.room(); !met || !(room > before) {
			s.recall()
			room = before
			break
		}
	}
	if s.advance(min(1, fraction*room)) {
		return min(1, fraction*room)
	}
	s.exact = true // an estimate may have missed an eigenvalue
	alpha := min(1, fraction*s.room())
	if s.exact = false; s.advance(alpha) {
		return alpha
	}
	return 0
}

// predict finds the step that aims at a gap of zero. It returns how much of it
// stays inside the cones, and the part of the gap ⟨S, Z⟩ that would be left there.
func (s *Solver) predict(m *Model, gap float64) (alpha, left float64) {
	for j := range s.cones {
		clear(dense.Flat(&s.cones[j].target))
	}
	s.direction(m, math.Inf(1))
	// Here dz = −Λ − ds, so one spectrum limits both.
	blocked, curvature := 1.0, 0.0
	for j := range s.cones {
		c := &s.cones[j]
		least, largest := c.extremes(&c.ds, true, &s.workspace)
		blocked = max(blocked, -least, 1+largest)
		curvature += dot(dense.Flat(&c.ds), dense.Flat(&c.dz))
	}
	alpha = 1 / blocked
	return alpha, min(1, max(0, 1-alpha+alpha*alpha*curvature/gap))
}

// correct replaces the step by one that aims at SZ = μI, and allows for its
// second-order term. It reports whether the solve was accurate enough.
func (s *Solver) correct(m *Model, mu, enough float64) bool {
	for j := range s.cones {
		s.cones[j].aim(mu, &s.mul)
	}
	return s.direction(m, enough)
}

// remember copies the step, for recall.
func (s *Solver) remember() {
	copy(s.earlier, s.step)
	for j := range s.cones {
		c := &s.cones[j]
		copy(dense.Flat(&c.earlier[0]), dense.Flat(&c.ds))
		copy(dense.Flat(&c.earlier[1]), dense.Flat(&c.dz))
	}
}

func (s *Solver) recall() {
	copy(s.step, s.earlier)
	for j := range s.cones {
		c := &s.cones[j]
		c.ds, c.dz, c.earlier = c.earlier[0], c.earlier[1], [2]mat.Dense{c.ds, c.dz}
	}
}

// room returns the multiple of the step that reaches the boundary of the cones.
func (s *Solver) room() float64 {
	blocked := 0.0
	for j := range s.cones {
		c := &s.cones[j]
		primal, _ := c.extremes(&c.ds, false, &s.workspace)
		dual, _ := c.extremes(&c.dz, false, &s.workspace)
		blocked = max(blocked, -primal, -dual)
	}
	return 1 / blocked
}

// advance takes α times the step, if that ends inside the cones.
func (s *Solver) advance(alpha float64) bool {
	for j := range s.cones {
		if !(alpha > 0 && s.cones[j].try(alpha, &s.workspace)) {
			return false
		}
	}
	for j := range s.cones {
		s.cones[j].accept()
	}
	axpy(alpha, s.step, s.phi)
	return true
}
