package lmils

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

const (
	// manyParameters is the count from which it pays to try the free fit without H.
	manyParameters = 1000
	// freeFitRounds and freeFitSteps bound its restarts, and the steps after each.
	freeFitRounds, freeFitSteps = 4, 1000
)

// freeFit minimises the objective without the inequalities, by conjugate
// gradients, in memory that grows only like n². If that A is feasible, it is the
// answer. Each parameter must have entries of its own, and the only equality can
// be a trace, c·θ = const.
//
// The proof is a diagonal matrix L ⪯ H: with g half the gradient, no θ is better
// by more than the least Σ (gₖ − νcₖ)²/Lₖ over ν.
type freeFit struct {
	theta, gradient, c          []float64
	diagonal, lower             []float64 // of H, and L
	residual, step, trial, bent []float64
	roots                       []float64
	eig                         eig.Sym
}

// mayFitFreely reports whether t suits a freeFit.
func (t *task) mayFitFreely() bool {
	return !t.scalar() && t.basis.len() == 0 && !t.nullVectors.given()
}

func (s *freeFit) vectors() [9]*[]float64 {
	return [...]*[]float64{&s.theta, &s.gradient, &s.c, &s.diagonal, &s.lower, &s.residual, &s.step, &s.trial, &s.bent}
}

func (s *freeFit) plan(p *space.Plan, d demand) {
	vectors := s.vectors()
	p.Floats(d.parameters, 1, vectors[:]...)
	p.Floats(d.order, 1, &s.roots)
	if p.Add(eig.Memory(d.order)) {
		s.eig.Reserve(d.order)
	}
}

// spectrum returns the eigenvalues of the symmetric m on a unit diagonal, or nil
// if m is far from PSD. It spoils m.
func (s *freeFit) spectrum(m *mat.Dense) []float64 {
	n, _ := m.Dims()
	space.Resize(n, &s.roots)
	for i := range s.roots {
		s.roots[i] = math.Sqrt(max(m.At(i, i), 1/(farthest*farthest)))
	}
	if dense.Congruence(m, s.roots, true); s.eig.FactorizeValues(m) != nil {
		return nil
	}
	return s.eig.Values()
}

// least returns a λ ≥ 0 with G ⪰ λ·diag(G), for a Gram matrix. It spoils g.
func (s *freeFit) least(g *mat.Dense) float64 {
	values := s.spectrum(g)
	if len(values) == 0 {
		return 0
	}
	return max(0, values[0]-4*float64(len(values))*float.Epsilon*values[len(values)-1])
}

// bound finds H's diagonal and L, and reports whether L is positive. Row i of A
// meets G = XXᵀ only in the columns where that row is free, and that part of G can
// be definite even with fewer measurements than rows.
func (s *freeFit) bound(o *objective) bool {
	clear(s.diagonal)
	clear(s.lower)
	order, _ := o.a.Dims()
	gram, whole := &o.slope, -1.0
	rows, _ := o.x.Dims()
	if clear(dense.Flat(gram)); rows > 0 {
		o.mul.Gram(gram, 1, &o.x, mat.Plain, 0)
	}
	for i := range order {
		list, least := o.data.row(i), 0.0
		switch size := float64(len(list)); {
		case rows == 0 || size == 0:
		case size*size*size <= float64(order)*float64(order):
			part := o.a.View(0, 0, len(list), len(list))
			for r, first := range list {
				for c, second := range list {
					part.Set(r, c, gram.At(int(o.entries[first].J), int(o.entries[second].J)))
				}
			}
			least = s.least(&part)
		case whole < 0:
			mat.Copy(&o.a, gram)
			whole = s.least(&o.a)
			fallthrough
		default:
			least = whole
		}
		for _, at := range list {
			e := o.entries[at]
			product, pull := o.gain[i]*o.gain[i]*gram.At(int(e.J), int(e.J)), o.pull(i, int(e.J))
			s.diagonal[e.K] += product + pull
			s.lower[e.K] += least*product + pull
		}
	}
	for _, v := range s.lower {
		if !(v > 0) {
			return false
		}
	}
	return true
}

