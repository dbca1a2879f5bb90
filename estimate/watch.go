package estimate

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/mat"
)

// The warning of outliers runs on every solve, so it reads only a sample of the
// measurements, unless something in that sample or in the total misfit is amiss.

const (
	// watchSample is the size of that sample. Where a search would cost too much, it
	// shrinks to hold about watchEntries numbers, but not below leastSample.
	watchSample, watchEntries, leastSample = 256, 4096, 64
	// farOff is how far beyond a judge's limit a measurement draws the warning. The
	// margin keeps it quiet where the noise is merely not normal.
	farOff = 1.3
	// poorFit is the relative misfit of an output that outliers may be hiding in.
	poorFit = 0.1
	// The search takes some twenty fits of the sample. That is cheap in itself up
	// to smallOrder inputs, and beside the solve from manySamples samples on.
	smallOrder, manySamples = 16, 500
	// fewParameters is the same bound as smallOrder, for a search that fits by lmils.
	fewParameters = 100
)

// canSearch reports whether the warning can afford a search by free fits.
func canSearch(inputs, m int) bool {
	return inputs <= smallOrder || m/manySamples >= samplePerInput*inputs
}

// A suspect is a measurement that lies far off the rest.
type suspect struct {
	place int
	score
}

// suspects returns the measurements that lie far off, worst first, given a fit to all
// of d. refit is what made that fit, or nil if a search would cost too much. suspects
// also returns a fit that they have not spoilt.
func (d data) suspects(all *regression, refit fitter) ([]suspect, *regression, error) {
	if all.dof < minDOF || d.count > 0 {
		return nil, all, nil
	}
	size := min(watchSample, max(leastSample, watchEntries/d.outputs))
	if refit != nil {
		size = max(watchSample, samplePerInput*d.inputs)
	}
	sample := d.sample(size)
	m, err := all.misses(sample, whole)
	if err != nil {
		return nil, nil, err
	}
	j := medianJudge(all, m)
	j.dof = min(j.dof, medianEfficiency*float64(sample.m))
	var worst float64
	for _, s := range j.scores(nil, m) {
		worst = max(worst, s.deviations)
	}
	amiss := worst > j.limit(all.count)
	if !amiss && float64(sample.m) < all.count {
		if amiss, err = all.amissOutside(d, m); err != nil {
			return nil, nil, err
		}
	}
	share, clean := whole, all
	// A few measurements give a poor median, and outliers can hide in a poor fit.
	if refit != nil && (amiss || worst > normalLimit(all.count*float64(d.outputs)) || all.isPoor()) {
		best, err := sample.search(refit)
		if err != nil {
			return nil, nil, err
		}
		if best != nil && (amiss || slices.Contains(best.kept, 0)) {
			amiss, j, clean = true, best.judge, best.fit
			share = func(k int) float64 {
				if at, sampled := slices.BinarySearch(sample.places, k); sampled {
					return best.kept[at]
				}
				return 0
			}
		}
	}
	if !amiss {
		return nil, all, nil
	}
	limit := j.limit(all.count)
	var found []suspect
	var scores []score
	err = j.fit.eachMiss(d, share, func(lo int, m miss) {
		scores = j.scores(scores[:0], m)
		for k, s := range scores {
			if s.deviations > farOff*limit {
				found = append(found, suspect{lo + k, s})
			}
		}
	})
	if found == nil {
		clean = all
	} else if clean == all && all.predicted == nil && err == nil {
		clean, err = d.without(found, all)
	}
	slices.SortStableFunc(found, func(a, b suspect) int { return cmp.Compare(b.deviations, a.deviations) })
	return found, clean, err
}

// without returns the free fit to d less the suspects, or all if too few are left.
func (d data) without(found []suspect, all *regression) (*regression, error) {
	kept := ones(d.m)
	for _, s := range found {
		kept[s.place] = 0
	}
	r, err := fitter(data.freeFit).try(d.reweighted(kept))
	return cmp.Or(r, all), err
}

// amissOutside reports whether an outlier seems to lie outside the sample whose misses
// are m. It makes its output miss by more over all of d than over the sample.
func (r *regression) amissOutside(d data, m miss) (bool, error) {
	// The least margin allows for noise that is not normal.
	const standardErrors, leastMargin = 4.5, 1.4
	_, count := m.size.Dims()
	margin := max(leastMargin, 1/(1-standardErrors/math.Sqrt(2*float64(count))))
	noise, least := scaled(r.noise(), 1/math.Sqrt(float64(r.parts))), r.leastNoise()
	excess, outputs := rootMeanSquares(m.size), make([]int, len(noise))
	for i, sampled := range excess {
		excess[i], outputs[i] = ratio(noise[i], max(sampled, least[i])), i
	}
	// The fit spreads the share h of an outlier over the other residuals, so the excess
	// stays below 1/√h. Where that is low, the likeliest outputs are read in full.
	const mostLeverage, oneIn = 0.1, 8
	h := 1 - r.dof/r.count
	if largest := slices.Max(excess); largest > margin || h < mostLeverage || r.predicted != nil {
		return largest > margin, nil
	}
	slices.SortFunc(outputs, func(a, b int) int { return cmp.Compare(excess[b], excess[a]) })
	outputs = outputs[:1+len(outputs)/oneIn]
	response := mat.New(len(outputs), len(r.sigma))
	for k, i := range outputs {
		copy(response.Row(k), r.response.Row(i))
	}
	f, limit, amiss := r.product(response, mat.Plain, r.whiten, mat.Plain), normalLimit(r.count*float64(len(noise)))*math.Sqrt(1-h), false
	err := d.eachBlock(r.means, func(_ int, block *mat.Dense) {
		_, count := block.Dims()
		x := block.View(0, 0, d.inputs, count)
		residuals := r.product(f, mat.Plain, &x, mat.Plain)
		for k, i := range outputs {
			asm.Axpy(-1, block.Row(d.inputs+i), residuals.Row(k))
			amiss = amiss || asm.MaxAbs(residuals.Row(k)) > limit*max(noise[i], least[i])
		}
	})
	return amiss, err
}

func (r *regression) isPoor() bool {
	for i, misfit := range r.misfit {
		if misfit > poorFit*r.normB[i] {
			return true
		}
	}
	return false
}

// outliersWarning words the suspects, of which there is at least one.
func (w wording) outliersWarning(found []suspect, outputs int) Warning {
	places, numbers := make([]int, len(found)), make([]string, len(found))
	for k, s := range found {
		places[k], numbers[k] = s.place, w.measurement(s.place)
	}
	worst := found[0]
	where := ""
	if outputs > 1 {
		where = " in " + w.output(worst.output%outputs)
	}
	by := "about " + figure(worst.deviations, 2) + " times the noise" + where
	if math.IsInf(worst.deviations, 1) {
		by = "far more than the noise" + where
	}
	text := "Measurement " + numbers[0] + " lies far off the rest: it misses by " + by + ", and pulls A towards it. --robust sets it aside."
	if len(found) > 1 {
		text = strconv.Itoa(len(found)) + " measurements lie far off the rest, and pull A towards them: " + list(numbers) +
			". The first misses by " + by + ". --robust sets them aside."
	}
	return Warning{Code: Outliers, Text: text, Remedy: Remedy{Option: "robust"}, Measurements: places}
}
