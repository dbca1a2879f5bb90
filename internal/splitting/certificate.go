package splitting

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Certificate judges a point Z by a pair Y ⪰ 0, Λ ⪰ 0 with YΛ = 0. Z is Y itself,
// unless Y has to be moved to the fixed entries and within the limit.
//
// A feasible A has ⟨Λ,A⟩ ≥ 0, so its objective is at least the sum over the
// entries of the least w(a−c)² − 2Λa with a in its limits. That bound is summed as
// differences from Z, so that nothing cancels. For Z = Y and no limit, it lies
// Σ (w∘(Y−c) − Λ)²/w below the objective.
type Certificate struct {
	// Objective is that of Z.
	Objective float64
	// Gap is how far the least Lagrangian lies below the Lagrangian at Z.
	Gap float64
	// Overlap is 2⟨Λ,Z⟩. The bound is Objective − Overlap − Gap.
	Overlap float64
	// GapError estimates the gap that rounding in Y and Λ would cause by itself.
	GapError float64
	// ObjectiveError estimates what that rounding does to the Lagrangian at Z,
	// to first order.
	ObjectiveError float64
	// Infeasibility is ‖Z−Y‖, and DualNorm is ‖Λ‖, both in the Splitter's scaling.
	Infeasibility, DualNorm float64
}

const (
	// safety is the multiple of its typical rounding error that a gap is allowed.
	safety = 6
	// summation bounds the relative error of a sum of n² terms of one sign.
	summation = 1e-12
)

// SafeGap returns the gap, plus a margin for its rounding.
func (c Certificate) SafeGap() float64 {
	margin := safety * math.Sqrt(c.GapError)
	size := math.Abs(c.Gap) // a Z beyond the limits can make it negative
	return c.Gap + summation*size + margin*(2*math.Sqrt(size)+margin)
}

// Margin returns what Bound takes off for rounding.
func (c Certificate) Margin() float64 { return c.SafeGap() - c.Gap + c.ObjectiveError }

// Bound returns the lower bound, less the margin.
func (c Certificate) Bound() float64 {
	return c.Objective - c.Overlap - c.SafeGap() - c.ObjectiveError
}

// EntryError is the typical error in an entry of the positive part of an n×n
// matrix with the given norm: the backward error of its eigendecomposition,
// spread evenly.
func EntryError(norm float64, n int) float64 { return 2 * float.Epsilon * norm / float64(n) }

// InnerError bounds 2⟨V,δ⟩, where V has the given norm and the entries of δ are
// errors of no preferred direction.
func InnerError(entryError, norm float64) float64 { return 4 * entryError * norm }

// add sums row i of a certificate, up to its diagonal entry. It leaves in step
// the way from z to the minimiser of the Lagrangian.
func (cert *Certificate) add(p *Problem, i int, z, lambda, step []float64) {
	w, c := p.Row(i)
	c, z, lambda, step = c[:len(w)], z[:len(w)], lambda[:len(w)], step[:len(w)]
	var objective, gap, lastObjective, lastGap float64
	if p.Diagonal == nil {
		for j, w := range w {
			step[j], lastObjective, lastGap = freeEntry(w, z[j]-c[j], lambda[j])
			objective += lastObjective
			gap += lastGap
		}
	}
	if p.Diagonal != nil || !(gap <= math.MaxFloat64) { // a weight may be zero or infinite
		objective, gap = 0, 0
		for j, w := range w {
			limit := math.Inf(1)
			if p.Diagonal != nil {
				limit = math.Sqrt(p.Diagonal[i] * p.Diagonal[j])
			}
			step[j], lastObjective, lastGap = freeEntry(w, z[j]-c[j], lambda[j])
			if !(math.Abs(z[j]+step[j]) < limit && math.Abs(c[j]) < limit) {
				step[j], lastObjective, lastGap = limitedEntry(w, c[j], z[j], w*(z[j]-c[j])-lambda[j], limit)
			}
			objective += lastObjective
			gap += lastGap
		}
	}
	cert.Objective += 2*objective - lastObjective
	cert.Gap += 2*gap - lastGap
}

