package splitting

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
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
	overshoot = 16
)

// tangent is the derivative of the projection at QDQᵀ. It maps M to
// Q(Ω∘QᵀMQ)Qᵀ, where Ωᵢⱼ = (Dᵢ⁺+Dⱼ⁺)/(|Dᵢ|+|Dⱼ|). Ω is 1 between positive
// eigenvalues and 0 between negative ones, so only the rows of the smaller side
// are needed.
type tangent struct {
	memory      []float64 // from the pool, once it is needed
	left, right mat.Dense // in memory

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

// tangentWords bounds the size of left and right together.
func tangentWords(n int) float64 { return 0.75 * float64(n) * float64(n) }

// linearSteps iterates on the linearised problem, until its squared residual is
// below target. The negative eigenvalues have been multiplied by stretch since
// the last projection.
func (s *Splitter) linearSteps(target, stretch float64, l *loop.Loop) {
	t := &s.tangent
	if t.memory == nil {
		t.memory = s.scratch.Pool.Floats(int(tangentWords(s.n)))
	}
	for range t.limit {
		s.applyTangent(stretch)
		t.predicted = s.residual()
		s.move(true)
		if t.predicted <= target/overshoot || s.n > watchedOrder && l.Interrupted() {
			break
		}
	}
}

// applyTangent sets Y to the linearised projection of M.
func (s *Splitter) applyTangent(stretch float64) {
	s.unpack(s.m)
	negative := s.tangent.half(&s.scratch.Square, s.scratch.Eig.Vectors(), s.scratch.Eig.Values(), stretch, s.mul)
	if fold(s.y, &s.scratch.Square); !negative {
		return
	}
	if asm.Axpy(1, s.m, s.y); s.face.null != nil {
		s.unpack(s.y)
		pack(s.y, &s.scratch.Square)
	}
}

// half replaces the symmetric matrix m by an H for which the linearised
// projection is H + Hᵀ, or m + H + Hᵀ if negative is set. With S the eigenvectors
// of the smaller side, N the others and L = Sᵀm,
//
//	H = ±S(L + (C∘LN)Nᵀ)/2,   Cᵢⱼ = (dᵢ+dⱼ)/(dᵢ−dⱼ).
func (t *tangent) half(m, q *mat.Dense, d []float64, stretch float64, mul *mat.Multiplier) (negative bool) {
	n, k := len(d), 0
	for k < n && d[k] <= 0 {
		k++
	}
	side, other, own, others, sign := q.View(0, 0, n, k), q.View(0, k, n, n-k), d[:k], d[k:], -1.0
	if negative = k <= n-k; !negative {
		side, other, own, others, sign, stretch = other, side, others, own, 1, 1/stretch
	}
	t.left = *mat.Wrap(len(own), n, n, t.memory)
	t.right = *mat.Wrap(len(own), len(others), len(others), t.memory[len(own)*n:])
	mul.Mul(&t.left, 1, &side, mat.Transposed, m, mat.Plain, 0)
	mul.Mul(&t.right, 1, &t.left, mat.Plain, &other, mat.Plain, 0)
	for i, di := range own {
		di *= stretch
		right := t.right.Row(i)[:len(others)]
		for j, dj := range others {
			right[j] *= (di + dj) / (di - dj)
		}
	}
	mul.Mul(&t.left, 1, &t.right, mat.Plain, &other, mat.Transposed, 1)
	mul.Mul(m, sign/2, &side, mat.Plain, &t.left, mat.Plain, 0)
	return negative
}
