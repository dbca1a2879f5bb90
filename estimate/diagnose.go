package estimate

import (
	"math"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes"
)

// A diagnosis looks for the reasons why an optimal fit may be a wrong matrix.
type diagnosis struct {
	wording
	// free is the free fit with D = diag(scale): the noise over its largest, or ones.
	free  *regression
	scale []float64
	// report, ridge and parameters describe the constrained fit.
	report     procrustes.Report
	ridge      float64
	parameters float64
}

func (c diagnosis) order() int { return len(c.scale) / c.free.parts }

// notAttained words an infimum that no matrix reaches. The ridge that it offers is
// noise²/‖A‖², which pulls A to zero where the data say less than their noise.
func (c diagnosis) notAttained() Warning {
	const leastMisfit = 1e-4 // a smaller ridge would hardly bound A
	n := float64(len(c.scale))
	ridge := square(max(c.report.RelativeError, leastMisfit)*norm(c.free.normX)) / (n * c.free.count)
	return Warning{Code: NotAttained, Text: "The infimum is not attained: no matrix is best. A is large in directions that the data never probed (X has rank " +
		strconv.Itoa(c.report.RankX) + " of " + strconv.Itoa(c.order()) + "). --ridge V gives a bounded answer.", Remedy: ridgeRemedy(ridge)}
}

// unprobed warns if X, in the free fit r, has too low a rank to determine A, whose own
// rank may be limited. Data that prove to have no noise were computed, not measured, and
// the rank in the report is enough for them.
func (c diagnosis) unprobed(r *regression, limit int) []Warning {
	rank := len(r.sigma) / r.parts
	if rank == c.order() || limit > 0 && limit <= rank || r.showsNoise() && r.isExact() {
		return nil
	}
	return []Warning{{Code: IllDetermined, Text: "The measurements never probe " + strconv.Itoa(c.order()-rank) + " of the " + plural(c.order(), "direction") +
		" (X has rank " + strconv.Itoa(rank) + " of " + strconv.Itoa(c.order()) + "), so other matrices fit as well, and A says nothing of the truth there. " +
		"Measure in more directions, or say what you know of A: a structure such as --band, or --prior with --ridge."}}
}

func ridgeRemedy(ridge float64) Remedy {
	if !(ridge > 0 && ridge < math.MaxFloat64/10) {
		return Remedy{}
	}
	return Remedy{Option: "ridge", Value: figure(powerOfTen(ridge), 1)}
}

// scaledNoise returns each output's noise over its scale, and its degrees of
// freedom. With few measurements, the constrained fit gives one level for all.
func (c diagnosis) scaledNoise() (noise []float64, dof float64) {
	r := c.free
	if r.showsNoise() {
		return quotients(r.noise(), c.scale), r.dof
	}
	n := float64(c.order())
	dof = n*(r.dof+float64(len(r.sigma)/r.parts)) - c.parameters
	level := c.report.RelativeError * norm(quotients(r.normB, c.scale)) / math.Sqrt(float64(r.parts)*dof)
	return scaled(ones(len(c.scale)), level), dof
}

// size returns ‖B‖/‖X‖ in the scaled problem, which noise in a weak direction does not
// inflate as it does A. Of B it counts only what X explains, less twice what noise
// alone would seem to.
func (c diagnosis) size() float64 {
	r := c.free
	explained := norm(quotients(rowNorms(r.response), c.scale))
	if r.showsNoise() {
		chance := math.Sqrt(float64(len(r.sigma)/r.parts)) * norm(quotients(r.noise(), c.scale))
		explained *= math.Sqrt(max(0, 1-2*square(ratio(chance, explained))))
	}
	return ratio(explained, norm(r.sigma))
}

// illDetermined compares the noise in uᵀAu, which is νσ/(σ²+ridge) for a singular
// pair (u, σ) of X and the noise ν along u, with the size of A. That size cannot be
// the answer's own, which the noise inflates. It is the largest uᵀAu that stands
// clear of its noise, or c.size.
func (c diagnosis) illDetermined() []Warning {
	r := c.free
	noise, dof := c.scaledNoise()
	rank := len(r.sigma)
	if dof < 1 || rank == 0 {
		return nil
	}
	size := c.size()
	limit, doubt := studentLimit(float64(rank), dof), make([]float64, rank)
	along, response, penalty := make([]float64, rank), make([]float64, rank), make([]float64, rank)
	unitNoise := slices.Max(noise)
	for k, scale := range c.scale {
		responses, share := r.response.Row(k), ratio(noise[k], unitNoise)
		for i, u := range r.u.Row(k) {
			along[i] += square(u * share)
			response[i] += u * responses[i] / scale
			penalty[i] += square(u * scale)
		}
	}
	for i, sigma := range r.sigma {
		nu := unitNoise * math.Sqrt(along[i])
		doubt[i] = nu / sigma / (1 + c.ridge/sigma*penalty[i]/sigma)
		if math.Abs(response[i]) > limit*nu {
			size = max(size, math.Abs(response[i])/sigma)
		}
	}
	// A direction is weak if X has a much stronger one. If none is, X is not at fault.
	const weakness = 10
	weak := slices.IndexFunc(r.sigma, func(v float64) bool { return v*weakness < r.sigma[0] })
	first := slices.IndexFunc(doubt, func(v float64) bool { return v > size })
	switch {
	case first < 0:
		return nil
	case r.showsNoise() && (weak < 0 || first == 0):
		return []Warning{{Code: IllDetermined, Text: "The noise is as large as what X explains of B, so A's entries cannot be trusted. Use larger inputs, or more measurements."}}
	case weak < 0 || size == 0 || slices.Max(doubt[weak:]) <= size:
		return nil // the misfit that stood for noise may be the cone's doing
	case !r.showsNoise():
		first = max(first, weak)
	}
	first -= first % r.parts
	text := "The measurements barely probe " + strconv.Itoa((rank-first)/r.parts) + " of the " + plural(c.order(), "direction") +
		" (X has a condition number of " + figure(r.sigma[0]/r.sigma[rank-1], 2) + "). Noise there is about " + figure(slices.Max(doubt)/size, 2) +
		" times the size of A, so A's entries cannot be trusted. Vary the inputs in more directions"
	// A cut suits a gap in the singular values. Without one, a ridge is gentler.
	const gap = 100
	remedy := ridgeRemedy(square(unitNoise / size))
	if first > 0 && c.ridge == 0 && r.sigma[first-1] > gap*r.sigma[first] {
		remedy = Remedy{Option: "rank-tol", Value: figure(powerOfTen(math.Sqrt(r.sigma[first-1]/r.sigma[0])*math.Sqrt(r.sigma[first]/r.sigma[0])), 1)}
	}
	switch remedy.Option {
	case "rank-tol":
		text += ", or leave the weak ones out with --rank-tol " + remedy.Value
	case "ridge":
		text += ", or damp the weak ones with --ridge " + remedy.Value
	}
	return []Warning{{Code: IllDetermined, Text: text + ".", Remedy: remedy}}
}
