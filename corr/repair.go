package corr

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

// An iterate Y is PSD but misses the fixed entries. Overwriting them would spoil
// that, so they are reached by a congruence SYSᵀ, which cannot. Because ΛY = 0,
// it also widens the gap only by the square of the miss.

const (
	// These bound the work of a congruence, after which the blend takes over.
	maxNewtonSteps = 40
	maxCGSteps     = 200
	maxHalvings    = 10
	// bisections find the blend's share to within 7%.
	bisections = 9
	// minHurriedSteps are taken even after the context has ended, as they save
	// most of what the blend would lose.
	minHurriedSteps = 5
)

// repair moves the iterate y to a feasible matrix near it. It reports whether the congruence
// reached the fixed entries, without which the gap follows the miss itself.
func (s *solver) repair(y *mat.Dense) (reached bool) {
	s.normalize(y)
	reached = true
	var block, rows, moved mat.Dense
	for _, g := range s.groups {
		principal(&block, y, g.index)
		transform, ok := s.congruence(g, &block)
		reached = reached && ok
		rows.Reset(len(g.index), s.n)
		moved.Reset(len(g.index), s.n)
		for a, i := range g.index {
			copy(rows.Row(a), y.Row(i))
		}
		s.mul(&moved, transform, &rows, mat.Plain)
		for a, i := range g.index {
			for b, j := range g.index {
				moved.Set(a, j, block.At(a, b))
			}
			for j, v := range moved.Row(a) {
				setPair(y, i, j, v)
			}
		}
	}
	dense.Symmetrize(y)
	s.pin(y)
	if !s.semidefinite(y) {
		s.blend(y)
	}
	return reached
}

// blend moves the pinned y towards the first feasible matrix until it is PSD,
// by bisection on the logarithm of the share.
func (s *solver) blend(y *mat.Dense) {
	from := &s.squares[0]
	dense.Assign(from, y)
	mix := func(share float64) {
		mat.Copy(y, from)
		asm.Scale(1-share, dense.Flat(y))
		asm.Axpy(share, dense.Flat(&s.first), dense.Flat(y))
		s.pin(y)
	}
	tooLittle, enough := eps, 1.0
	for range bisections {
		share := math.Sqrt(tooLittle * enough)
		if mix(share); s.semidefinite(y) {
			enough = share
		} else {
			tooLittle = share
		}
	}
	mix(enough)
}

// normalize is the congruence for the variables in no group: it scales each one's
// row and column to bring its diagonal entry to the bound.
func (s *solver) normalize(y *mat.Dense) {
	for _, i := range s.single {
		s.factors[i] = 0
		if d := y.At(i, i); d > eps*s.bound {
			s.factors[i] = math.Sqrt(s.bound / d)
		}
	}
	for i, fi := range s.factors {
		row := y.Row(i)
		for j, fj := range s.factors {
			row[j] *= fi * fj
		}
	}
}

// congruence replaces the PSD y by an SySᵀ nearer the fixed entries of g, and
// returns S and whether it has them to rounding. It stays on the face while it
// can, and then leaves it to make up for the rounding in g.null.
func (s *solver) congruence(g *group, y *mat.Dense) (total *mat.Dense, ok bool) {
	size := len(g.index)
	for i := range s.squares {
		s.squares[i].Reset(size, size)
	}
	total = mat.New(size, size)
	dense.AddIdentity(total, 1)
	dense.Symmetrize(y)
	return total, s.newton(g, g.null, y, total) || g.null != nil && s.newton(g, nil, y, total)
}

// newton takes damped steps S = I + E, where E is symmetric, zero off the fixed
// entries, and then deflated by null. It applies each to y and to total, and
// reports whether y came within rounding of the fixed entries.
func (s *solver) newton(g *group, null, y, total *mat.Dense) bool {
	misfit, step, trial, work := &s.squares[0], &s.squares[1], &s.squares[2], &s.squares[3]
	length := g.violation(misfit, y)
	for count := range maxNewtonSteps {
		rounding := psdTol / 4 * magnitude(y)
		if length <= rounding/4 || s.hurried(g, count) {
			break
		}
		s.direction(g, null, step, y, misfit, max(min(0.1, length)*length, rounding/8))
		before := length
		for k := 0; k < maxHalvings && !(length < before); k++ {
			if k > 0 {
				asm.Scale(0.5, dense.Flat(step))
			}
			s.mul(work, step, y, mat.Plain)
			asm.Axpy(1, dense.Flat(y), dense.Flat(work))
			s.mul(trial, work, step, mat.Transposed)
			asm.Axpy(1, dense.Flat(work), dense.Flat(trial))
			dense.Symmetrize(trial)
			length = g.violation(misfit, trial)
		}
		if !(length < before) {
			break
		}
		mat.Copy(y, trial)
		s.mul(work, step, total, mat.Plain)
		asm.Axpy(1, dense.Flat(work), dense.Flat(total))
		if length > 0.99*before || length > before/2 && length <= 2*rounding {
			break
		}
	}
	return g.violation(misfit, y) <= 0.75*psdTol*magnitude(y)
}

// hurried reports whether a loop on a large group should end after count steps,
// because the context has. The blend then does the rest.
func (s *solver) hurried(g *group, count int) bool {
	return count >= minHurriedSteps && len(g.index) > smallBlock && s.loop.Interrupted()
}

// direction solves (Ey + yE) = −misfit on the fixed entries by conjugate
// gradients, to a residual of target, and overwrites misfit. E is deflated, so
// that the step stays on the face. The operator is singular where y has too
// little rank, and a shift of the order of the misfit keeps the step short there.
func (s *solver) direction(g *group, null, e, y, misfit *mat.Dense, target float64) {
	p, image, deflated := &s.squares[2], &s.squares[3], &s.squares[4]
	clear(dense.Flat(e))
	clear(dense.Flat(p))
	previous, shift := math.Inf(1), misfit.MaxAbs()
	for count := range maxCGSteps {
		rr := dense.Inner(misfit, misfit)
		if rr <= target*target || s.hurried(g, count) {
			break
		}
		asm.Scale(rr/previous, dense.Flat(p))
		asm.Axpy(-1, dense.Flat(misfit), dense.Flat(p))
		previous = rr
		mat.Copy(deflated, p)
		s.deflate(deflated, null)
		s.mul(image, deflated, y, mat.Plain)
		dense.Symmetrize(image)
		entries, along := dense.Flat(image), dense.Flat(p)
		for k, fixed := range dense.Flat(&g.mask) {
			entries[k] = 2*fixed*entries[k] + shift*along[k]
		}
		curvature := dense.Inner(p, image)
		if !(curvature > 0) {
			break
		}
		asm.Axpy(rr/curvature, dense.Flat(deflated), dense.Flat(e))
		asm.Axpy(rr/curvature, entries, dense.Flat(misfit))
	}
}
