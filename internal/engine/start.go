package engine

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// start is a starting point that the caller or the last solve gave. Its matrices
// are n×n, in the caller's basis. The zero value is no start.
type start struct {
	a *mat.Dense
	// dual is the multiplier that goes with a and rho, or nil. Multiplying it
	// by 2^dualExponent takes it to the caller's units.
	dual         *mat.Dense
	dualExponent int
	rho          float64
	warm         bool // it comes from the last solve
}

// starts copies starting points, before a solve overwrites what they come from.
type starts struct{ a, dual, half mat.Dense }

func (s *starts) plan(p *space.Plan, n int) { p.Dense(n, n, &s.a, &s.dual, &s.half) }

func (s *starts) fromMatrix(a *mat.Dense) start {
	dense.Assign(&s.a, a)
	return start{a: &s.a}
}

// fromLast returns the answer to the problem p, with the multiplier if split found it.
func (s *starts) fromLast(last *procrustes.Result, p *reduction.Problem, split *splitting.Splitter, mul *mat.Multiplier) start {
	from := s.fromMatrix(last.A)
	if from.warm = true; last.Method != procrustes.ADMM {
		return from
	}
	split.Dual(&s.dual)
	dense.Congruence(&s.dual, p.Root, false)
	s.half.Reset(p.N, p.R)
	mul.Mul(&s.half, 1, &p.U, mat.Plain, &s.dual, mat.Plain, 0)
	dense.Resize(&s.dual, p.N, p.N)
	mul.Mul(&s.dual, 1, &s.half, mat.Plain, &p.U, mat.Transposed, 0)
	from.dual, from.dualExponent, from.rho = &s.dual, p.Units.Gradient(), split.Rho()
	return from
}

// maxInner bounds a matrix in the inner units, so that its objective is finite.
const maxInner = 1e100

// inUnits brings the matrices of s to the inner units of d, less the floor, in place.
func (s start) inUnits(d *reduction.Data) (start, error) {
	if s.a == nil {
		return s, nil
	}
	dense.Ldexp(s.a, -d.Units.A())
	squares := dense.Squares(s.a)
	if s.dual != nil {
		dense.Ldexp(s.dual, s.dualExponent-d.Units.Gradient())
		s.dualExponent, squares = d.Units.Gradient(), squares+dense.Squares(s.dual)
	}
	switch {
	case squares <= maxInner*maxInner:
		dense.AddIdentity(s.a, -d.Floor)
		return s, nil
	case s.warm:
		return start{}, nil
	}
	return s, fault.New("Start is over 1e100 times larger than B/X", procrustes.ErrOption)
}

// pair holds a Y and a Λ of the weighted problem.
type pair struct{ y, lambda, half mat.Dense }

func (r *pair) plan(p *space.Plan, k int) { p.Dense(k, k, &r.y, &r.lambda) }

// fromStart returns Y = Σ^½·sym(UᵀAU)·Σ^½ for a start, and its Λ or nil.
func (r *pair) fromStart(p *Problem, from start, mul *mat.Multiplier) (y, lambda *mat.Dense) {
	rotate(&r.y, from.a, &p.U, &r.half, mul)
	dense.Symmetrize(&r.y)
	dense.Congruence(&r.y, p.Root, false)
	if from.dual == nil {
		return &r.y, nil
	}
	rotate(&r.lambda, from.dual, &p.U, &r.half, mul)
	dense.Congruence(&r.lambda, p.Root, true)
	return &r.y, &r.lambda
}

// fromIterate returns Y = D·sym(a)·D and Λ = D⁻¹·multiplier·D⁻¹.
func (r *pair) fromIterate(a, multiplier *mat.Dense, d []float64) (y, lambda *mat.Dense) {
	dense.Assign(&r.y, a)
	dense.Symmetrize(&r.y)
	dense.Congruence(&r.y, d, false)
	dense.Assign(&r.lambda, multiplier)
	dense.Congruence(&r.lambda, d, true)
	return &r.y, &r.lambda
}

// rotate makes dst = basisᵀ·m·basis. It overwrites scratch.
func rotate(dst, m, basis, scratch *mat.Dense, mul *mat.Multiplier) {
	n, k := basis.Dims()
	dst.Reset(k, k)
	scratch.Reset(n, k)
	mul.Mul(scratch, 1, m, mat.Plain, basis, mat.Plain, 0)
	mul.Mul(dst, 1, basis, mat.Transposed, scratch, mat.Plain, 0)
}
