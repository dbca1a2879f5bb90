package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
)

// narrowest is how far a row's magnitude may lie below what its cap or its other
// entries suggest. Further down, the equalities would take the row for rounding.
const narrowest = 1e-8

// equilibrate scales each block so that the diagonal entries that the data make
// likely are all about m.size, which does not depend on the units of θ or of the
// block's rows. The steps are blind to such scaling. Only the starting point and
// the thresholds need it.
func (m *Model) equilibrate() {
	for j := range m.Blocks {
		b := &m.Blocks[j]
		resize(b.order(), &b.scale, &b.weight)
		// scaleᵢ is first how far Fᵢᵢ moves when Φθ moves by 1.
		clear(b.scale)
		for _, t := range b.Terms {
			if t.I == t.J {
				b.scale[t.I] = math.Hypot(b.scale[t.I], 2*m.reach(t))
			}
		}
		for i, s := range b.scale {
			if s > 0 {
				m.size = max(m.size, -b.Constant.At(i, i)/s)
			}
		}
	}
	if m.size == 0 {
		m.size = 1
	}
	clear(m.unit)
	for j := range m.Blocks {
		b := &m.Blocks[j]
		m.inferScales(b)
		for i, s := range b.scale {
			b.scale[i] = 1 / math.Sqrt(s)
		}
		dense.Congruence(&b.Constant, b.scale, false)
		for i := range b.Terms {
			t := &b.Terms[i]
			t.V *= b.scale[t.I] * b.scale[t.J]
			m.unit[t.K] += 2 * t.V * t.V
		}
	}
	// The equalities speak of the blocks' entries, so they go by the blocks' units.
	for k, squares := range m.unit {
		m.unit[k] = 1
		if all := squares + m.columns[k]; all > 0 {
			m.unit[k] = 1 / math.Sqrt(all)
		}
		if m.equalities.unit[k] = m.unit[k]; squares > 0 {
			m.equalities.unit[k] = 1 / math.Sqrt(squares)
		}
	}
}

// reach returns how far a term moves when its parameter moves Φθ by 1, or 0 if
// the data do not see that parameter.
func (m *Model) reach(t Term) float64 {
	if m.columns[t.K] == 0 {
		return 0
	}
	return math.Abs(t.V) / math.Sqrt(m.columns[t.K])
}

// inferScales gives a magnitude to the diagonal entries that the data do not see,
// from Fᵢᵢ ≥ Fᵢⱼ²/Fⱼⱼ, or failing that the largest of the others. On entry b.scale
// has the magnitudes that the data alone suggest.
func (m *Model) inferScales(b *Block) {
	inferred, largest := b.weight, 0.0
	clear(inferred)
	infer := func(i, j int, entry float64) {
		if b.scale[i] == 0 && b.scale[j] > 0 {
			inferred[i] = max(inferred[i], entry*entry/b.scale[j])
		}
	}
	for i := range b.scale {
		for j := 0; b.scale[i] == 0 && j < len(b.scale); j++ {
			infer(i, j, b.Constant.At(i, j)/m.size)
		}
	}
	for _, t := range b.Terms {
		if b.scale[t.I] == 0 || b.scale[t.J] == 0 {
			infer(int(t.I), int(t.J), m.reach(t))
			infer(int(t.J), int(t.I), m.reach(t))
		}
	}
	for i := range b.scale {
		known := math.Abs(b.Constant.At(i, i)) / m.size
		if known > 0 {
			inferred[i] *= narrowest
		}
		if b.scale[i] += inferred[i]; b.Cap > 0 {
			b.scale[i] = min(b.scale[i], b.Cap/m.size)
		}
		b.scale[i] += known
		largest = max(largest, b.scale[i])
	}
	if largest == 0 {
		largest = 1 / m.size
	}
	for i, s := range b.scale {
		switch {
		case s == 0:
			b.scale[i] = largest
		case b.Cap > 0:
			b.scale[i] = max(s, narrowest*largest)
		}
	}
}
