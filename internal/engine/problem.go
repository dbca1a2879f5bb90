package engine

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/splitting"
)

// Problem is all that is known before the first iteration, in the inner units.
// Later stages only read it.
type Problem struct {
	*reduction.Problem
	// Options has the defaults filled in.
	Options procrustes.Options
	// Skew says that A may have a skew part.
	Skew bool
	// The objective is Constant plus that of Weighted.
	Weighted splitting.Problem
	Constant float64
	// Size is the norm of AU for the best A that is free of the PSD constraint.
	Size float64
	// BackwardError is the norm of the change in AX−B that rounding causes: the
	// reduced problem is exact for data that differ from X and B by a few units
	// of their last place.
	BackwardError float64
}

// weigh makes p the cone's form of reduced.
func (p *Problem) weigh(cone Cone, reduced *reduction.Problem, o *procrustes.Options) {
	p.Problem, p.Options, p.Skew = reduced, *o, cone.Skew()
	p.Weighted.Reset(p.R)
	constant, size := cone.Weigh(reduced, &p.Weighted)
	p.Constant, p.Size = constant+p.Rest, math.Sqrt(size*size+dense.Squares(&p.Z))
	p.BackwardError = p.backwardError(p.Size)
}

// Reference returns what a gap at this objective is measured against.
func (p *Problem) Reference(objective float64) float64 {
	return max(objective, float.Epsilon*p.NormB2)
}

// GapTarget is where a method stops. It leaves three quarters of Tol for rounding.
func (p *Problem) GapTarget(objective float64) float64 {
	return p.Options.Tol / 4 * p.Reference(objective)
}

// backwardError returns 4ε(‖A‖‖X‖/√n + ‖B‖), for an A of that size above the floor.
func (p *Problem) backwardError(size float64) float64 {
	root := math.Sqrt(float64(p.N))
	return 4 * float.Epsilon * ((size+p.Floor*root)*p.NormX/root + math.Sqrt(p.NormB2))
}

// subspaceError returns how much of a residual the backward error brings within
// reach of A, by turning the row space of X through an angle of about κε.
func (p *Problem) subspaceError(objective float64) float64 {
	if p.R == 0 {
		return 0
	}
	return 2 * float.Epsilon * p.NormX / p.Sigma[p.R-1] * math.Sqrt(objective/float64(p.N))
}

// forwardError estimates how far the backward error can move an optimum of that
// size. Only its part along the residual counts to first order, and it has no
// preferred direction.
func (p *Problem) forwardError(optimum float64) float64 {
	second := p.BackwardError + p.subspaceError(optimum)
	return 2*p.BackwardError*math.Sqrt(optimum/float64(p.N)) + second*second
}

// Unproven returns the part of s's objective that the verdict will not be able to
// show necessary: its gap, and the forward error.
func (p *Problem) Unproven(s *Solution) float64 {
	return s.Objective - s.Bound + p.forwardError(s.Bound)
}

// outerBound takes a bound to the caller's units, where it stays a bound.
func (p *Problem) outerBound(bound, objective float64) float64 {
	return min(p.OuterObjective(max(0, min(bound, objective))), math.MaxFloat64)
}
