package lmi

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/float"
)

const (
	// cancelled is the part of its terms below which a sum counts as zero. It
	// leaves room for the errors that a chain of eliminations gathers.
	cancelled = 1e-12
	// negligible is the same for a sum whose terms have only their own rounding.
	negligible = 1e-14
	// spareRows is how many more equalities than parameters are held at a time.
	spareRows = 64
)

// Equation is a linear equality c·θ + constant = 0 in the making. It keeps the
// magnitudes of its terms, to tell a sum that is small from one that cancels.
type Equation struct {
	c, terms                []float64
	constant, constantTerms float64
}

// Add adds v·θₖ to the left side. The error in v is a rounding of size.
func (e *Equation) Add(k int, v, size float64) {
	e.c[k] += v
	e.terms[k] += math.Abs(size)
}

// AddConstant adds v to the left side, likewise.
func (e *Equation) AddConstant(v, size float64) {
	e.constant += v
	e.constantTerms += math.Abs(size)
}

// equalities reduces linear equalities by Gauss–Jordan elimination with complete
// pivoting, which tells those that are new from those that only repeat the rest.
// It works in x = θ ⊘ unit, on rows whose largest term is 1.
type equalities struct {
	unit []float64
	next Equation

	// The first rows, one for each pivot, read x[pivotsᵢ] + rowᵢ·x = valueᵢ. The
	// others wait, and read rowᵢ·x = valueᵢ. All rows are zero at the pivots.
	pivots []int
	rows   []float64
	sides  []side

	// precision is the relative error of the solution: ε over the least pivot.
	precision float64
	// conflict is the tag of the first equality that the others rule out, or −1.
	conflict int
}

// side is what an equality has besides its row.
type side struct {
	value, terms float64 // the right side, and the magnitude of its terms
	largest      float64 // of a waiting row's entries
	tag          int
}

// reset leaves no equality on that many parameters. The caller fills in unit.
func (e *equalities) reset(size int) {
	resize(size, &e.unit, &e.next.c, &e.next.terms)
	e.pivots, e.rows, e.sides = e.pivots[:0], e.rows[:0], e.sides[:0]
	e.precision, e.conflict = float.Epsilon, -1
}

func (e *equalities) row(i int) []float64 { return e.rows[i*len(e.unit):][:len(e.unit)] }

// begin returns an empty equation, for add.
func (e *equalities) begin() *Equation {
	clear(e.next.c)
	clear(e.next.terms)
	e.next.constant, e.next.constantTerms = 0, 0
	return &e.next
}

// add takes the equation from begin. tag names it, if it is in conflict.
func (e *equalities) add(tag int) {
	c, terms := e.next.c, e.next.terms
	multiply(terms, e.unit)
	multiply(c, e.unit)
	norm := asm.MaxAbs(terms)
	if norm == 0 {
		norm = 1
	}
	for k, v := range c {
		if c[k] = v / norm; math.Abs(v) <= negligible*terms[k] {
			c[k] = 0
		}
	}
	s := side{value: -e.next.constant / norm, terms: e.next.constantTerms / norm, tag: tag}
	if math.Abs(s.value) <= negligible*s.terms {
		s.value = 0
	}
	for i := range e.pivots {
		e.subtract(c, &s, i)
	}
	if s.largest = asm.MaxAbs(c); s.largest <= cancelled {
		e.discard(s)
		return
	}
	e.rows, e.sides = append(e.rows, c...), append(e.sides, s)
	if len(e.sides) == len(e.unit)+spareRows {
		e.settle()
	}
}

// subtract eliminates pivot i from an equality, and reports whether it was there.
func (e *equalities) subtract(row []float64, s *side, i int) bool {
	factor := row[e.pivots[i]]
	if factor == 0 {
		return false
	}
	axpy(-factor, e.row(i), row)
	row[e.pivots[i]] = 0
	s.value -= factor * e.sides[i].value
	s.terms = max(s.terms, math.Abs(factor*e.sides[i].value))
	return true
}

// discard drops an equality of which only the right side is left, and notes a
// conflict unless that is rounding too.
func (e *equalities) discard(s side) {
	size := s.terms
	for _, other := range e.sides[:len(e.pivots)] {
		size = max(size, math.Abs(other.value))
	}
	if math.Abs(s.value) > max(cancelled, 16*e.precision)*size && e.conflict < 0 {
		e.conflict = s.tag
	}
}

// settle eliminates a parameter for each waiting equality that is new, and
// reports whether all the equalities so far agree.
func (e *equalities) settle() bool {
	for first := len(e.pivots); first < len(e.sides); first++ {
		best := first
		for i := first; i < len(e.sides); i++ {
			if e.sides[i].largest > e.sides[best].largest {
				best = i
			}
		}
		if e.sides[best].largest <= cancelled {
			break
		}
		e.sides[first], e.sides[best] = e.sides[best], e.sides[first]
		row, other, pivot := e.row(first), e.row(best), 0
		for k := range row {
			if row[k], other[k] = other[k], row[k]; math.Abs(row[k]) > math.Abs(row[pivot]) {
				pivot = k
			}
		}
		divisor := row[pivot]
		asm.Scale(1/divisor, row)
		row[pivot] = 0
		e.sides[first].value /= divisor
		e.pivots, e.precision = append(e.pivots, pivot), max(e.precision, float.Epsilon/math.Abs(divisor))
		for i := range e.sides {
			if e.subtract(e.row(i), &e.sides[i], first) && i > first {
				e.sides[i].largest = asm.MaxAbs(e.row(i))
			}
		}
	}
	count := len(e.pivots)
	for _, s := range e.sides[count:] {
		e.discard(s)
	}
	e.rows, e.sides = e.rows[:count*len(e.unit)], e.sides[:count]
	return e.conflict < 0
}
