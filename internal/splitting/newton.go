package splitting

import "github.com/procrustes/procrustes/internal/loop"

// Between eigendecompositions the iteration goes on with the projection
// replaced by its derivative at the last one. That is an inexact semismooth
// Newton step, with Anderson mixing as the linear solver. Each of its steps
// costs four thin products: about a fifth of an eigendecomposition.

const (
	// A cold start is far from where the derivative holds, and a warm one near.
	coldLinearSteps = 2
	warmLinearSteps = 12
	minLinearSteps  = 2
	maxLinearSteps  = 24

	// From longStepOrder on, products in float32 save more than rounding their
	// operands costs, and a step is long enough to be worth interrupting.
	longStepOrder = 100
	// With a squared residual within singleRange of 1, those products are far
	// from both ends of the range of float32.
	singleRange = 0x1p100

	// The linearisation is good if the true squared residual is within goodFit
	// of the predicted one, and poor beyond poorFit.
	goodFit = 1.5
	poorFit = 4
	// overshoot is how far below the goal the predicted residual is taken, since
	// falling short costs another eigendecomposition.
	overshoot = 2
)

// pace decides how many linear steps follow an eigendecomposition.
type pace struct {
	limit     int     // linear steps to allow
	predicted float64 // the last one's squared residual; 0 if none was taken
}

// judge allows more linear steps while they predict the true residual well.
func (t *pace) judge(residual float64) {
	switch {
	case t.predicted == 0:
	case residual <= goodFit*t.predicted:
		t.limit = min(t.limit+t.limit/2+1, maxLinearSteps)
	case residual > poorFit*t.predicted:
		t.limit = max(t.limit*2/3, minLinearSteps)
	}
	t.predicted = 0
}

// linearSteps iterates on the linearised problem, until its squared residual is
// well below goal times the last true one. The negative eigenvalues have been
// multiplied by stretch since the last projection.
func (s *Splitter) linearSteps(residual, goal, stretch float64, l *loop.Loop) {
	t := &s.pace
	s.tangent.prepare(&s.scratch.Eig, stretch)
	single := s.n >= longStepOrder && 1/singleRange < residual && residual < singleRange
	for step := 0; step < t.limit && !s.interrupted(l); step++ {
		s.applyTangent(single)
		t.predicted = s.residual()
		s.move(true)
		if t.predicted <= residual*goal/overshoot {
			break
		}
	}
}
