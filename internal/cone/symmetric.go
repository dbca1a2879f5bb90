// Package cone holds what differs between the two Procrustes problems: the
// weights of the reduced problem, and the way back from its solution to A.
package cone

import (
	"context"
	"math"

	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// Symmetric is the symmetric PSD cone. With H = G·diag(D)·Gᵀ from the reduced
// problem and Z = PGᵀ, the answer of least rank and norm is A = FFᵀ for
//
//	F = UG·D^½ + P·D^(−½).
type Symmetric struct {
	p       mat.Dense
	norms   columnNorms
	lifts   lifts
	builder builder
}

// Skew implements engine.Cone.
func (*Symmetric) Skew() bool { return false }

// Plan implements engine.Cone.
func (c *Symmetric) Plan(p *space.Plan, n, k int, _ bool) {
	p.Dense(n, k, &c.p, &c.builder.factor)
	p.Dense(n, n, &c.builder.a)
	p.Floats(k, 1, &c.builder.inverse, &c.lifts.d)
	c.norms.plan(p, k)
}

// Weigh uses Wᵢⱼ = (σᵢ²+σⱼ²)/2 and Cᵢⱼ = (B̃ᵢⱼσⱼ + B̃ⱼᵢσᵢ)/(σᵢ²+σⱼ²). The constant
// is ‖CΣ−B̃‖².
func (*Symmetric) Weigh(p *reduction.Problem, dst *splitting.Problem) (constant, size float64) {
	stride, core := p.Core.Raw()
	for i, si := range p.Sigma {
		w, c := dst.Row(i)
		for j, sj := range p.Sigma[:i+1] {
			bij, bji, squares := core[i*stride+j], core[j*stride+i], si*si+sj*sj
			target, skew := (bij*sj+bji*si)/squares, bij*si-bji*sj
			w[j], c[j] = squares/(2*si*sj), target*p.Root[i]*p.Root[j]
			size += 2 * target * target
			if j < i {
				constant += skew * skew / squares
			} else {
				size -= target * target
			}
		}
	}
	return constant, math.Sqrt(size)
}

// Recover implements engine.Cone. Where the infimum is not attained, it lifts
// the zeros of D.
func (c *Symmetric) Recover(ctx context.Context, p *engine.Problem, s *engine.Solution, meter *engine.Meter, w *engine.Workspace) (engine.Candidate, error) {
	build := func(first int, d []float64) engine.Candidate {
		return c.builder.build(p, s, &c.p, first, d, meter, w)
	}
	if p.R == p.N || p.R == 0 {
		candidate := build(s.Nulls, s.D)
		candidate.Attained = true
		return candidate, nil
	}
	s.Coordinates(&c.p, &p.Z, &w.Square, &w.Mul)
	c.norms.measure(s, p.Sigma, &c.p)
	found := c.norms.attainment(p, s)
	if !found.sure && !s.Final {
		return engine.Candidate{}, nil
	}

	var candidate engine.Candidate
	lifted := func(rise float64) (miss float64) {
		candidate = build(0, c.lifts.withRise(s, &c.norms, rise))
		candidate.Altered = true
		return candidate.Objective - s.Objective
	}
	ctx = p.Interruptible(ctx)
	var slack float64
	if found.attained {
		candidate = build(s.Nulls, s.D)
		miss := math.Abs(candidate.Objective - s.Objective)
		fair := p.Options.Tol*p.Reference(s.Objective) + p.BackwardError*(p.BackwardError+2*math.Sqrt(s.Objective))
		// If D is so near singular that rounding spoils A, a lift may do better.
		if miss > fair && !searchLift(ctx, lifted, fair, miss) {
			candidate = build(s.Nulls, s.D)
			candidate.Altered = true // by more than the backward error explains
		}
	} else {
		slack = c.lifts.slack(p, s, &c.norms)
		searchLift(ctx, lifted, liftRoom(p, s, slack), math.Inf(1))
	}
	candidate.Attained, candidate.Slack, candidate.Dropped = found.attained, slack, found.dropped
	return candidate, nil
}

// builder forms A = FFᵀ.
type builder struct {
	a, factor mat.Dense
	inverse   []float64
}

// build returns the A of the columns from first on, with d in place of D. It
// reads coordinates, which is P, only if X is rank deficient.
func (b *builder) build(p *engine.Problem, s *engine.Solution, coordinates *mat.Dense, first int, d []float64, meter *engine.Meter, w *engine.Workspace) engine.Candidate {
	rank, mul := p.R-first, &w.Mul
	s.Columns(&w.Square, first, d)
	b.factor.Reset(p.N, rank)
	mul.Mul(&b.factor, 1, &p.U, mat.Plain, &w.Square, mat.Plain, 0)
	if p.R < p.N && rank > 0 {
		space.Resize(rank, &b.inverse)
		for j, v := range d[first:] {
			if b.inverse[j] = 0; v > 0 {
				b.inverse[j] = 1 / math.Sqrt(v)
			}
		}
		for i := range p.N {
			out := b.factor.Row(i)
			for j, v := range coordinates.Row(i)[first:] {
				out[j] += v * b.inverse[j]
			}
		}
	}
	b.a.Reset(p.N, p.N)
	mul.Gram(&b.a, 1, &b.factor, mat.Plain, 0)
	return engine.Candidate{A: &b.a, Factor: &b.factor, Rank: rank, Measurement: meter.Measure(p, &b.a, s.Objective, w)}
}
