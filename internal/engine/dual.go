package engine

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// duals takes a multiplier to the caller's coordinates.
type duals struct {
	eig                eig.Sym
	root, factor, dual mat.Dense
}

func (d *duals) plan(p *space.Plan, n, k int) {
	p.Dense(k, k, &d.root)
	p.Dense(n, k, &d.factor)
	p.Dense(n, n, &d.dual)
	if p.Add(eig.Memory(k)) {
		d.eig.Reserve(k)
	}
}

// outer returns UΣ^½·lambda·Σ^½Uᵀ in the caller's units. It is built from a factor,
// so that it is PSD to its own rounding: lambda is so only to that of Y.
func (d *duals) outer(p *Problem, lambda *mat.Dense, mul *mat.Multiplier) (*mat.Dense, error) {
	if d.dual.Reset(p.N, p.N); p.R == 0 {
		return &d.dual, nil
	}
	d.eig.Threads = mul.Threads
	if err := d.eig.Factorize(lambda); err != nil {
		return nil, err
	}
	rank := rootFactor(&d.root, &d.eig, 0)
	for i, root := range p.Root {
		asm.Scale(root, d.root.Row(i))
	}
	d.factor.Reset(p.N, rank)
	mul.Mul(&d.factor, 1, &p.U, mat.Plain, &d.root, mat.Plain, 0)
	mul.Gram(&d.dual, 1, &d.factor, mat.Plain, 0)
	if p.Input.Complex {
		averageBlocks(&d.dual)
	}
	return &d.dual, rescale("dual", &d.dual, p.Units.Gradient())
}
