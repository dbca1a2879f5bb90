package splitting

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Start takes M = diag(c) as the iterate, which needs no eigendecomposition.
// The problem must have no Scale.
func (s *Splitter) Start() {
	s.begin(0, coldLinearSteps)
	clear(s.m)
	clear(s.y)
	for i := range s.n {
		d := row(s.problem.c, i)[i]
		row(s.m, i)[i], row(s.y, i)[i] = d, max(d, 0)
	}
}

// StartAt takes M = y − lambda/ρ as the iterate, at the cost of one
// eigendecomposition. It reads the lower triangles. A nil lambda is zero, and
// rho = 0 means the default.
func (s *Splitter) StartAt(y, lambda *mat.Dense, rho float64) error {
	s.begin(rho, warmLinearSteps)
	for i := range s.n {
		m := row(s.m, i)
		for j, v := range y.Row(i)[:len(m)] {
			f := s.metric.scale[i] * s.metric.scale[j]
			if m[j] = v * f; lambda != nil {
				m[j] -= lambda.At(i, j) / (f * s.metric.rho)
			}
		}
	}
	return s.project()
}

// StartNear is StartAt for the solution y of a nearby problem. The weights must
// be finite, and the problem have no Scale.
//
// It has to estimate Λ. The gradient at y is exact at the solution,
// but where a weight is large it magnifies the error in y. There it gives way to
// lambda, the nearby problem's multiplier. If that is nil, it is limited to what
// a PSD matrix with the same diagonal could hold.
func (s *Splitter) StartNear(y, lambda *mat.Dense, rho float64) error {
	s.begin(rho, warmLinearSteps)
	rho = s.metric.rho
	space.Resize(s.n, &s.roots)
	root := s.roots
	for i := range s.n {
		w, c := s.problem.Row(i)
		m, yi := row(s.m, i), y.Row(i)
		root[i] = math.Sqrt(max(w[i]*(yi[i]-c[i]), 0))
		for j := range m {
			estimate := w[j] * (yi[j] - c[j])
			if lambda == nil {
				limit := root[i] * root[j]
				estimate = max(-limit, min(limit, estimate))
			} else if trust := rho / w[j]; trust < 1 {
				estimate = trust*estimate + (1-trust)*lambda.At(i, j)
			}
			m[j] = yi[j] - estimate/rho
		}
	}
	return s.project()
}

// firstSteps leaves the diagonal start by plain steps, in which an estimate stands
// in for the projection. Two of those save about one eigendecomposition, and a
// third nothing more. With weights that are alike, one is enough.
func (s *Splitter) firstSteps() {
	estimates := 2
	if s.n <= 3 { // where the projection has a closed form, and costs no more
		estimates = 0
	} else if s.metric.narrow {
		estimates = 1
	}
	s.residual()
	asm.Axpy(1, s.step, s.m)
	for range estimates {
		s.estimateProjection()
		s.residual()
		asm.Axpy(1, s.step, s.m)
	}
}

// estimateProjection sets Y to about (M + |M|)/2, at the cost of one product. It
// expands |M| = √(M²) about the diagonal of M², which holds most of it. With lᵢ
// the length of row i,
//
//	|M|ᵢⱼ ≈ (M²)ᵢⱼ/(lᵢ+lⱼ),   |M|ᵢᵢ² = lᵢ² − Σ |M|ᵢⱼ² over j ≠ i.
func (s *Splitter) estimateProjection() {
	n, pool := s.n, &s.scratch.Pool
	pool.Begin(0) // the mixer has taken nothing yet
	squared := pool.Floats(n * n)
	s.unpack(s.m)
	s.products.GramProduct(gemm.Packed(n, n, squared, 0), 1, dense.View(&s.scratch.Square).Transposed(), 0)
	space.Resize(n, &s.roots)
	lengths := s.roots
	for i := range lengths {
		lengths[i] = math.Sqrt(squared[i*n+i]) + math.SmallestNonzeroFloat64 // a row may be zero
	}
	for i, li := range lengths {
		m, y, sizes := row(s.m, i), row(s.y, i), squared[i*n:][:i]
		for j, v := range sizes {
			size := v / (li + lengths[j])
			y[j], sizes[j], squared[j*n+i] = (m[j]+size)/2, size, size
		}
	}
	for i := range lengths {
		k, sizes := packedSize(i+1)-1, squared[i*n:][:n]
		whole := sizes[i]
		sizes[i] = 0
		size := math.Abs(s.m[k]) // which |M|ᵢᵢ cannot be below
		if rest := whole - asm.Dot(sizes, sizes); rest > size*size {
			size = math.Sqrt(rest)
		}
		s.y[k] = (s.m[k] + size) / 2
	}
	pool.Begin(0)
}
