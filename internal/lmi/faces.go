package lmi

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// The method needs a θ that makes every block positive definite. There is none
// if some Z ⪰ 0 has ⟨Z, F(θ)⟩ = 0 for all θ, but then F(θ)Z = 0 is a set of linear
// equalities, and under them the block can be padded where it always vanishes.
// This file finds such Z in principal submatrices and traces that are constant.
// A linear function of θ is constant if it vanishes along a scattered direction.
// The iteration has not begun, so the search borrows the Solver's memory: s.theta
// and s.gradient hold two such directions, and a cone's p, f and lambda hold the
// marks of its entries, their values at θ₀ and a null vector.

// The marks of a block's entries.
const (
	varies = iota
	constant
	examined
)

// reduceFaces adds the equalities that the blocks imply, finds the traces that
// are bounded, and pads the blocks.
func (m *Model) reduceFaces(s *Solver, l *loop.Loop) Outcome {
	for known := -1; known < len(m.equalities.pivots); {
		known = len(m.equalities.pivots)
		m.set.solve(&m.equalities)
		s.shapeFree(m.Free())
		for k, v := range m.set.origin {
			m.size = max(m.size, math.Abs(v)/m.equalities.unit[k])
		}
		m.probe(s.theta, 0, s)
		m.probe(s.gradient, 1, s)
		for j := 0; j < len(m.Blocks) && known == len(m.equalities.pivots); j++ {
			if outcome := m.examineSubmatrices(j, s, l); outcome != Ready {
				return outcome
			}
		}
		if known == len(m.equalities.pivots) {
			if outcome := m.examineTraces(s); outcome != Ready {
				return outcome
			}
		}
	}
	for j := range m.Blocks {
		m.pad(j, s)
	}
	return Ready
}

// probe sets theta to one of several scattered directions within the equalities.
func (m *Model) probe(theta []float64, which int, s *Solver) {
	for j, k := range m.set.free {
		s.step[j] = m.size * m.equalities.unit[k] * scatter(2*j+which)
	}
	m.set.direction(theta, s.step)
}

// examineSubmatrices looks at principal submatrices of block j that are
// constant, enough of them to cover every entry that lies in one.
func (m *Model) examineSubmatrices(j int, s *Solver, l *loop.Loop) Outcome {
	b, c := &m.Blocks[j], &s.cones[j]
	b.linear(&c.u, s.theta)
	b.magnitude(&c.v, s.theta, false)
	n, marks := c.p.Raw()
	change, terms, values := dense.Flat(&c.u), dense.Flat(&c.v), dense.Flat(&c.f)
	for i := range marks {
		if marks[i] = varies; math.Abs(change[i]) <= cancelled*terms[i] {
			marks[i] = constant
		}
	}
	b.value(&c.f, m.set.origin)
	b.magnitude(&c.v, m.set.origin, true)
	for i, v := range values {
		if math.Abs(v) <= negligible*terms[i] {
			values[i] = 0
		}
	}
	b.level = 0
	for i := range n {
		b.level = max(b.level, math.Abs(values[i*n+i]-b.Constant.At(i, i)))
		if c.fixed[i] = math.NaN(); marks[i*n+i] != varies {
			c.fixed[i] = values[i*n+i]
		}
		if marks[i*n+i] == varies || values[i*n+i] > 0 {
			continue
		}
		clear(c.lambda)
		c.lambda[i] = 1
		if outcome := m.confine(j, c.lambda, values[i*n+i] < 0, s); outcome != Ready {
			return outcome
		}
		marks[i*n+i] = varies
	}
	for i := range n {
		for k := 0; k < i && marks[i*n+i] != varies; k++ {
			if marks[k*n+k] == varies || marks[i*n+k] != constant || values[i*n+k] == 0 {
				continue
			}
			if l.Cancelled() {
				return CutShort
			}
			s.members = growClique(append(s.members[:0], i, k), marks, n)
			if outcome := m.examineClique(j, s); outcome != Ready {
				return outcome
			}
		}
	}
	return Ready
}

