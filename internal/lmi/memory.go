package lmi

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Shape bounds the size of a problem.
type Shape struct {
	Parameters int
	// Orders and Terms have each block's order and number of terms.
	Orders, Terms []int
	// Open promises that no equality is given or implied, and no trace bounded.
	Open bool
}

const (
	// TermBytes is the size of a Term.
	TermBytes = 24
	// IntBytes bounds that of an int.
	IntBytes = 8
	// headerBytes bounds that of a Block or a cone.
	headerBytes = 1024
)

// PlanSlice plans a slice of n elements of that many bytes each.
func PlanSlice[T any](p *space.Plan, s *[]T, n int, bytes int64) {
	if p.Add(int64(min(float64(n)*float64(bytes), math.MaxInt64/2))) {
		*s = extend(*s, n)[:0]
	}
}

// Resize gives the model that many blocks.
func (m *Model) Resize(blocks int) { m.Blocks = extend(m.Blocks, blocks) }

// Plan plans the model's memory.
func (m *Model) Plan(p *space.Plan, shape *Shape) {
	q := shape.Parameters
	if p.Add(headerBytes * int64(len(shape.Orders))) {
		m.Resize(len(shape.Orders))
	}
	for j, n := range shape.Orders {
		b := new(Block)
		if p.Reserve {
			b = &m.Blocks[j]
		}
		p.Dense(n, n, &b.Constant, &b.padding)
		p.Floats(n, 1, &b.scale, &b.weight)
		PlanSlice(p, &b.Terms, shape.Terms[j], TermBytes)
	}
	p.Dense(q, q, &m.hessian, &m.root.l)
	p.Floats(q, 1, &m.columns, &m.unit, &m.set.origin, &m.equalities.unit, &m.equalities.next.c, &m.equalities.next.terms)
	PlanSlice(p, &m.set.free, q, IntBytes)
	if !shape.Open {
		PlanSlice(p, &m.equalities.pivots, q, IntBytes)
		PlanSlice(p, &m.equalities.sides, q+spareRows, 4*IntBytes)
		p.Floats(q+spareRows, q, &m.equalities.rows)
		p.Dense(q/2+1, q/2+1, &m.set.slope)
		p.Dense(q, q, &m.confined.l)
	}
}

// Plan plans the solver's memory.
func (s *Solver) Plan(p *space.Plan, shape *Shape) {
	q, largest := shape.Parameters, 0
	if p.Add(headerBytes * int64(len(shape.Orders))) {
		s.cones = extend(s.cones, len(shape.Orders))
	}
	for j, n := range shape.Orders {
		c := new(cone)
		if p.Reserve {
			c = &s.cones[j]
		}
		matrices := c.matrices()
		p.Dense(n, n, matrices[:]...)
		p.Floats(n, 1, &c.lambda, &c.nextLambda, &c.fixed)
		largest = max(largest, n)
	}
	PlanSlice(p, &s.members, largest, IntBytes)
	p.Floats(q, 1, &s.theta, &s.gradient, &s.best, &s.full, &s.delta, &s.phi, &s.step, &s.earlier, &s.rhs, &s.spare, &s.rows.Row, &s.rows.reduced)
	p.Floats(q, chunkRows, &s.rows.chunk)
	p.Dense(q, q, &s.newton.l)
	if !shape.Open {
		p.Floats(q, q, &s.congruence.memory)
	}
	if p.Add(eig.Memory(largest)) {
		s.eig.Reserve(largest)
	}
	if largest = max(largest, q); p.Add(mat.CholeskyMemory(largest)) {
		s.cholesky.Reserve(largest)
	}
	if p.Add(mat.MultiplierMemory(largest)) {
		s.mul.Reserve(largest)
	}
}
