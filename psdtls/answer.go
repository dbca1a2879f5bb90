package psdtls

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// answer is X = Y·diag(values)·Yᵀ in the scaled problem, with its figures
// computed from those two factors alone.
type answer struct {
	y             *mat.Dense
	values        []float64
	own           []float64    // each eigenvector's term of E
	lowrank.Level              // of E
	bound         float64      // on E
	balanced      float64      // the squared distance once T has the norm of D, in the units of T
	gradient      float64      // of the measure that was minimised
	misfit        *lowrank.Fit // nil if that was E
	fit           Fit          // in the caller's units
}

// spectral returns the X of pt by its eigenvectors, the left singular vectors
// of YZ.
func (s *solver) spectral(pt *point) (*answer, error) {
	f, err := s.SVD(&pt.z)
	if err != nil {
		return nil, err
	}
	var y mat.Dense
	s.Mul(&y, &pt.y, plain, f.U(), plain)
	if err := s.Err(); err != nil {
		return nil, err
	}
	a := s.withBestScales(&y)
	if err := s.Err(); err != nil {
		return nil, err
	}
	a.gradient = s.relativeGradient(a)
	return a, s.Err()
}

// withBestScales returns the answer with the eigenvectors y. Its eigenvalues are
// ‖Ty‖/‖Dy‖, by the paper's equation (3.1).
func (s *solver) withBestScales(y *mat.Dense) *answer {
	image := &s.scratch[0]
	s.Mul(image, &s.D, plain, y, plain)
	below := lowrank.ColumnSquares(image)
	s.Mul(image, &s.T, plain, y, plain)
	values := lowrank.ColumnSquares(image)
	for j := range values {
		values[j] = math.Sqrt(values[j] / below[j])
	}
	order := lowrank.Ascending(values)
	slices.Reverse(order)
	slices.Sort(values)
	slices.Reverse(values)
	return s.measure(lowrank.Columns(y, order), values)
}

// halves sets p = DYS and q = TYS⁻¹, and returns the diagonals of S and S⁻¹.
func (s *solver) halves(p, q *mat.Dense, a *answer) (root, inverse []float64) {
	root, inverse = make([]float64, len(a.values)), make([]float64, len(a.values))
	for j, v := range a.values {
		root[j] = math.Sqrt(v)
		inverse[j] = 1 / root[j]
	}
	s.Mul(p, &s.D, plain, a.y, plain)
	s.Mul(q, &s.T, plain, a.y, plain)
	dense.ScaleColumns(p, root)
	dense.ScaleColumns(q, inverse)
	return root, inverse
}

// measure returns the answer with these factors, and its figures but the gradient.
func (s *solver) measure(y *mat.Dense, values []float64) *answer {
	a := &answer{y: y, values: values}
	residual, work := &s.scratch[1], &s.scratch[2]
	s.halves(residual, work, a)
	subtract(residual, residual, work)
	a.own = lowrank.ColumnSquares(residual)

	// In the eigenbasis of X, DX − T has a column √λ·residual for each
	// eigenvector, and is −T on the rest.
	s.Mul(work, &s.T, plain, y, plain)
	rest := &s.scratch[0]
	dense.Assign(rest, &s.T)
	a.fit = Fit{Rank: len(values)}
	if len(values) < s.order {
		s.Product.Mul(rest, -1, work, plain, y, transposed, 1)
		norm := rest.Norm()
		a.fit.Distance, a.balanced = math.Ldexp(norm, s.TExp), square(norm)
	}
	a.fit.Residual = a.fit.Distance
	var trace, inverseTrace float64
	for j, v := range values {
		a.Value += a.own[j]
		trace += v
		inverseTrace += 1 / v
		column := math.Sqrt(a.own[j] * v)
		a.balanced += square(column) / (1 + square(v*s.DNorm/s.TNorm))
		a.fit.Residual = math.Hypot(a.fit.Residual, math.Ldexp(column, s.TExp))
		a.fit.Distance = math.Hypot(a.fit.Distance, s.columnDistance(column, v))
	}
	a.fit.Objective = s.unscale(a.Value)
	a.Noise = s.ResidualNoise(math.Sqrt(trace), math.Sqrt(inverseTrace))
	return a
}

// columnDistance returns column/√(1+λ²) in the caller's units, where λ² and
// even the column may overflow.
func (p *problem) columnDistance(column, value float64) float64 {
	lambda := math.Ldexp(value, p.TExp-p.DExp)
	if lambda > 1 {
		return math.Ldexp(column/value/math.Hypot(1, 1/lambda), p.DExp)
	}
	return math.Ldexp(column/math.Hypot(1, lambda), p.TExp)
}

// relativeGradient returns ‖F − Y·sym(YᵀF)‖/(‖D‖‖T‖), where F = ∂E/∂Y.
func (s *solver) relativeGradient(a *answer) float64 {
	var f, inner mat.Dense
	y, residual, work := a.y, &s.scratch[1], &s.scratch[2]
	root, inverse := s.halves(residual, work, a)
	subtract(residual, residual, work)
	s.slope(&f, residual, diagonal(root), diagonal(inverse))
	s.Mul(&inner, y, transposed, &f, plain)
	lowrank.AddTranspose(&inner)
	s.Product.Mul(&f, -0.5, y, plain, &inner, plain, 1)
	return 2 * f.Norm() / (s.DNorm * s.TNorm)
}

// proves reports whether a lower bound gap below E makes a optimal. The gap is a
// squared norm, and that norm has the rounding of the residual. Writing X
// as one matrix moves each eigenvalue λ by about ε·λ₁, and that raises E by
// (ε·λ₁/λ)²·‖Ty‖²/λ, which counts against it.
func (s *solver) proves(a *answer, gap float64) bool {
	image := &s.scratch[0]
	s.Mul(image, &s.T, plain, a.y, plain)
	var stored float64
	for j, size := range lowrank.ColumnSquares(image) {
		stored += square(float.Epsilon*a.values[0]/a.values[j]) * size / a.values[j]
	}
	return square(math.Sqrt(gap)+a.Noise)+stored <= s.allowedGap(s.opts.Tol, a.Value)
}

// judge gives the status of an answer that ended in convergence, with no lower
// bound but zero.
func (s *solver) judge(a *answer) procrustes.Status {
	switch {
	case s.proves(a, a.Value):
		return procrustes.Optimal
	case a.gradient <= s.opts.Tol:
		return procrustes.Stationary
	}
	return procrustes.RoundingLimited
}
