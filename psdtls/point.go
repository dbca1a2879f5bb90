package psdtls

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// point is a subspace with the best X whose range it is: X = YGYᵀ, where
// G = ZZᵀ solves G(YᵀDᵀDY)G = YᵀTᵀTY, and W = Z⁻ᵀ.
type point struct {
	y, z, w       mat.Dense
	dyz, tyw      mat.Dense // both have the Gram matrix diag(sigma)
	residual      mat.Dense // dyz − tyw
	sigma         []float64
	lowrank.Level // of ‖residual‖²
}

// place completes pt from the orthonormal pt.y. With DY = Q₁R₁, TY = Q₂R₂ and
// R₂R₁ᵀ = UΣVᵀ, the factors are Z = R₂ᵀUΣ^(−½) and W = R₁ᵀVΣ^(−½), which
// need neither an inverse nor a Gram matrix.
func (s *solver) place(pt *point) error {
	s.Mul(&pt.dyz, &s.D, plain, &pt.y, plain)
	s.Mul(&pt.tyw, &s.T, plain, &pt.y, plain)
	r1, r2 := &s.scratch[0], &s.scratch[1]
	if err := s.Triangle(r1, &pt.dyz); err != nil {
		return err
	}
	if err := s.Triangle(r2, &pt.tyw); err != nil {
		return err
	}
	s.Mul(&pt.z, r2, plain, r1, transposed)
	f, err := s.SVD(&pt.z)
	if err != nil {
		return err
	}
	pt.sigma = append(pt.sigma[:0], f.Values()...)
	root := make([]float64, len(pt.sigma))
	for j, v := range pt.sigma {
		// The product cannot resolve anything smaller, and may round it to zero.
		pt.sigma[j] = max(v, float.Epsilon*float.Epsilon*pt.sigma[0])
		root[j] = 1 / math.Sqrt(pt.sigma[j])
	}
	s.Mul(&pt.z, r2, transposed, f.U(), plain)
	s.Mul(&pt.w, r1, transposed, f.V(), plain)
	dense.ScaleColumns(&pt.z, root)
	dense.ScaleColumns(&pt.w, root)
	s.Rotate(&pt.dyz, &pt.z)
	s.Rotate(&pt.tyw, &pt.w)
	subtract(&pt.residual, &pt.dyz, &pt.tyw)
	pt.Value = square(pt.residual.Norm())
	pt.Noise = s.ResidualNoise(pt.z.Norm(), pt.w.Norm())
	if !fault.Finite(pt.Value) {
		return fault.New("D and T are too close to rank deficient for a scale to be found", ErrDeficient)
	}
	return nil
}

// slope sets dst to half the derivative of E with respect to Y, for the residual
// R = DYZ − TYW. That is DᵀRZᵀ − TᵀRWᵀ, which cancels less than the paper's
// AYG + BYG⁻¹ − CY.
func (s *solver) slope(dst, residual, z, w *mat.Dense) {
	part := &s.scratch[0]
	s.Mul(part, residual, plain, z, transposed)
	s.Mul(dst, &s.D, transposed, part, plain)
	s.Mul(part, residual, plain, w, transposed)
	s.Product.Mul(dst, -1, &s.T, transposed, part, plain, 1)
}
