package splitting

import (
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// Between eigendecompositions the iteration goes on with the projection
// replaced by its derivative at the last one. That is an inexact semismooth
// Newton step, with Anderson mixing as the linear solver. Each of its steps
// costs four thin products: a quarter of an eigendecomposition at order 60, but
// nearly a whole one at order 1000.

const (
	// A cold start is far from where the derivative holds, and a warm one near.
	coldLinearSteps = 3
	warmLinearSteps = 12
	minLinearSteps  = 2
	maxLinearSteps  = 24

	// Above cheapTangentOrder the linear steps pay only on hard problems, so a
	// cold start waits for the easy ones to finish.
	cheapTangentOrder = 200
	easySteps         = 20

	// The linearisation is good if the true squared residual is within goodFit
	// of the predicted one, and poor beyond poorFit.
	goodFit = 1.5
	poorFit = 4
	// overshoot is how far below the goal the predicted residual is taken, since
	// falling short costs another eigendecomposition.
	overshoot = 16
)

// tangent is the derivative of the projection at QDQᵀ. It maps M to
// Q(Ω∘QᵀMQ)Qᵀ, where Ωᵢⱼ = (Dᵢ⁺+Dⱼ⁺)/(|Dᵢ|+|Dⱼ|). Ω is 1 between positive
// eigenvalues and 0 between negative ones, so only the rows of the smaller side
// are needed.
type tangent struct {
	first       int  // the smaller side's first eigenvalue
	negative    bool // it is the negative side
	omega       mat.Dense
	left, right mat.Dense

	from      int     // the first step that they may follow
	limit     int     // linear steps to allow
	predicted float64 // the last one's squared residual; 0 if none was taken
}

// judge allows more linear steps while they predict the true residual well.
func (t *tangent) judge(residual float64) {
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
// well below target.
func (s *Splitter) linearSteps(target float64, l *loop.Loop) {
	t := &s.tangent
	t.prepare(s.eig.Values())
	for range t.limit {
		s.applyTangent()
		t.predicted = s.residual()
		s.mixer.next(s.m, s.step, true)
		if t.predicted <= target/overshoot || s.n > cheapTangentOrder && l.Interrupted() {
			break
		}
	}
}

func (t *tangent) prepare(d []float64) {
	n, k := len(d), 0
	for k < n && d[k] <= 0 {
		k++
	}
	t.first, t.negative = 0, k <= n-k
	if !t.negative {
		t.first, k = k, n-k
	}
	t.omega.Reset(k, n)
	t.left.Reset(k, n)
	t.right.Reset(k, n)
	for i := range k {
		di, omega := d[t.first+i], t.omega.Row(i)
		for j, dj := range d {
			if t.first <= j && j < t.first+k {
				omega[j] = 0.5 // the transpose adds the other half
			} else {
				omega[j] = di / (di - dj)
			}
		}
	}
}

// applyTangent sets the lower triangle of Y to the linearised projection of M.
func (s *Splitter) applyTangent() {
	t, q := &s.tangent, s.eig.Vectors()
	k, n := t.omega.Dims()
	side := q.View(0, t.first, n, k)
	s.unpack()
	dense.Mirror(&s.full)
	s.mul.Mul(&t.left, 1, &side, mat.Transposed, &s.full, mat.Plain, 0)
	s.mul.Mul(&t.right, 1, &t.left, mat.Plain, q, mat.Plain, 0)
	for i := range k {
		right := t.right.Row(i)
		for j, v := range t.omega.Row(i)[:len(right)] {
			right[j] *= v
		}
	}
	s.mul.Mul(&t.left, 1, &t.right, mat.Plain, q, mat.Transposed, 0)
	s.mul.Mul(&s.full, 1, &side, mat.Plain, &t.left, mat.Plain, 0)

	// That side's part of M is full + fullᵀ.
	mat.Transpose(&s.y, &s.full)
	for i := range n {
		m := row(s.m, i)
		y, half := s.y.Row(i)[:len(m)], s.full.Row(i)[:len(m)]
		if t.negative {
			for j := range m {
				y[j] = m[j] - (y[j] + half[j])
			}
		} else {
			for j := range m {
				y[j] += half[j]
			}
		}
	}
	if t.negative {
		s.face.confine(&s.y, s.metric.scale, s.mul)
	}
}