// project subtracts from g the multiple of c that makes Σ gₖ²/metricₖ least, and
// returns that sum.
func (s *freeFit) project(g, metric []float64) (squares float64) {
	along, norm := 0.0, 0.0
	for k, c := range s.c {
		along, norm = along+c*g[k]/metric[k], norm+c*c/metric[k]
	}
	if norm > 0 {
		asm.Axpy(-along/norm, s.c, g)
	}
	for k, v := range g {
		squares += v * v / metric[k]
	}
	return squares
}

// meetTrace sets c, and moves θ to the trace. It reports whether it can.
func (s *freeFit) meetTrace(o *objective, t *task) bool {
	if clear(s.c); t.trace == 0 {
		return true
	}
	rest, norm := math.Ldexp(t.trace, -o.units.a), 0.0
	for i := range t.n {
		rest -= o.constant.At(i, i)
	}
	for _, e := range o.entries {
		if e.I == e.J && int(e.I) < t.n {
			s.c[e.K]++
		}
	}
	for k, c := range s.c {
		rest, norm = rest-c*s.theta[k], norm+c*c/s.diagonal[k]
	}
	for k, c := range s.c {
		s.theta[k] += rest / norm * c / s.diagonal[k]
	}
	return norm > 0
}

// descend takes conjugate-gradient steps from θ, whose gradient is known, until
// the squared residual is below enough.
func (s *freeFit) descend(f *fitter, enough float64) {
	o := &f.objective
	copy(s.residual, s.gradient)
	clear(s.step)
	size, previous := 1+largest(s.theta), math.Inf(1)
	for range freeFitSteps {
		squares := s.project(s.residual, s.diagonal)
		if !(squares > enough) || f.loop.Cancelled() {
			return
		}
		for k, r := range s.residual {
			s.step[k] = squares/previous*s.step[k] - r/s.diagonal[k]
		}
		// H·step is a difference of gradients, which is accurate for a long step.
		length := size / largest(s.step)
		copy(s.trial, s.theta)
		asm.Axpy(length, s.step, s.trial)
		o.Evaluate(s.trial, s.bent)
		asm.Axpy(-1, s.gradient, s.bent)
		alpha := squares / asm.Dot(s.step, s.bent)
		asm.Axpy(alpha*length, s.step, s.theta)
		asm.Axpy(alpha, s.bent, s.residual)
		asm.Axpy(alpha, s.bent, s.gradient)
		previous = squares
	}
}

// rank returns that of o.a, or −1 if it breaks an inequality.
func (s *freeFit) rank(o *objective, t *task) (rank int) {
	const zero = 5e-14 // half of what a result promises
	for j, q := range t.inequalities(make([]inequality, 0, maxInequalities)) {
		q.value(&o.slope, &o.a, o.units.a)
		values := s.spectrum(&o.slope)
		// A floor promises a Cholesky factorisation, so it gets no slack.
		if len(values) == 0 || values[0] < -zero || t.floor > 0 && values[0] < zero {
			return -1
		}
		for _, v := range values {
			if j == 0 && v > zero {
				rank++
			}
		}
	}
	return rank
}

// fitFreely tries the free fit, and reports whether it is the answer.
func (f *fitter) fitFreely() (found bool, err error) {
	t, o, s := &f.task, &f.objective, &f.freeFit
	vectors := s.vectors()
	space.Resize(o.parameters, vectors[:]...)
	clear(s.theta)
	s.eig.Threads = f.options.Threads
	if !s.bound(o) {
		return false, nil
	}
	for round := 0; round <= freeFitRounds && s.meetTrace(o, t); round++ {
		value, terms := o.Evaluate(s.theta, s.gradient), o.Size()
		for k, v := range s.theta {
			terms += v * v * s.diagonal[k]
		}
		copy(s.residual, s.gradient)
		gap, noise := s.project(s.residual, s.lower), lmi.Rounding(value, terms)
		if gap = min(gap, value); gap <= noise {
			rank := s.rank(o, t)
			if rank < 0 {
				break
			}
			f.finishDirectly(value, max(0, value-gap-noise), rank)
			if f.options.Dual {
				f.out.dual.reset(t.n, t.n, t.complex)
			}
			err = f.setAnswer(&o.a)
			return err == nil, err
		}
		if round < freeFitRounds {
			s.descend(f, lmi.Rounding(0, terms))
		}
	}
	if f.loop.Cancelled() {
		return false, cutShort(&f.loop)
	}
	return false, nil
}
