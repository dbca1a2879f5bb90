package splitting

import (
	"math"

	"github.com/procrustes/procrustes/internal/space"
)

// tuner sees how fast Y and Λ are moving. The
// splitting is fastest when ρ balances the two, in every row.
type tuner struct {
	rowY, rowLambda []float64 // the squared movement of each row
	due             int       // the step of the next tuning
}

const (
	// Tuning waits for firstTuning steps, as the first movements say little, and
	// then for tuningInterval steps or a third of those so far, since each change
	// empties the mixer.
	firstTuning    = 12
	tuningInterval = 10
	// ρ changes only by more than the factor minChange, for the same reason.
	minChange = 2
	// maxChange bounds the balance, against ρ, while Y or Λ stands still.
	maxChange = 1e6
	// fixedHeadroom is how far ρ may rise above the weights at once if entries
	// are fixed, since Λ on those is not bounded by any weight.
	fixedHeadroom = 100
	// rowSpread is the spread of the rows' balances, as a standard deviation
	// of their logarithms, above which E changes.
	rowSpread = 1.2
	// maxScale bounds E, which magnifies the rounding in Y by its square.
	maxScale = 1e8
)

func (t *tuner) reset(n int) {
	space.Resize(n, &t.rowY, &t.rowLambda)
	t.due = firstTuning
}

// tune adapts ρ and E at growing intervals, and reports whether it did. Y and Λ
// stay what they were, so the negative eigenvalues of M are multiplied by
// stretch. That is 0 if the eigenvectors have changed too.
func (s *Splitter) tune() (changed bool, stretch float64) {
	t := &s.tuner
	if s.metric.narrow || !s.anchor.valid || s.steps < t.due {
		return false, 1
	}
	t.due = s.steps + max(tuningInterval, s.steps/3)
	return s.rebalance()
}

func (s *Splitter) rebalance() (changed bool, stretch float64) {
	dY, dLambda := s.movement()
	if dY == 0 && dLambda == 0 {
		return false, 1
	}
	balance := max(s.metric.rho/maxChange, min(s.metric.rho*maxChange, math.Sqrt(dLambda/dY)))
	lo, hi, fixed := s.metric.weightRange(s.problem)
	if fixed {
		hi = fixedHeadroom * max(hi, s.metric.rho)
	}
	rho := max(lo, min(hi, math.Sqrt(s.metric.rho*balance)))
	if rho < minChange*s.metric.rho && minChange*rho > s.metric.rho {
		rho = s.metric.rho
	}
	factor, uneven := s.rowFactors(dY, dLambda)
	if rho == s.metric.rho && !uneven {
		return false, 1
	}
	for i := range s.n {
		m, y := row(s.m, i), row(s.y, i)
		for j := range m {
			f := factor[i] * factor[j]
			lambda := s.metric.rho * (y[j] - m[j]) / f
			y[j] *= f
			m[j] = y[j] - lambda/rho
		}
	}
	if !uneven {
		stretch = s.metric.rho / rho
	}
	for i, f := range factor {
		s.metric.scale[i] *= f
	}
	s.setRho(rho)
	return true, stretch
}

// movement returns ‖ΔY‖² and ‖ΔΛ‖², and leaves them by rows in the tuner.
func (s *Splitter) movement() (dY, dLambda float64) {
	t := &s.tuner
	clear(t.rowY)
	clear(t.rowLambda)
	for i := range s.n {
		y, y0, m0 := row(s.y, i), row(s.anchor.y, i), row(s.anchor.m, i)
		var rowY, rowLambda float64
		for j, m := range row(s.m, i) {
			a, b := y[j]-y0[j], s.metric.rho*((y[j]-m)-(y0[j]-m0[j]))
			rowY += a * a
			rowLambda += b * b
			if j < i {
				t.rowY[j] += a * a
				t.rowLambda[j] += b * b
			}
		}
		t.rowY[i] += rowY
		t.rowLambda[i] += rowLambda
	}
	for i := range s.n {
		dY += t.rowY[i]
		dLambda += t.rowLambda[i]
	}
	return dY, dLambda
}

// rowFactors returns the change of E that evens out the rows' balances, or all
// ones if they are even enough.
func (s *Splitter) rowFactors(dY, dLambda float64) (factor []float64, uneven bool) {
	const (
		tiny    = 1e-20 // stands for the share of a row that has not moved
		limit   = 8     // of a logarithm, so that one still row does not decide
		damping = 0.75  // of the change, since a row's factor moves every other row too
	)
	t := &s.tuner
	factor = t.rowY
	var sum, squares float64
	for i := range factor {
		b := 0.5 * math.Log((t.rowLambda[i]/dLambda+tiny)/(t.rowY[i]/dY+tiny))
		b = max(-limit, min(limit, b))
		factor[i] = b
		sum += b
		squares += b * b
	}
	n := float64(s.n)
	uneven = dY > 0 && dLambda > 0 && squares/n-sum*sum/(n*n) > rowSpread*rowSpread
	for i, b := range factor {
		factor[i] = 1
		if uneven {
			factor[i] = max(1/maxScale, min(maxScale, s.metric.scale[i]*math.Exp(damping*b/4))) / s.metric.scale[i]
		}
	}
	return factor, uneven
}
