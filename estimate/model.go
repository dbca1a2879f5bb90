package estimate

import (
	"math"

	"github.com/procrustes/procrustes/mat"
)

// modelFit returns a constrained fit in the form of a regression, for judging
// measurements that are too few for a free one. predicted has the fit's outputs for
// all the measurements that d was sampled from. The fit has so many parameters for
// each output. Their leverage is spread over those measurements in the given
// proportions, which have a mean of 1, or evenly if that is nil.
func (d data) modelFit(predicted *mat.Dense, parameters float64, proportions []float64) (*regression, error) {
	const most = 0.99 // so that a wild input cannot explain any miss
	mean := parameters / d.used()
	hat := func(place int) float64 {
		if proportions == nil {
			return mean
		}
		return min(mean*proportions[place], most)
	}
	r := &regression{
		work: d.work, predicted: predicted, hat: hat, parts: d.parts,
		misfit: make([]float64, d.outputs), normB: make([]float64, d.outputs), count: d.used(), dof: d.used() - parameters,
	}
	var fit mat.Dense
	err := d.eachBlock(nil, func(lo int, block *mat.Dense) {
		_, count := block.Dims()
		fit.Reset(d.outputs, count)
		r.lookUp(&fit, d, lo)
		for i := range d.outputs {
			b, miss := block.Row(d.inputs+i), fit.Row(i)
			for j, v := range b {
				miss[j] -= v
			}
			r.normB[i], r.misfit[i] = math.Hypot(r.normB[i], norm(b)), math.Hypot(r.misfit[i], norm(miss))
		}
	})
	for i, n := 0, d.outputs/2; i < n && d.parts == 2; i++ { // a row of a real form has both parts
		for _, v := range [][]float64{r.normB, r.misfit} {
			v[i] = math.Hypot(v[i], v[n+i])
			v[n+i] = v[i]
		}
	}
	return r, err
}

// lookUp fills dst with the weighted predictions for d's measurements from lo on.
func (r *regression) lookUp(dst *mat.Dense, d data, lo int) {
	_, count := dst.Dims()
	for j := range count {
		place, root := d.place(lo+j), math.Sqrt(d.weight(lo+j))
		for i := range d.outputs {
			if dst.Set(i, j, 0); root > 0 { // an outlier's prediction may have overflowed
				dst.Set(i, j, root*r.predicted.At(i, place))
			}
		}
	}
}
