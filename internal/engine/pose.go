package engine

import (
	"cmp"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/gradient"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// poser states the problem for the gradient methods, and finds their start.
type poser struct{ first, scratch mat.Dense }

func (s *poser) plan(p *space.Plan, n, order int) {
	p.Dense(order, order, &s.first)
	p.Dense(n, order, &s.scratch)
}

// pose makes it the problem in basisᵀ·A·basis, and takes its first iterate. The
// basis is U, or for an unreduced method its completion. l may cut a recursive
// start short.
func (s *poser) pose(it *gradient.Iteration, p *Problem, basis *mat.Dense, from start, l *loop.Loop, mul *mat.Multiplier) error {
	n, k := basis.Dims()
	init := cmp.Or(p.Options.Init, defaultInit(p.Options.Method, p.Skew))
	first := &s.first
	first.Reset(k, k)
	it.SetThreads(mul.Threads)
	if init == procrustes.InitRecursive && from.a == nil {
		if err := it.Recursive(first, p.Sigma, &p.Core, p.Skew, l); err != nil {
			return err
		}
	}
	it.Pose(k, p.Sigma, &p.Core, p.Skew)
	if k > p.R {
		below, complement := it.Target.View(p.R, 0, k-p.R, p.R), basis.View(0, p.R, n, k-p.R)
		mul.Mul(&below, 1, &complement, mat.Transposed, &p.Z, mat.Plain, 0)
	}
	switch {
	case from.a != nil:
		rotate(first, from.a, basis, &s.scratch, mul)
	case init == procrustes.InitUnconstrained:
		mat.Copy(first, &it.Target)
	case init == procrustes.InitIdentity:
		dense.AddIdentity(first, bestMultiple(p))
	case init == procrustes.InitDiagonal && unreduced(p.Options.Method):
		bestDiagonal(first, p, basis, &s.scratch, mul)
	case init == procrustes.InitDiagonal:
		it.BestDiagonal(first)
	}
	mat.Copy(&it.A, first)
	return it.Start()
}

// defaultInit returns the start of the method's paper. Oviedo's is random, and
// the diagonal stands in for it.
func defaultInit(m procrustes.Method, skew bool) procrustes.Init {
	switch {
	case m == procrustes.ANFGM:
		return procrustes.InitRecursive
	case m == procrustes.FGM && skew:
		return procrustes.InitIdentity
	}
	return procrustes.InitDiagonal
}

// bestMultiple returns α = max(0, ⟨X,B⟩/‖X‖²), for which αI fits best.
func bestMultiple(p *Problem) float64 {
	var inner float64
	for i, s := range p.Sigma {
		inner += s * p.Core.At(i, i)
	}
	return max(0, inner/asm.Dot(p.Sigma, p.Sigma))
}

// bestDiagonal sets dst to the best matrix that is diagonal in the caller's
// basis, aᵢ = max(0, ⟨Xᵢ,Bᵢ⟩/‖Xᵢ‖²) by rows, written in the n×n basis. It
// overwrites scratch.
func bestDiagonal(dst *mat.Dense, p *Problem, basis, scratch *mat.Dense, mul *mat.Multiplier) {
	least := p.Sigma[p.R-1] * float.Epsilon
	scratch.Reset(p.N, p.N)
	for i := range p.N {
		x := p.X.Row(i)
		if squares := asm.Dot(x, x); squares > least*least {
			asm.Axpy(max(0, asm.Dot(x, p.B.Row(i))/squares), basis.Row(i), scratch.Row(i))
		}
	}
	mul.Mul(dst, 1, basis, mat.Transposed, scratch, mat.Plain, 0)
}

// poseWeighted makes it the weighted problem itself, with y as its first iterate.
func poseWeighted(it *gradient.Iteration, p *Problem, y *mat.Dense) error {
	it.Reset(p.R, false)
	for i := range p.R {
		w, c := p.Weighted.Row(i)
		copy(it.Weight.Row(i), w)
		copy(it.Target.Row(i), c)
	}
	dense.Mirror(&it.Weight)
	dense.Mirror(&it.Target)
	mat.Copy(&it.A, y)
	return it.Start()
}
