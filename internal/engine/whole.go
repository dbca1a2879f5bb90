package engine

import (
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// wholeMatrix holds the basis of the unreduced methods, and their answer.
type wholeMatrix struct {
	basis     mat.Dense // U, completed
	qr        mat.QR
	eig       eig.Sym
	root      mat.Dense
	a, factor mat.Dense
}

func (w *wholeMatrix) plan(p *space.Plan, n int) {
	p.Dense(n, n, &w.basis, &w.root, &w.a, &w.factor)
	if p.Add(mat.QRMemory(n, n) + eig.Memory(n)) {
		w.qr.Reserve(n, n)
		w.eig.Reserve(n)
	}
}

// turnBack returns the iterate in the caller's basis, not yet measured.
func (w *wholeMatrix) turnBack(iterate *mat.Dense, skew bool, mul *mat.Multiplier) (Candidate, error) {
	dense.Assign(&w.a, iterate)
	dense.Symmetrize(&w.a)
	w.eig.Threads = mul.Threads
	if err := w.eig.Factorize(&w.a); err != nil {
		return Candidate{}, err
	}
	n, _ := iterate.Dims()
	c := Candidate{A: &w.a, Rank: rootFactor(&w.root, &w.eig, 4*float.Epsilon*iterate.Norm())}
	if skew {
		w.factor.Reset(n, n)
		mul.Mul(&w.factor, 1, &w.basis, mat.Plain, iterate, mat.Plain, 0)
		mul.Mul(&w.a, 1, &w.factor, mat.Plain, &w.basis, mat.Transposed, 0)
		return c, nil
	}
	w.factor.Reset(n, c.Rank)
	mul.Mul(&w.factor, 1, &w.basis, mat.Plain, &w.root, mat.Plain, 0)
	mul.Gram(&w.a, 1, &w.factor, mat.Plain, 0)
	c.Factor = &w.factor
	return c, nil
}