// growClique extends members to a largest set whose entries are all constant,
// and marks those as examined.
func growClique(members []int, marks []float64, n int) []int {
	for i := range n {
		joins := marks[i*n+i] != varies && i != members[0] && i != members[1]
		for k := 0; joins && k < len(members); k++ {
			joins = marks[i*n+members[k]] != varies
		}
		if joins {
			members = append(members, i)
		}
	}
	for _, i := range members {
		for _, k := range members {
			marks[i*n+k] = examined
		}
	}
	return members
}

// examineClique confines block j by each eigenvector of the submatrix at
// s.members whose eigenvalue is not positive.
func (m *Model) examineClique(j int, s *Solver) Outcome {
	c, size := &s.cones[j], len(s.members)
	sub, root := c.u.View(0, 0, size, size), c.v.Row(0)[:size]
	gather(&sub, &c.f, s.members, s.members)
	for i := range root {
		root[i] = math.Sqrt(sub.At(i, i))
	}
	dense.Congruence(&sub, root, true)
	if s.eig.Factorize(&sub) != nil {
		return Ready // the iteration is left to find what is wrong
	}
	values, vectors := s.eig.Values(), s.eig.Vectors()
	zero := 8 * float.Epsilon * math.Sqrt(float64(size)) * values[size-1]
	negative := -4 * zero
	if len(m.set.pivots) > 0 { // the entries are computed ones
		negative = min(negative, -cancelled*values[size-1])
	}
	for k := 0; values[k] <= zero; k++ {
		clear(c.lambda)
		for i, member := range s.members {
			if v := vectors.At(i, k); math.Abs(v) > negligible {
				c.lambda[member] = v / root[i]
			}
		}
		if outcome := m.confine(j, c.lambda, values[k] < negative, s); outcome != Ready {
			return outcome
		}
	}
	return Ready
}

// confine takes a v for which vᵀF(θ)v is a constant, either negative or zero, and
// draws the conclusion: the problem is infeasible, or F(θ)v = 0.
func (m *Model) confine(j int, v []float64, negative bool, s *Solver) Outcome {
	if !negative {
		if m.annul(j, v, 0); m.equalities.settle() {
			return Ready
		}
	}
	s.clearDuals()
	for i, vi := range v {
		axpy(vi, v, s.cones[j].dual.Row(i))
	}
	return Infeasible
}

// annul adds the equalities F(θ)v = 0 of block j.
func (m *Model) annul(j int, v []float64, tag int) {
	b := &m.Blocks[j]
	size := asm.MaxAbs(v) // a computed vector has errors in proportion to this, even in its small entries
	for i := range v {
		e := m.Equation()
		for k, f := range b.Constant.Row(i) {
			e.AddConstant(f*v[k], f*size)
		}
		for _, t := range b.Terms {
			if int(t.I) == i {
				e.Add(int(t.K), t.V*v[t.J], t.V*size)
			}
			if int(t.J) == i {
				e.Add(int(t.K), t.V*v[t.I], t.V*size)
			}
		}
		m.Equate(tag)
	}
}

// trace is a weighted trace of a block along two probes and at θ₀, beside the
// magnitudes of its terms.
type trace struct{ sum, terms [3]float64 }

func (t trace) plus(ratio float64, u trace) trace {
	for i := range t.sum {
		t.sum[i] += ratio * u.sum[i]
		t.terms[i] += ratio * u.terms[i]
	}
	return t
}

func (t trace) constant() bool {
	return math.Abs(t.sum[0]) <= cancelled*t.terms[0] && math.Abs(t.sum[1]) <= cancelled*t.terms[1]
}

// measureTrace sets the weights of block j for its trace as scaled, or as the
// caller gave it, and measures that. It leaves out the terms of constant entries,
// whose rounding might hide a small entry that varies.
func (m *Model) measureTrace(j int, scaled bool, s *Solver) (t trace) {
	b, fixed := &m.Blocks[j], s.cones[j].fixed
	for i, d := range b.scale {
		if b.weight[i] = 1; !scaled {
			b.weight[i] = 1 / (d * d)
		}
		v := b.weight[i] * fixed[i]
		if math.IsNaN(v) {
			v = b.weight[i] * b.Constant.At(i, i)
		}
		t.sum[2], t.terms[2] = t.sum[2]+v, t.terms[2]+math.Abs(v)
	}
	for _, term := range b.Terms {
		if term.I == term.J && math.IsNaN(fixed[term.I]) {
			for i, theta := range [3][]float64{s.theta, s.gradient, m.set.origin} {
				v := 2 * term.V * b.weight[term.I] * theta[term.K]
				t.sum[i], t.terms[i] = t.sum[i]+v, t.terms[i]+math.Abs(v)
			}
		}
	}
	return t
}

