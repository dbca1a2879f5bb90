package estimate

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// The warning of outliers runs on every solve, so it reads only a sample of the
// measurements, unless something in that sample or in the total misfit is amiss.

const (
	// watchSample is the size of that sample, and half of it where a measurement
	// costs too much for a search.
	watchSample = 256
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
// also returns the best fit to all the other measurements that it knows.
func (d data) suspects(all *regression, refit fitter) ([]suspect, *regression, error) {
	if all.dof < minDOF || d.count > 0 {
		return nil, all, nil
	}
	size := watchSample / 2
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
	amiss := worst > j.limit(all.count) || all.exceeds(m)
	share, clean := whole, all
	// A few measurements give a poor median, and outliers can hide in a poor fit.
	if refit != nil && (amiss || worst > normalLimit(all.count*float64(d.outputs)) || all.isPoor()) {
		best, err := sample.search(refit)
		if err != nil {
			return nil, nil, err
		}
		if best != nil && (amiss || slices.Contains(best.kept, 0)) {
			amiss, j = true, best.judge
			share = func(k int) float64 {
				if at, sampled := slices.BinarySearch(sample.places, k); sampled {
					return best.kept[at]
				}
				return 0
			}
			if float64(sample.m) == all.count {
				clean = best.fit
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
	}
	slices.SortStableFunc(found, func(a, b suspect) int { return cmp.Compare(b.deviations, a.deviations) })
	return found, clean, err
}

// exceeds reports whether some output misses by more over all the measurements
// than over the sample m, as it does if an outlier lies outside the sample.
func (r *regression) exceeds(m miss) bool {
	const margin = 1.4 // over four standard errors of the noise in the smaller sample
	noise, least := r.noise(), r.leastNoise()
	for i, sampled := range rootMeanSquares(m.size) {
		if noise[i] > margin*math.Sqrt(float64(r.parts))*max(sampled, least[i]) {
			return true
		}
	}
	return false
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
