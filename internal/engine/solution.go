package engine

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// Solution is the answer to the reduced problem, in factors: H = G·diag(D)·Gᵀ
// for G = diag(Scale)⁻¹·Q. Raising Dᵢ by δ costs 2·Lambdaᵢ·δ to first order.
// Later stages only read it.
type Solution struct {
	// Q is orthogonal, unless it is the Cholesky factor of a closed form.
	Q                *mat.Dense
	Scale, D, Lambda []float64
	// Nulls is the number of zeros in D. They come first.
	Nulls int
	// Objective is that of H, and Bound the best bound on the infimum.
	Objective, Bound float64
	// Gap bounds ‖(H − H*)Σ‖², for the exact H*.
	Gap float64
	// Final says that no more accurate solution can be had.
	Final bool

	triangular bool
}

func (s *Solution) plan(p *space.Plan, k int) { p.Floats(k, 1, &s.Scale, &s.D, &s.Lambda) }

func (s *Solution) reset(p *Problem, q *mat.Dense) {
	*s = Solution{Q: q, Scale: s.Scale, D: s.D, Lambda: s.Lambda}
	space.Resize(p.R, &s.Scale, &s.D, &s.Lambda)
	copy(s.Scale, p.Root)
	clear(s.Lambda)
}

// take makes s the splitting's iterate, whose certificate is cert.
func (s *Solution) take(p *Problem, split *splitting.Splitter, cert splitting.Certificate, bound float64) (*Solution, error) {
	q, d, scale, err := split.Eigen()
	if err != nil {
		return nil, err
	}
	s.reset(p, q)
	s.Objective, s.Bound, s.Gap = p.Constant+cert.Objective, bound, cert.SafeGap()
	smallest := 1.0
	for i, v := range scale {
		s.Scale[i] *= v
		smallest = min(smallest, v*v)
	}
	// An eigenvalue this small is the rounding of M, or of the data.
	zero := 4 * float.Epsilon * max(math.Sqrt(asm.Dot(d, d)), smallest*math.Sqrt(p.NormB2))
	for i, v := range d {
		if s.D[i] = v; v <= zero {
			s.D[i], s.Lambda[i] = 0, split.Rho()*max(-v, 0)
			s.Nulls++
		}
	}
	return s, nil
}

// takeFactor makes s the closed form Y = c = LLᵀ.
func (s *Solution) takeFactor(p *Problem, l *mat.Dense) *Solution {
	s.reset(p, l)
	for i := range s.D {
		s.D[i] = 1
	}
	s.Objective, s.Bound, s.Final, s.triangular = p.Constant, p.Constant, true, true
	return s
}

// takeZero makes s the closed form Y = 0, with Λ = −m. It has split find Λ's
// eigenvectors, which the way back needs, and raises the proof.
func (s *Solution) takeZero(p *Problem, split *splitting.Splitter, m *mat.Dense, f *proof) (*Solution, error) {
	var cert splitting.Certificate
	for i := range p.R {
		w, c := p.Weighted.Row(i)
		for j, v := range c {
			cert.Objective += 2 * w[j] * v * v
		}
		cert.Objective -= w[i] * c[i] * c[i]
	}
	if err := split.StartAt(m, nil, 1); err != nil {
		return nil, err
	}
	if f.raise(p, p.Constant+cert.Objective) {
		split.Dual(&f.multiplier)
	}
	if _, err := s.take(p, split, cert, f.bound); err != nil {
		return nil, err
	}
	clear(s.D)
	s.Nulls, s.Final = p.R, true
	return s, nil
}

// Columns makes dst the columns of G from first on, each multiplied by the root
// of its entry of d.
func (s *Solution) Columns(dst *mat.Dense, first int, d []float64) {
	r := len(s.D)
	if dst.Reset(r, r-first); first == r {
		return
	}
	roots := dst.Row(r - 1) // which the last row needs for the last time
	for j, v := range d[first:] {
		roots[j] = math.Sqrt(v)
	}
	for i, scale := range s.Scale {
		out, inverse := dst.Row(i), 1/scale
		for j, q := range s.Q.Row(i)[first:] {
			out[j] = q * inverse * roots[j]
		}
	}
}

// Coordinates makes dst = z·G⁻ᵀ, so that z = dst·Gᵀ. It overwrites scratch, with
// a matrix of the order of H.
func (s *Solution) Coordinates(dst, z, scratch *mat.Dense, mul *mat.Multiplier) {
	n, r := z.Dims()
	dst.Reset(n, r)
	if !s.triangular {
		dense.Assign(scratch, s.Q)
		for i, scale := range s.Scale {
			asm.Scale(scale, scratch.Row(i))
		}
		mul.Mul(dst, 1, z, mat.Plain, scratch, mat.Plain, 0)
		return
	}
	for i := range n {
		out := dst.Row(i)
		for j, v := range z.Row(i) {
			l := s.Q.Row(j)
			out[j] = (v*s.Scale[j] - asm.Dot(l[:j], out[:j])) / l[j]
		}
	}
}
