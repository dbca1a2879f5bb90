package splitting

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/internal/space"
)

const (
	// Each step is lengthened by a relaxation. Any value below 2 converges, and
	// those from 1.5 to 1.8 are usually fastest.
	usualRelaxation = 1.6
	// With a relaxation of 2, each step shrinks the error by max |1 − 2·share| at
	// least. Up to narrowSpread that is faster than mixing and tuning would be.
	narrowSpread = 0.5
)

// metric holds the free parameters of the iteration, ρ and E, and the problem as
// it looks in EYE: the target c∘f and the weights w⊘f², where fᵢⱼ = EᵢEⱼ.
type metric struct {
	rho            float64
	scale, inverse []float64 // E and E⁻¹
	target, share  []float64 // c∘f, and w/(w+ρ)
	scaled         []float64 // holds target, unless that is c itself
	// gain is Σ w + ρ²/w, the gap that errors of 1 in Y and of ρ in Λ would cause.
	gain float64
	// narrow says that all the weights are near ρ.
	narrow     bool
	relaxation float64
}

// reset takes the problem's own E.
func (m *metric) reset(p *Problem) {
	space.Resize(p.n, &m.scale, &m.inverse)
	space.Resize(len(p.w), &m.share)
	for i := range p.n {
		m.scale[i], m.inverse[i] = 1, 1
	}
	for i, e := range p.Scale {
		m.scale[i] = max(e, 1/maxScale)
		m.inverse[i] = 1 / m.scale[i]
	}
}

// set adopts rho, and derives the rest from E.
func (m *metric) set(p *Problem, rho float64) {
	// Under a limit, the error in Λ cannot move an entry of small weight far.
	var least float64
	if p.Diagonal != nil {
		least = rho
	}
	m.setTarget(p)
	m.rho, m.gain, m.narrow = rho, 0, true
	for i, ei := range m.scale {
		m.inverse[i] = 1 / ei
		w := row(p.w, i)
		share := row(m.share, i)
		var sum, last float64
		for j, gj := range m.inverse[:i+1] {
			g := m.inverse[i] * gj
			weight := w[j] * g * g
			share[j], last = 1, 0
			if !IsFixed(weight) {
				share[j], last = weight/(weight+rho), weight
				if weight > least {
					last += rho * rho / weight
				} else {
					last += rho
				}
			}
			sum += last
			if math.Abs(2*share[j]-1) > narrowSpread {
				m.narrow = false
			}
		}
		m.gain += 2*sum - last
	}
	if m.relaxation = usualRelaxation; m.narrow {
		m.relaxation = 2
	}
}

// setTarget derives the target from E.
func (m *metric) setTarget(p *Problem) {
	if m.target = p.c; !slices.ContainsFunc(m.scale, func(e float64) bool { return e != 1 }) {
		return
	}
	space.Resize(len(p.c), &m.scaled)
	for i, ei := range m.scale {
		target := row(m.scaled, i)
		for j, c := range row(p.c, i) {
			target[j] = c * (ei * m.scale[j])
		}
	}
	m.target = m.scaled
}

// weightRange returns the least and greatest finite positive weights, and
// whether any entry is fixed.
func (m *metric) weightRange(p *Problem) (lo, hi float64, fixed bool) {
	lo = math.Inf(1)
	for i, gi := range m.inverse {
		for j, w := range row(p.w, i) {
			if IsFixed(w) {
				fixed = true
				continue
			}
			g := gi * m.inverse[j]
			if w *= g * g; w > hi {
				hi = w
			}
			if w < lo && w > 0 {
				lo = w
			}
		}
	}
	if hi == 0 {
		return 1, 1, fixed
	}
	return lo, hi, fixed
}

// firstRho lies between the middle of the weights' range and the weight of the
// diagonal, nearer the diagonal, where most of the movement is: 3/8 of the way
// from there, on a logarithmic scale. A few extreme weights should not decide, so
// it stays within a factor of 2 of half the way to the typical weight.
func (m *metric) firstRho(p *Problem) float64 {
	lo, hi, _ := m.weightRange(p)
	middle := math.Sqrt(lo) * math.Sqrt(hi)
	w := p.w[0]
	if !(w > 0 && w <= hi) {
		return middle
	}
	quarter := math.Sqrt(math.Sqrt(middle / w))
	factor := quarter * math.Sqrt(quarter)
	if p.Scale == nil && (factor > 2 || factor < 0.5) {
		half := math.Sqrt(typicalWeight(p.w) / w)
		factor = max(min(half, 1)/2, min(max(half, 1)*2, factor))
	}
	return w * factor
}

// typicalWeight returns about the geometric mean of the finite positive weights.
// The bits of a float64 are nearly its logarithm.
func typicalWeight(weights []float64) float64 {
	var sum, count float64
	for _, w := range weights {
		if w > 0 && !IsFixed(w) {
			sum += float64(int64(math.Float64bits(w)))
			count++
		}
	}
	return math.Float64frombits(uint64(sum / count))
}
