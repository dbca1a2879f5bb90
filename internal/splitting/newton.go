package splitting

import (
	"github.com/procrustes/procrustes/internal/loop"
)

// Between eigendecompositions the iteration goes on with the projection
// replaced by its derivative at the last one. That is an inexact semismooth
// Newton step, with Anderson mixing as the linear solver. Each of its steps
// costs four thin products: a sixth of an eigendecomposition at order 60, and
// a third at order 1000.

const (
	// A cold start is far from where the derivative holds, and a warm one near.
	// With weights that are alike, a cold one is nearer.
	coldLinearSteps   = 2
	narrowLinearSteps = 3
	warmLinearSteps   = 12
	minLinearSteps    = 2
	maxLinearSteps    = 24

	// Above watchedOrder a linear step is long enough to look at the context.
	watchedOrder = 200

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
// below target. The negative eigenvalues have been multiplied by stretch since
// the last projection.
func (s *Splitter) linearSteps(target, stretch float64, l *loop.Loop) {
	t := &s.pace
	s.tangent.prepare(s.scratch, stretch)
	for range t.limit {
		s.applyTangent()
		t.predicted = s.residual()
		s.move(true)
		if t.predicted <= target/overshoot || s.n > watchedOrder && l.Interrupted() {
			break
		}
	}
}
