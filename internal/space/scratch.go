package space

import (
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/mat"
)

// Scratch is the memory that is too large for each stage of a solve to have its
// own. A stage that is given it may overwrite all of it.
type Scratch struct {
	// Square has room for a matrix of the order of the reduced problem.
	Square mat.Dense
	// Eig serves the SVD and then the splitting, whose solution stays in it.
	Eig  eig.Sym
	Pool Pool
}

// Scratch plans a stage's use of a Scratch: the orders of Square and of Eig, and
// the numbers that it takes from the pool. Only the largest of each counts.
func (p *Plan) Scratch(square, eig int, pool float64) {
	p.square, p.eig, p.pool = max(p.square, square), max(p.eig, eig), max(p.pool, pool)
}

// Reserve allocates what all the stages of p have planned.
func (s *Scratch) Reserve(p *Plan) {
	s.Square.Reset(p.square, p.square)
	s.Eig.Reserve(p.eig)
	s.Pool.Begin(int(p.pool))
}

// Pool lends arrays to one stage at a time. It allocates only when it runs out,
// so that a solve which reserves nothing touches no more memory than it uses.
type Pool struct {
	first []float64
	more  [][]float64 // the chunks that were added when it ran out
	next  int         // the first of those that is not in use
	free  []float64   // what is left of the current chunk
}

// Begin takes back all that was lent. Afterwards, at least size numbers can be
// lent without allocating.
func (p *Pool) Begin(size int) {
	Resize(max(size, len(p.first)), &p.first)
	p.free, p.next = p.first, 0
}

// Floats lends n numbers, with any content.
func (p *Pool) Floats(n int) []float64 {
	for ; len(p.free) < n; p.next++ {
		if p.next == len(p.more) {
			p.more = append(p.more, nil)
			Resize(n, &p.more[p.next])
		}
		p.free = p.more[p.next]
	}
	lent := p.free[:n:n]
	p.free = p.free[n:]
	return lent
}

// Dense lends a matrix to each of the arguments, with any content.
func (p *Pool) Dense(rows, cols int, matrices ...*mat.Dense) {
	for _, m := range matrices {
		*m = *mat.Wrap(rows, cols, cols, p.Floats(rows*cols))
	}
}
