package estimate

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// A sensitivity holds XXᵀ = UΣ²Uᵀ with a square U, which is all that the standard
// errors need of X. Σ is cut at the rank and divided by its largest value.
type sensitivity struct {
	work
	u       *mat.Dense
	squares []float64 // σᵢ²/σ₁², with zeros beyond the rank
	largest float64
	rank    int
	parts   int
}

// newSensitivity takes the real form of X.
func newSensitivity(w work, x *mat.Dense, rankTol float64, parts int) (*sensitivity, error) {
	n, cols := x.Dims()
	wide := mat.New(n, max(n, cols))
	left := wide.View(0, 0, n, cols)
	mat.Copy(&left, x)
	thin := svd.Thin{Threads: w.mul.Threads}
	if err := thin.FactorizeContext(w.ctx, wide); err != nil {
		return nil, orStopped(w, err)
	}
	sigma := thin.Values()
	s := &sensitivity{work: w, u: thin.U(), squares: make([]float64, n), largest: sigma[0], rank: rankOf(sigma, rankTol, parts), parts: parts}
	for i, v := range sigma[:s.rank] {
		s.squares[i] = square(v / s.largest)
	}
	return s, nil
}

// errors returns the standard error of each entry of the least-squares A without
// its cone, if output i has the noise noise[i].
func (s *sensitivity) errors(noise []float64, symmetric bool) (*mat.Dense, error) {
	n := len(noise) / s.parts
	unit := slices.Max(noise)
	relative := make([]float64, len(noise))
	for i, v := range noise {
		relative[i] = ratio(v, unit)
	}
	variances := s.freeVariances
	if symmetric {
		variances = s.symmetricVariances
	}
	v, err := variances(relative)
	if err != nil {
		return nil, err
	}
	probed := make([]bool, n)
	for k := range probed {
		probed[k] = inRange(s.u.Row(k)[:s.rank])
	}
	errors := mat.New(n, n)
	for k := range n {
		for l := range n {
			e := math.Inf(1)
			if probed[l] || symmetric && probed[k] {
				e = math.Sqrt(max(v.At(k, l), 0)) * (unit / s.largest)
			}
			errors.Set(k, l, e)
		}
	}
	return errors, nil
}

// freeVariances returns Var Aₖₗ = noiseₖ²·((XXᵀ)⁻¹)ₗₗ.
func (s *sensitivity) freeVariances(noise []float64) (*mat.Dense, error) {
	v := mat.New(len(noise), len(noise))
	for l := range noise {
		var gain float64
		for j, u := range s.u.Row(l)[:s.rank] {
			gain += u * u / s.squares[j]
		}
		for k, e := range noise {
			v.Set(k, l, e*e*gain)
		}
	}
	return v, nil
}

// symmetricVariances follows the noise E through the normal equations
// GA + AG = BXᵀ + XBᵀ, where G = XXᵀ. With 1/(σᵢ²+σⱼ²) = Σₜ cₜᵢcₜⱼ and
// Mₜ = U·diag(cₜ)·Uᵀ, their solution moves by Σₜ Mₜ(EXᵀ + XEᵀ)Mₜ, so
//
//	Var Aₖₗ = Σₜᵤ (PₖₖQₗₗ + PₗₗQₖₖ + 2PₖₗQₖₗ),   P = MₜN²Mᵤ,   Q = MₜGMᵤ,
//
// for N = diag(noise). If N = I, that is Σₜ ((Mₜ)ₖₖ(Mₜ)ₗₗ + (Mₜ)ₖₗ²). Complex noise has
// no preferred phase, which leaves out the last term of either. The few terms take
// O(n³) each, where the sum over i and j would take O(n⁴).
func (s *sensitivity) symmetricVariances(noise []float64) (*mat.Dense, error) {
	n := len(noise)
	v := mat.New(n, n)
	add := func(weight float64, p, q *mat.Dense) {
		diagP, diagQ, cross := diagonal(p), diagonal(q), 2*indicator(s.parts == 1)
		for k := range n {
			row, rowP, rowQ := v.Row(k), p.Row(k), q.Row(k)
			for l := range row {
				row[l] += weight * (diagP[k]*diagQ[l] + diagP[l]*diagQ[k] + cross*rowP[l]*rowQ[l])
			}
		}
	}
	terms := cauchyTerms(s.squares)
	even := slices.Min(noise) == 1
	for t, c := range terms {
		mt := s.function(c)
		if even {
			add(0.5, mt, mt)
		}
		dense.ScaleColumns(mt, noise)
		dense.ScaleColumns(mt, noise)
		mtU := s.product(mt, mat.Plain, s.u, mat.Plain)
		for u := 0; u <= t && !even; u++ {
			if err := s.stopped(); err != nil {
				return nil, err
			}
			left, both := mtU.Clone(), slices.Clone(c)
			dense.ScaleColumns(left, terms[u])
			for i := range both {
				both[i] *= terms[u][i] * s.squares[i]
			}
			// The term (u, t) is the transpose of this one, and is added below.
			add(2-indicator(u == t), s.product(left, mat.Plain, s.u, mat.Transposed), s.function(both))
		}
	}
	dense.Symmetrize(v)
	return v, s.stopped()
}

// function returns U·diag(values)·Uᵀ.
func (s *sensitivity) function(values []float64) *mat.Dense {
	left := s.u.Clone()
	dense.ScaleColumns(left, values)
	return s.product(left, mat.Plain, s.u, mat.Transposed)
}

func diagonal(m *mat.Dense) []float64 {
	n, _ := m.Dims()
	d := make([]float64, n)
	for i := range d {
		d[i] = m.At(i, i)
	}
	return d
}

// cauchyTerms returns vectors cₜ with Σₜ cₜᵢcₜⱼ = 1/(aᵢ+aⱼ), unless both aᵢ and aⱼ are
// zero. They are the pivoted Cholesky factor of that Cauchy matrix. What each step
// leaves is gᵢgⱼ/(aᵢ+aⱼ), so every entry is met to a relative accuracy, and the number
// of terms grows only with the logarithm of the spread of a.
func cauchyTerms(a []float64) (terms [][]float64) {
	const accuracy = 1e-5 // of g; the entries have its square
	g := ones(len(a))
	for {
		pivot := -1
		for i, v := range g {
			if a[i] > 0 && math.Abs(v) > accuracy && (pivot < 0 || math.Abs(v) > math.Abs(g[pivot])) {
				pivot = i
			}
		}
		if pivot < 0 {
			return terms
		}
		c, p := make([]float64, len(a)), a[pivot]
		for i, v := range a {
			c[i] = g[i] * math.Sqrt(2*p) / (v + p)
			g[i] *= (v - p) / (v + p)
		}
		terms = append(terms, c)
	}
}