// examineTraces finds the blocks whose trace is constant, alone or in a sum
// with another's, as for a floor and a ceiling.
func (m *Model) examineTraces(s *Solver) Outcome {
	for j := range m.Blocks {
		b, c := &m.Blocks[j], &s.cones[j]
		b.bounded = false
		if c.trace = m.measureTrace(j, true, s); !c.trace.constant() {
			c.trace = m.measureTrace(j, false, s)
		}
		if c.trace.constant() {
			if outcome := m.bound(c.trace, 1, s, j); outcome != Ready {
				return outcome
			}
		}
	}
	for j := range m.Blocks {
		for k := 0; k < j; k++ {
			first, second := s.cones[k].trace, s.cones[j].trace
			ratio := -first.sum[0] / second.sum[0]
			if sum := first.plus(ratio, second); !first.constant() && !second.constant() && ratio > 0 && sum.constant() {
				if outcome := m.bound(sum, ratio, s, k, j); outcome != Ready {
					return outcome
				}
			}
		}
	}
	return Ready
}

// bound draws the conclusion from a constant sum of the traces of one or two
// blocks, the second of them times ratio. If it is positive they are bounded,
// if it is zero they vanish, and otherwise the problem is infeasible.
func (m *Model) bound(t trace, ratio float64, s *Solver, blocks ...int) Outcome {
	total, zero := t.sum[2], negligible*t.terms[2]
	outcome, factors := Ready, [2]float64{1, ratio}
	if total < -zero {
		outcome = Infeasible
	}
	for place, j := range blocks {
		b, axis := &m.Blocks[j], s.cones[j].lambda
		if total > zero && !b.bounded {
			b.bounded = true
			s.cones[j].share = factors[place] / total
		}
		for i := 0; total <= zero && outcome == Ready && i < len(axis); i++ {
			clear(axis)
			axis[i] = 1
			if m.annul(j, axis, 0); !m.equalities.settle() {
				outcome = Infeasible
			}
		}
	}
	if outcome != Ready {
		s.clearDuals()
		for place, j := range blocks {
			for i, w := range m.Blocks[j].weight {
				s.cones[j].dual.Set(i, i, factors[place]*w)
			}
		}
	}
	return outcome
}

// pad gives block j its padding, from the null vectors of F at one scattered
// point that are null at another too. It completes the block's weights.
func (m *Model) pad(j int, s *Solver) {
	b, c := &m.Blocks[j], &s.cones[j]
	for i := range b.weight {
		b.weight[i] *= c.share
	}
	b.padded = false
	n, zero := b.order(), 0.0
	for i, probe := range [2][]float64{s.theta, s.gradient} {
		copy(s.full, probe)
		axpy(1, m.set.origin, s.full)
		b.value([2]*mat.Dense{&c.f, &c.p}[i], s.full)
		b.magnitude(&c.u, s.full, true)
		zero = max(zero, cancelled*c.u.MaxAbs())
	}
	singular := func(value float64) bool { return math.Abs(value) <= zero }
	if s.eig.FactorizeValues(&c.f) != nil || !slices.ContainsFunc(s.eig.Values(), singular) || s.eig.Factorize(&c.f) != nil {
		return
	}
	for k, value := range s.eig.Values() {
		if !singular(value) {
			continue
		}
		v, image := c.lambda, 0.0
		for i := range v {
			v[i] = s.eig.Vectors().At(i, k)
		}
		for i := range v {
			image = max(image, math.Abs(dot(c.p.Row(i), v)))
		}
		if image > zero {
			continue
		}
		if !b.padded {
			b.padding.Reset(n, n)
			b.padded = true
		}
		for i, vi := range v {
			axpy(m.size*vi, v, b.padding.Row(i))
		}
	}
}
