package estimate

import (
	"math"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// Outliers pull a least-squares fit towards them and inflate its estimate of the
// noise, and so hide. The search therefore starts from fits that resist them, lets
// each settle on the measurements that agree with it, and keeps the likeliest end.

const (
	// minDOF is the fewest degrees of freedom from which noise is estimated.
	minDOF = 4
	// searchSample is the fewest measurements, if there are so many, on which the
	// search runs before its best fit judges them all.
	searchSample = 2000
	// samplePerInput raises the size of a sample where n is large.
	samplePerInput = 10
	// maxRounds bounds each of the search's iterations, which take about five.
	maxRounds = 15
)

// A fitter fits weighted measurements. It returns nil if they allow no fit.
type fitter func(data) (*regression, error)

// try returns the fit to d, or nil if it leaves too little to judge d by.
func (fit fitter) try(d data) (*regression, error) {
	if d.used() < minDOF {
		return nil, nil
	}
	r, err := fit(d)
	if err != nil || r == nil || r.dof < minDOF {
		return nil, err
	}
	return r, nil
}

// A selection is a choice of sound measurements, with the fit to them.
type selection struct {
	judge
	kept []float64 // 1 or 0 for each measurement
}

// findOutliers returns 0 for each measurement that is to be set aside, and 1 for
// the others.
func (d data) findOutliers(fit fitter) ([]float64, error) {
	sample := d.sample(max(searchSample, samplePerInput*d.inputs))
	best, err := sample.search(fit)
	switch {
	case err != nil:
		return nil, err
	case best == nil:
		return nil, fault.New("Robust needs more measurements than "+strconv.Itoa(int(d.used()))+": at least "+strconv.Itoa(minDOF)+
			" more than the fit uses up, to tell a bad one from the rest", procrustes.ErrShape)
	case sample.m == d.m:
		return best.kept, nil
	}
	kept, err := best.classify(d, make([]float64, d.m))
	if err != nil {
		return nil, err
	}
	all, err := d.settle(fit, kept, best.pattern)
	if all == nil {
		return kept, err
	}
	return all.kept, nil
}

// search returns the likeliest selection, or nil if the measurements are too few.
// All of d's weights are positive.
func (d data) search(fit fitter) (best *selection, err error) {
	bySize := d.sizeWeights()
	forward, p, err := d.resist(fit, bySize)
	if err != nil {
		return nil, err
	}
	// The first start keeps a direction that only a few sound measurements probe.
	starts := [][]float64{ones(d.m), forward}
	// A bad value in X has leverage, but in the fit of X to B it has none.
	if d.inputs == d.outputs && d.used() >= float64(2*d.inputs/d.parts) {
		backward, _, err := d.swapped().resist(data.freeFit, bySize)
		if err != nil {
			return nil, err
		}
		starts = append(starts, backward)
	}
	for i, start := range starts {
		if start == nil || slices.ContainsFunc(starts[:i], func(s []float64) bool { return slices.Equal(s, start) }) {
			continue
		}
		s, err := d.settle(fit, start, p)
		if err != nil {
			return nil, err
		}
		if s != nil && (best == nil || s.cost() < best.cost()) {
			best = s
		}
	}
	return best, nil
}

// sizeWeights returns weights that shrink each measurement with an entry that is
// far larger than is usual in its row.
func (d data) sizeWeights() []float64 {
	sizes, row, sorted := make([]float64, d.m), make([]float64, d.m), make([]float64, d.m)
	for i := range d.inputs + d.outputs {
		d.read(row, i, 0)
		var centre float64
		if d.offset {
			centre = median(append(sorted[:0], row...))
		}
		for j, v := range row {
			row[j] = math.Abs(v-centre) * math.Sqrt(d.weight(j))
		}
		usual := median(slices.DeleteFunc(append(sorted[:0], row...), func(v float64) bool { return v == 0 }))
		for j, v := range row {
			sizes[j] = max(sizes[j], ratio(v, usual))
		}
	}
	usual := median(append(sorted[:0], sizes...))
	for j, size := range sizes {
		if sizes[j] = 1; size > usual && usual > 0 {
			sizes[j] = square(square(usual / size))
		}
	}
	return sizes
}

// resist fits by iterative reweighting, with the weights prior/(1 + (score/c)²)²
// and scales from medians. It returns 1 for each measurement that this fit explains
// well and 0 for the others, or nil if they are too few to say.
func (d data) resist(fit fitter, prior []float64) (kept []float64, p pattern, err error) {
	const settled = 0.97 // a round that shrinks no scale below this is the last
	c := normalLimit(float64(d.outputs))
	weights := slices.Clone(prior)
	var j judge
	var scores []score
	for range maxRounds {
		r, err := fit.try(d.reweighted(weights))
		if r == nil {
			return nil, p, err
		}
		m, err := r.misses(d, func(k int) float64 { return weights[k] })
		if err != nil {
			return nil, p, err
		}
		last := j.scale
		j = medianJudge(r, m)
		scores = j.scores(scores[:0], m)
		if slices.EqualFunc(j.scale, last, func(now, before float64) bool { return now >= settled*before }) {
			break
		}
		for k, s := range scores {
			weights[k] = prior[k] / square(1+square(s.deviations/c))
		}
	}
	for k, s := range scores {
		weights[k] = indicator(s.deviations <= c)
	}
	return weights, j.pattern, nil
}

// settle fits the measurements that are kept and judges all by that fit, until the
// verdict stands. It returns nil if too few remain, or no majority.
func (d data) settle(fit fitter, kept []float64, p pattern) (s *selection, err error) {
	for range maxRounds {
		r, err := fit.try(d.reweighted(kept))
		if err != nil {
			return nil, err
		}
		if r == nil {
			break
		}
		s = &selection{meanJudge(r, p), kept}
		if kept, err = s.classify(d, kept); err != nil {
			return nil, err
		}
		if slices.Equal(kept, s.kept) {
			break
		}
	}
	if s == nil || 2*s.fit.count <= d.used() {
		return nil, nil
	}
	return s, nil
}

// classify returns 1 for each measurement that agrees with the fit, and 0 for the
// others. inFit marks those that the fit was made from.
func (j judge) classify(d data, inFit []float64) ([]float64, error) {
	// A measurement in the fit has raised the scale by which it is judged.
	limit, dof := j.limit(d.used()), j.dof*(1-j.silent)
	limitInFit := math.Sqrt(dof / (1 + (dof-1)/square(limit)))
	if dof < 1 {
		limitInFit = limit
	}
	kept := make([]float64, d.m)
	var scores []score
	return kept, j.fit.eachMiss(d, func(k int) float64 { return inFit[k] }, func(lo int, m miss) {
		scores = j.scores(scores[:0], m)
		for k, s := range scores {
			kept[lo+k] = indicator(s.deviations <= limitInFit || inFit[lo+k] == 0 && s.deviations <= limit)
		}
	})
}

// cost is minus the log-likelihood of a selection, up to a constant, if each
// measurement that is set aside counts as lying at the limit.
func (s *selection) cost() float64 {
	m := float64(len(s.kept))
	cost := (m - s.fit.count) * min(square(s.limit(m)), math.MaxFloat64) / 2
	for _, scale := range s.scale {
		cost += m * math.Log(max(scale, math.SmallestNonzeroFloat64))
	}
	return cost
}

func indicator(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// zeros returns the places of the zeros in v.
func zeros(v []float64) (places []int) {
	for j, e := range v {
		if e == 0 {
			places = append(places, j)
		}
	}
	return places
}

// rootMeanSquares returns that of each row of m.
func rootMeanSquares(m *mat.Dense) []float64 {
	_, cols := m.Dims()
	return scaled(rowNorms(m), 1/math.Sqrt(float64(cols)))
}
