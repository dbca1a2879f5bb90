package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/float"
)

const (
	// poorProgress is the least share of |f| that a poor step leaves.
	poorProgress = 0.1
	// lastStep is the length, relative to t, of a step that needs no other. No
	// pole is nearer than t, so the model's error is within (step/t)² of the
	// terms of f, which is then below their rounding.
	lastStep = 0x1p-28
	// deepestCut stands in for low/high where that is smaller, as it is at first,
	// so that a geometric bisection has an interval to halve.
	deepestCut = 0x1p-16
)

// search is the iteration for one root of a secular equation.
//
// It works in t = |λ − origin| > 0, with f's sign turned if need be so that it
// rises from −∞ at t = 0. Each step solves the model c − s/t + S/(gap − t) that
// has f's value and slope, which converges quadratically.
type search struct {
	active      bool
	root, steps int
	// The current point is origin + offset, and offset = sign·t.
	origin, offset, sign float64
	// weight belongs to the origin. gap is t at the pole on the root's other
	// side, or for the last root at the pole before the origin.
	weight, gap float64
	// The root is between t = low and t = high.
	low, high float64
	// lumped says to put all the slope of the poles behind the origin into s.
	// Otherwise s is the origin's own weight. Each choice is slow in cases
	// where the other is fast, so it changes when progress is poor.
	lumped   bool
	previous float64
}

// start begins in the middle of the interval that holds the root.
func (s *search) start(q *secular, root int) {
	s.active, s.root, s.steps, s.lumped = true, root, 0, false
	s.origin, s.weight, s.sign, s.low, s.previous = q.poles[root], q.weights[root], 1, 0, 0
	if root+1 < len(q.poles) {
		s.gap = q.poles[root+1] - s.origin
		s.offset, s.high = s.gap/2, s.gap
		return
	}
	total := 0.0
	for _, w := range q.weights {
		total += w
	}
	s.offset, s.high, s.gap = total, 2*total, -total
	if root > 0 {
		s.gap = q.poles[root-1] - s.origin
	}
}

// step moves to the next point and reports whether that is the root. It takes
// the sizes of the terms of f, summed over the poles to the left of the current
// point and to its right, and the slopes of those sums.
func (s *search) step(q *secular, left, right, leftSlope, rightSlope float64) bool {
	f := 1 - left + right
	if s.steps++; s.steps == 1 && f < 0 && s.gap > 0 {
		s.origin, s.weight = q.poles[s.root+1], q.weights[s.root+1]
		s.offset, s.sign = -s.offset, -1
	}
	near, far := leftSlope, rightSlope
	if s.sign < 0 {
		near, far = far, near
	}
	f *= s.sign
	t := s.offset * s.sign
	if math.Abs(f) <= float.Epsilon*(1+left+right) {
		return true
	}
	if f < 0 {
		s.low = t
	} else {
		s.high = t
	}
	if f*s.previous > 0 && math.Abs(f) > poorProgress*math.Abs(s.previous) {
		s.lumped = !s.lumped
	}
	s.previous = f

	inverse := 1 / t
	pull := s.weight * inverse // s/t
	if s.lumped {
		pull = near * t
	} else if behind := near - pull*inverse; behind > 0 {
		far += behind
	}
	next := solveModel(f, t, s.gap, pull, far)

	if math.Abs(next-t) <= lastStep*t {
		s.offset = next * s.sign
		return true
	}
	if !(s.low < next && next < s.high) || s.steps > modelSteps && s.steps%2 == 0 {
		if s.high-s.low <= 2*float.Epsilon*s.high {
			return true
		}
		next = math.Sqrt(max(s.low, s.high*deepestCut) * s.high)
	}
	s.offset = next * s.sign
	return false
}

// solveModel returns the positive root, below gap if gap is positive, of the
// model c − s/x + S/(gap − x). At x = t the model has the value f, its second
// term is −pull, and its third has the given slope.
func solveModel(f, t, gap, pull, slope float64) float64 {
	// Cleared of fractions it is cx² − ax + s·gap, and these forms of a and
	// of the discriminant avoid cancellation.
	s, distance := pull*t, gap-t
	far := slope * distance * distance
	a := (f+pull)*gap + s - slope*distance*t
	root := math.Sqrt((a-2*s)*(a-2*s) + 4*s*far)
	if gap < 0 {
		root = -root
	}
	if a*gap > 0 {
		return 2 * s * gap / (a + root)
	}
	return (a - root) / (2 * (f + pull - slope*distance))
}
