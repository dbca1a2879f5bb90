package estimate

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// A miss is how far some measurements lie from a fit. Both matrices have a row for
// each output and a column for each measurement.
type miss struct {
	// size is |residual|, studentised: sound ones have the variance of the noise,
	// whatever their leverage.
	size *mat.Dense
	// reading is the lesser of |b| and its prediction, so that no gross error
	// makes it large.
	reading *mat.Dense
}

// eachMiss calls visit with the misses of d's measurements from lo on. Measurement
// j had the share(j) of its weight in the fit. With its leverage ℓ = xᵀ(XXᵀ)⁻¹x
// and h = share·ℓ, the residual is divided by √((1−h)(1−h+ℓ)), which makes it that
// of the fit without this measurement.
func (r *regression) eachMiss(d data, share func(j int) float64, visit func(lo int, m miss)) error {
	const alone = 1e-8 // if 1−h is less, nothing else bears on the measurement
	var white, size, reading mat.Dense
	var factors []float64
	return d.eachBlock(r.means, func(lo int, block *mat.Dense) {
		_, count := block.Dims()
		x, b := block.View(0, 0, d.inputs, count), block.View(d.inputs, 0, d.outputs, count)
		dense.Resize(&size, d.outputs, count)
		dense.Resize(&reading, d.outputs, count)
		space.Resize(count, &factors)
		if r.predicted != nil {
			r.lookUp(&reading, d, lo)
			for j := range factors {
				h := r.hat(d.place(lo + j)) // with its whole weight in the fit
				factors[j] = h / (1 - h*(1-share(lo+j)))
			}
		} else {
			dense.Resize(&white, len(r.sigma), count)
			d.mul.Mul(&white, 1, r.whiten, mat.Plain, &x, mat.Plain, 0)
			d.mul.Mul(&reading, 1, r.response, mat.Plain, &white, mat.Plain, 0)
			dense.ColumnSquares(factors, &white)
		}
		for j, leverage := range factors {
			if r.means != nil {
				leverage += d.weight(lo+j) / r.total
			}
			// The cap keeps the factor positive, however wild x is.
			leverage = min(leverage, math.Sqrt(math.MaxFloat64))
			free := 1 - share(lo+j)*leverage
			if factors[j] = 0; free > alone {
				factors[j] = 1 / math.Sqrt(free*(free+leverage))
			}
		}
		for i := range d.outputs {
			sizes, readings := size.Row(i), reading.Row(i)
			for j, v := range b.Row(i) {
				sizes[j] = math.Abs(v-readings[j]) * factors[j]
				readings[j] = min(math.Abs(v), math.Abs(readings[j]))
			}
		}
		visit(lo, miss{&size, &reading})
	})
}

// misses returns the misses of all of d's measurements.
func (r *regression) misses(d data, share func(j int) float64) (miss, error) {
	all := miss{mat.New(d.outputs, d.m), mat.New(d.outputs, d.m)}
	return all, r.eachMiss(d, share, func(lo int, m miss) {
		for i := range d.outputs {
			copy(all.size.Row(i)[lo:], m.size.Row(i))
			copy(all.reading.Row(i)[lo:], m.reading.Row(i))
		}
	})
}

func whole(int) float64 { return 1 }

// A judge says how many standard deviations a measurement lies off a fit.
type judge struct {
	fit *regression
	// scale is each output's noise at a reading up to its typical one. If the noise
	// is proportional, it grows with larger readings.
	scale, typical []float64
	dof            float64 // of scale
	pattern
}

// A pattern says how the noise is spread over the readings.
type pattern struct {
	proportional bool
	// silent is the share of the readings that are exactly zero, and have no noise.
	silent float64
}

// resolution is the least noise that a judge assumes, relative to an output's
// readings: a misfit in the ninth digit is no gross error.
const resolution = 1e-9

// leastNoise returns the noise that rounding alone can put in each output.
func (r *regression) leastNoise() []float64 {
	least := make([]float64, len(r.normB))
	var condition float64
	if rank := len(r.sigma); rank > 0 {
		condition = r.sigma[0] / r.sigma[rank-1]
	}
	// A condition number beyond the cap comes from units, and costs no digits.
	const mostLost = 1e-6
	relative := max(resolution, min(condition*float.Epsilon, mostLost))
	for i, size := range r.normB {
		if r.means != nil {
			size = math.Hypot(size, r.means[len(r.normX)+i]*math.Sqrt(r.total)*centringError/resolution)
		}
		least[i] = relative * size / math.Sqrt(r.count)
	}
	return least
}

// medianJudge takes its scales from the medians of m, which outliers hardly move.
// Readings of exactly zero, as on an axis that a load leaves alone, do not count.
func medianJudge(fit *regression, m miss) judge {
	j := judge{fit: fit, scale: fit.leastNoise(), dof: medianEfficiency * fit.dof}
	rows, cols := m.size.Dims()
	sizes, readings := make([]float64, 0, cols), make([]float64, 0, cols)
	small, large := make([]float64, 0, (rows*cols+rows)/2), make([]float64, 0, rows*cols/2)
	for i := range rows {
		sizes, readings = sizes[:0], readings[:0]
		misses := m.size.Row(i)
		for k, reading := range m.reading.Row(i) {
			if reading > 0 {
				sizes, readings = append(sizes, misses[k]), append(readings, reading)
			}
		}
		j.scale[i], j.typical = max(j.scale[i], median(sizes)/medianOfNormal), append(j.typical, median(readings))
		for k, reading := range m.reading.Row(i) {
			if reading > j.typical[i] {
				large = append(large, misses[k]/j.scale[i])
			} else if reading > 0 {
				small = append(small, misses[k]/j.scale[i])
			}
		}
	}
	// Noise in proportion to normal readings makes the ratio of these medians 4.
	const proportionalRatio = 1.7
	j.proportional = median(large) > proportionalRatio*median(small)
	// Noise of a constant size would not leave half of the readings exactly zero.
	j.silent = 1 - float64(len(large)+len(small))/float64(rows*cols)
	j.proportional = j.proportional || j.silent >= 0.5
	return j
}

// meanJudge takes its scales from the mean squares of a fit to sound measurements.
func meanJudge(fit *regression, p pattern) judge {
	parts := float64(fit.parts)
	j := judge{fit: fit, scale: fit.leastNoise(), typical: scaled(fit.normB, 1/math.Sqrt(parts*fit.count)), pattern: p, dof: parts * fit.dof}
	for i, misfit := range fit.misfit {
		j.scale[i] = max(j.scale[i], misfit/math.Sqrt(j.dof))
	}
	return j
}

// A score is a measurement's largest miss in standard deviations, and its output.
type score struct {
	deviations float64
	output     int
}

// scores appends the score of each measurement in m to dst.
func (j judge) scores(dst []score, m miss) []score {
	_, count := m.size.Dims()
	dst = append(dst, make([]score, count)...)
	scores := dst[len(dst)-count:]
	for i, scale := range j.scale {
		readings := m.reading.Row(i)
		for k, size := range m.size.Row(i) {
			noise := scale
			if j.proportional && readings[k] > j.typical[i] {
				noise *= readings[k] / j.typical[i]
			}
			if math.IsNaN(size) { // the prediction overflowed
				scores[k] = score{math.Inf(1), i}
			} else if size > scores[k].deviations*noise {
				scores[k] = score{size / noise, i}
			}
		}
	}
	return dst
}

// limit returns the score that no sound one among count measurements should reach.
func (j judge) limit(count float64) float64 {
	return studentLimit(count*float64(len(j.scale)), j.dof*(1-j.silent))
}
