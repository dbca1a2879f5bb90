package cone

import (
	"context"
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// Nonsymmetric is the cone A+Aᵀ ⪰ 0. With H from the reduced problem, the answer is
//
//	A = U(H+S)Uᵀ + ZUᵀ − UZᵀ
//
// for the best skew S. The last term, which AX does not see, cancels Z in the
// symmetric part. That is why the minimum is always attained.
type Nonsymmetric struct {
	core     mat.Dense // H+S
	image, a mat.Dense // AU, and A
	minNorm  minNorm
}

// Skew implements engine.Cone.
func (*Nonsymmetric) Skew() bool { return true }

// Plan implements engine.Cone.
func (c *Nonsymmetric) Plan(p *space.Plan, n, k int, minNorm bool) {
	p.Dense(k, k, &c.core)
	p.Dense(n, n, &c.a)
	p.Dense(n, k, &c.image)
	if minNorm {
		c.minNorm.plan(p, n, k)
	}
}

// Weigh uses Wᵢⱼ = 2σᵢ²σⱼ²/(σᵢ²+σⱼ²) and C = sym(B̃Σ⁻¹).
func (*Nonsymmetric) Weigh(p *reduction.Problem, dst *splitting.Problem) (constant, size float64) {
	stride, core := p.Core.Raw()
	for i, si := range p.Sigma {
		w, c := dst.Row(i)
		for j, sj := range p.Sigma[:i+1] {
			aij, aji := core[i*stride+j]/sj, core[j*stride+i]/si
			w[j], c[j] = 2*si*sj/(si*si+sj*sj), (aij+aji)/2*p.Root[i]*p.Root[j]
			size += aij * aij
			if j < i {
				size += aji * aji
			}
		}
	}
	return 0, math.Sqrt(size)
}

// Recover implements engine.Cone.
func (c *Nonsymmetric) Recover(ctx context.Context, p *engine.Problem, s *engine.Solution, meter *engine.Meter, w *engine.Workspace) (engine.Candidate, error) {
	candidate := engine.Candidate{A: &c.a, Rank: p.R - s.Nulls, Attained: true}
	factor, mul := &w.Square, &w.Mul
	s.Columns(factor, s.Nulls, s.D)
	c.core.Reset(p.R, p.R)
	mul.Gram(&c.core, 1, factor, mat.Plain, 0)
	addSkew(&c.core, p.Problem)

	c.image.Reset(p.N, p.R)
	c.a.Reset(p.N, p.N)
	mul.Mul(&c.image, 1, &p.U, mat.Plain, &c.core, mat.Plain, 0)
	if p.R < p.N {
		dense.Add(&c.image, 1, &p.Z)
		mul.Mul(&c.a, -1, &p.U, mat.Plain, &p.Z, mat.Transposed, 0)
	}
	mul.Mul(&c.a, 1, &c.image, mat.Plain, &p.U, mat.Transposed, 1)
	if p.Options.MinNorm && p.R < p.N && candidate.Rank > 0 {
		switch err := c.minNorm.correct(ctx, &c.a, p.Problem, factor, mul); {
		case err == ctx.Err():
			candidate.Unfinished = err
		case err != nil:
			return candidate, err
		}
	}
	candidate.Measurement = meter.Measure(p, &c.a, s.Objective, w)
	return candidate, nil
}

// addSkew adds Sᵢⱼ = (Rᵢⱼ−Rⱼᵢ)/(σᵢ²+σⱼ²), with R = (B̃−HΣ)Σ, to H. The sums are formed
// directly: where σⱼ ≫ σᵢ, Hᵢⱼ and Sᵢⱼ all but cancel.
func addSkew(core *mat.Dense, p *reduction.Problem) {
	for i, si := range p.Sigma {
		for j, sj := range p.Sigma[:i] {
			h, pull := core.At(i, j), p.Core.At(i, j)*sj-p.Core.At(j, i)*si
			core.Set(i, j, (2*h*si*si+pull)/(si*si+sj*sj))
			core.Set(j, i, (2*h*sj*sj-pull)/(si*si+sj*sj))
		}
	}
}
