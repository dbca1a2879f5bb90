package lmi

import (
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

// workspace holds the factorisations and products that all the cones share.
type workspace struct {
	mul      mat.Multiplier
	cholesky mat.Cholesky
	eig      eig.Sym
	lanczos  lanczos
	exact    bool // whether to compute extreme eigenvalues, and not estimate them
}

// Solver holds the iterates of one solve, and its scratch memory.
type Solver struct {
	workspace
	cones []cone

	theta, gradient, best []float64
	full, delta           []float64 // scratch, as long as θ
	phi, step, earlier    []float64
	rhs, spare            []float64 // scratch, as long as φ
	members               []int

	newton     triangle
	congruence congruence
	rows       Rows
	reflecting bool    // whether Cholesky's method has been given up
	raise      float64 // the part of itself that is added to the Newton matrix's diagonal
	accurate   bool    // whether solutions need no refinement
}

// SetThreads limits the threads of the Solver's products and factorisations.
func (s *Solver) SetThreads(threads int) {
	s.mul.Threads, s.cholesky.Threads, s.eig.Threads = threads, threads, threads
}

// Attach readies s for a model that was finished with another Solver.
func (s *Solver) Attach(m *Model) {
	s.shape(m.Blocks, len(m.unit))
	s.shapeFree(m.Free())
}

func (s *Solver) shape(blocks []Block, q int) {
	s.cones = extend(s.cones, len(blocks))
	for j := range blocks {
		n := blocks[j].order()
		for _, m := range s.cones[j].matrices() {
			dense.Resize(m, n, n)
		}
		resize(n, &s.cones[j].lambda, &s.cones[j].nextLambda, &s.cones[j].fixed)
	}
	resize(q, &s.theta, &s.gradient, &s.best, &s.full, &s.delta)
}

func (s *Solver) shapeFree(free int) { resize(free, &s.phi, &s.step, &s.earlier, &s.rhs, &s.spare) }

// extend returns a slice of length n that keeps all the elements of s, those
// beyond its length too, and with them their memory.
func extend[T any](s []T, n int) []T {
	if s = s[:cap(s)]; n > len(s) {
		s = append(make([]T, 0, n), s...)
	}
	return s[:n]
}

func (s *Solver) clearDuals() {
	for j := range s.cones {
		clear(dense.Flat(&s.cones[j].dual))
	}
}

func (s *Solver) keepDuals() {
	for j := range s.cones {
		copy(dense.Flat(&s.cones[j].dual), dense.Flat(&s.cones[j].z))
	}
}

// Dual sets dst to block j's multiplier, in the caller's coordinates: that of
// the lower bound, or of the proof of infeasibility.
func (s *Solver) Dual(dst *mat.Dense, m *Model, j int) {
	dense.Assign(dst, &s.cones[j].dual)
	dense.Congruence(dst, m.Blocks[j].scale, false)
}

// Share returns entry (i, i) of block j's multiplier without units, which tells
// how much that row takes part in a proof.
func (s *Solver) Share(j, i int) float64 { return s.cones[j].dual.At(i, i) }

// Rank returns the rank that block j tends to: the number of directions in
// which it exceeds its multiplier, at the solution just found.
func (s *Solver) Rank(m *Model, j int) (rank int) {
	c := &s.cones[j]
	m.Blocks[j].value(&c.u, s.best)
	zero := scaledSlack * c.u.MaxAbs()
	dense.Add(&c.u, -1, &c.dual)
	if s.eig.FactorizeValues(&c.u) != nil {
		return 0
	}
	for _, v := range s.eig.Values() {
		if v > zero {
			rank++
		}
	}
	return rank
}
