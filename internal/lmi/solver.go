package lmi

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// workspace holds the factorisations and products that all the cones share.
type workspace struct {
	mul      mat.Multiplier
	cholesky mat.Cholesky
	eig      eig.Sym
}

// Solver holds the iterates of one solve, and its scratch memory.
type Solver struct {
	workspace
	cones []cone

	theta, gradient, best []float64
	full, delta           []float64 // scratch, as long as θ
	phi, step             []float64
	rhs, spare            []float64 // scratch, as long as φ
	members               []int

	newton     triangle
	congruence congruence
	rows       Rows
	reflecting bool    // whether Cholesky's method has been given up
	raise      float64 // the part of itself that is added to the Newton matrix's diagonal
	accurate   bool    // whether solutions need no refinement
}

// Goal says when a solve is done, and in which units it reports.
type Goal struct {
	// Tol bounds the gap, relative to max(objective, Floor).
	Tol, Floor float64
	// Exponent is the power of two that takes f to the caller's units.
	Exponent int
}

// Met reports whether an objective is close enough to a lower bound.
func (g Goal) Met(objective, bound float64) bool {
	return objective-bound <= g.Tol*max(objective, g.Floor)
}

// Solution is the best feasible point of a solve.
type Solution struct {
	// Theta is nil if no feasible point was found. It belongs to the Solver.
	Theta                 []float64
	Objective, LowerBound float64
	Outcome               Outcome
}

// SetThreads limits the threads of the Solver's products and factorisations.
func (s *Solver) SetThreads(threads int) {
	s.mul.Threads, s.cholesky.Threads, s.eig.Threads = threads, threads, threads
}

// Attach readies s for a model that was finished with another Solver.
func (s *Solver) Attach(m *Model) {
	s.shape(m.Blocks, m.set.size)
	s.shapeFree(m.Free())
}

func (s *Solver) shape(blocks []Block, q int) {
	s.cones = extend(s.cones, len(blocks))
	for j := range blocks {
		n := blocks[j].order()
		for _, m := range s.cones[j].matrices() {
			dense.Resize(m, n, n)
		}
		resize(n, &s.cones[j].lambda)
	}
	resize(q, &s.theta, &s.gradient, &s.best, &s.full, &s.delta)
}

func (s *Solver) shapeFree(free int) { resize(free, &s.phi, &s.step, &s.rhs, &s.spare) }