// freeEntry returns the step, objective and gap of an entry with z − c = d.
func freeEntry(w, d, lambda float64) (step, objective, gap float64) {
	slope := w*d - lambda
	step = -slope / w
	return step, w * d * d, -step * slope
}

// limitedEntry returns the step, objective and gap of an entry that is fixed, has
// no weight, or meets the limit.
func limitedEntry(w, c, z, slope, limit float64) (step, objective, gap float64) {
	if IsFixed(w) {
		return 0, 0, 0
	}
	nearest := max(-limit, min(limit, c))
	objective = w * (z - nearest) * (z - nearest + 2*(nearest-c))
	if slope == 0 {
		return 0, objective, 0
	}
	if step = max(-limit-z, min(limit-z, -slope/w)); math.IsInf(step, 0) {
		return 0, objective, math.Inf(1)
	}
	return step, objective, -step * (2*slope + w*step)
}

// certificateRows holds one row of Y, of Λ, and of the step to the minimiser.
type certificateRows struct{ y, lambda, step []float64 }

// Certify judges the current iterate. z is Z, of which it reads the lower
// triangle, or nil for Y itself. The rounding errors of Y count as magnified by
// the given factor, which is at least 1, in ⟨Λ,Y⟩.
func (s *Splitter) Certify(z *mat.Dense, magnification float64) (cert Certificate) {
	r, scale := &s.rows, s.metric.scale
	space.Resize(s.n, &r.y, &r.lambda, &r.step)
	var missed, moved, dual float64
	for i := range s.n {
		s.pairRow(i, r.y, r.lambda)
		if z == nil {
			cert.add(s.problem, i, r.y, r.lambda, r.step)
			continue
		}
		cert.add(s.problem, i, z.Row(i), r.lambda, r.step)
		count := 2.0
		for j, v := range z.Row(i)[:i+1] {
			if j == i {
				count = 1
			}
			f, miss := scale[i]*scale[j], v-r.y[j]
			cert.Overlap += 2 * count * r.lambda[j] * miss
			dual += count * square(r.lambda[j]/f)
			missed += count * square(f*miss)
			moved += count * square(f*(miss+r.step[j]))
		}
	}
	var negative, largest float64
	if s.decomposed { // otherwise M is diagonal, and Y exact
		values := s.scratch.Eig.Values()
		largest = max(-values[0], values[s.n-1])
		for _, d := range values {
			if d < 0 {
				negative += d * d
			}
		}
	}
	if cert.DualNorm = s.metric.rho * math.Sqrt(negative); z != nil {
		// On a face, Λ also has a part outside it, which the eigenvalues miss.
		cert.DualNorm = math.Sqrt(dual)
	}
	e := EntryError(math.Sqrt(2*asm.Dot(s.m, s.m)), s.n)
	cert.Infeasibility = math.Sqrt(missed)
	cert.GapError = e * e * s.metric.gain
	// Where a few eigenvalues make up M, its errors are not spread evenly, and each
	// eigenvector of Λ can meet one of ε‖M‖₂.
	cert.ObjectiveError = InnerError(max(magnification*e, float.Epsilon*largest), cert.DualNorm) + float.Epsilon*cert.Objective
	if z != nil {
		// The error of Λ meets the whole way from Y to the minimiser, and the
		// terms of the objective have either sign.
		cert.ObjectiveError += InnerError(s.metric.rho*e, math.Sqrt(float64(s.n)*moved)) +
			8*float.Epsilon*(cert.Objective+cert.Gap+math.Abs(cert.Overlap))
	}
	return cert
}

// Certify judges a pair that another method found, and leaves the errors to the
// caller. It reads the lower triangles. scratch has room for a row.
func (p *Problem) Certify(y, lambda *mat.Dense, scratch []float64) (cert Certificate) {
	for i := range p.n {
		cert.add(p, i, y.Row(i), lambda.Row(i), scratch)
	}
	return cert
}

func square(x float64) float64 { return x * x }