// extend returns a slice of length n that keeps all the elements of s, those
// beyond its length too, and with them their memory.
func extend[T any](s []T, n int) []T {
	if s = s[:cap(s)]; n > len(s) {
		s = append(s, make([]T, n-len(s))...)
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
	if s.eig.Factorize(&c.u) != nil {
		return 0
	}
	for _, v := range s.eig.Values() {
		if v > zero {
			rank++
		}
	}
	return rank
}

const (
	// A proof of infeasibility must rule out points this many times larger than
	// the iterate: the first to end a run, the second to explain one that stalled.
	certainRadius, likelyRadius = 1e10, 1e6
	// patience is the number of steps in which the gap or the infeasibility must
	// halve.
	patience = 8
	// A stalled run counts as limited by rounding if its gap is within
	// roundingFactor of the estimated rounding error, or below roundingGap of the
	// objective.
	roundingFactor, roundingGap = 1e4, 1e-6
)

// Solve minimises f, which may differ from the model's in y alone. It counts and
// reports its steps through l.
func (s *Solver) Solve(m *Model, f Objective, goal Goal, l *loop.Loop) Solution {
	s.clearDuals()
	clear(s.phi)
	best := Solution{Objective: math.Inf(1)}
	judge := func(objective float64) bool {
		best.LowerBound = min(best.LowerBound, best.Objective)
		l.Report(math.Ldexp(objective, goal.Exponent), math.Ldexp(min(best.LowerBound, objective), goal.Exponent))
		return best.Theta != nil && goal.Met(best.Objective, best.LowerBound)
	}
	if m.Blind == 0 {
		objective, gap := s.fitFreely(m, f)
		best.LowerBound = max(0, objective-gap)
		if s.feasible(m) {
			copy(s.best, s.theta)
			best.Theta, best.Objective, best.Outcome = s.best, objective, RoundingLimited
			if judge(objective) {
				best.Outcome = Optimal
			}
			return best
		}
	}
	if m.Free() == 0 || !s.start(m, f, l) {
		best.Outcome = Stalled
		return best
	}

	var mark, noise, radius float64
	infeasibility, markedInfeasibility, age := 1.0, 1.0, 0
	for {
		objective, feasible := s.measure(m, f)
		pairing, cost, pairingNoise := s.certify(m)
		noise = pairingNoise + Rounding(objective, s.terms(m, f))
		if feasible && objective < best.Objective {
			copy(s.best, s.theta)
			best.Theta, best.Objective = s.best, objective
		}
		if bound := objective - pairing - cost - noise; bound > best.LowerBound && (feasible || m.Blind == 0) {
			best.LowerBound = bound
			s.keepDuals()
		}
		if judge(objective) {
			best.Outcome = Optimal
			return best
		}
		if best.Theta == nil {
			if r := s.refutation(m); r > max(radius, likelyRadius) {
				radius = r
				s.keepDuals()
				best.LowerBound = math.MaxFloat64 // so that no bound's Z replaces the proof
			}
		}
		gap := math.Abs(pairing) + cost
		if age++; l.Iterations == 0 || gap < mark/2 || !feasible && infeasibility < markedInfeasibility/2 {
			mark, markedInfeasibility, age = gap, infeasibility, 0
		}
		if radius >= certainRadius || age > patience || best.Theta != nil && (gap <= noise/4 || age > 1 && gap <= 10*noise) {
			break
		}
		if !l.Next() {
			best.Outcome = CutShort
			return best
		}
		alpha := s.iterate(m, noise, l)
		if alpha == 0 {
			break
		}
		infeasibility *= 1 - alpha
	}
	switch {
	case l.Cancelled():
		best.Outcome = CutShort
	case best.Theta == nil && radius > 0:
		best.Outcome = Infeasible
	case best.Theta != nil && best.Objective-best.LowerBound <= max(roundingFactor*noise, roundingGap*max(best.Objective, goal.Floor)):
		best.Outcome = RoundingLimited
	default:
		best.Outcome = Stalled
	}
	return best
}

// fitFreely minimises f under the equalities alone, by Newton steps on the true
// residual. It returns f, and a bound on how far that is above the minimum.
func (s *Solver) fitFreely(m *Model, f Objective) (objective, gap float64) {
	for previous := math.Inf(1); ; previous = gap {
		m.set.point(s.theta, s.phi)
		objective = f.Evaluate(s.theta, s.gradient)
		m.set.restrict(s.step, s.gradient)
		gap = m.inflation * m.root.forward(s.step)
		if terms := s.terms(m, f); gap <= blur(terms) || !(gap < previous/4) {
			return objective, gap + Rounding(objective, terms)
		}
		m.root.backward(s.step)
		axpy(-1, s.step, s.phi)
	}
}

// start sets the first iterate: S = F(θ) + shift·I and Z = shift²·S⁻¹, which is
// on the central path but for the residuals. θ is the free fit if the data fix
// that well, and otherwise minimises f(θ) + Σ ‖Fⱼ(θ) − Fⱼ₀‖².
func (s *Solver) start(m *Model, f Objective, l *loop.Loop) bool {
	s.reflecting, s.raise = false, 0
	shift := 0.0
	if m.least < 1e-4 {
		for j := range s.cones {
			clear(dense.Flat(&s.cones[j].r))
			dense.AddIdentity(&s.cones[j].r, 1)
		}
		if !s.factorize(m, l) {
			return false
		}
		clear(s.phi)
		f.Evaluate(m.set.origin, s.gradient)
		clear(s.full)
		for j := range s.cones {
			m.Blocks[j].linear(&s.cones[j].u, m.set.origin)
			m.Blocks[j].adjoint(s.gradient, &s.cones[j].u)
		}
		m.set.restrict(s.step, s.gradient)
		s.newton.solve(s.step)
		axpy(-1, s.step, s.phi)
		m.set.point(s.theta, s.phi)
		s.feasible(m)
		shift = m.size / 10
	}
	for j := range s.cones {
		c := &s.cones[j]
		if s.eig.Factorize(&c.f) != nil {
			return false
		}
		values := s.eig.Values()
		copy(c.lambda, values)
		mat.Transpose(&c.r, s.eig.Vectors())
		shift = max(shift, -1.5*values[0], cancelled*values[len(values)-1])
	}
	for j := range s.cones {
		s.cones[j].centre(shift, shift*shift)
	}
	return true
}
