package lmils

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// data holds a problem's measurements in real form and in its units, with the
// weights folded in. The objective is the sum of the parts that are not empty.
type data struct {
	layout
	units units

	// The product ‖diag(gain)·(A·x − b)‖².
	x, b mat.Dense
	gain []float64

	// The sums over entries: for a Target, and for the ridge.
	target, prior entrywise

	// The rows ‖Φθ − y‖², of which each objective has its own y.
	phi        mat.Dense // Φᵀ
	roots      []float64 // of the weights
	directions mat.Dense
	baseline   []float64 // the weighted measurements of A₀
	// With an offset, each column of Φ has lost means[k] times the unit vector level.
	level, means []float64
	levelNorm    float64

	// reference is the objective of A = 0 and measured the same without the ridge,
	// and size the squared norm of the constant terms. All leave out the rows.
	reference, measured, size float64
}

// entrywise is Σ weightᵢⱼ·(Aᵢⱼ − centreᵢⱼ)², over the first n rows of the real form,
// which hold each part of each entry once.
type entrywise struct{ centre, weight mat.Dense }

func (e *entrywise) rows() int {
	n, _ := e.weight.Dims()
	return n
}

// evaluate returns the sum at a. If slope is not nil, it adds half the gradient
// to it. A nil a is zero.
func (e *entrywise) evaluate(a, slope *mat.Dense) (sum float64) {
	centre := dense.Flat(&e.centre)
	for i, w := range dense.Flat(&e.weight) {
		difference := -centre[i]
		if a != nil {
			difference += dense.Flat(a)[i]
		}
		if slope != nil {
			dense.Flat(slope)[i] += w * difference
		}
		sum += w * difference * difference
	}
	return sum
}

// load takes, in units that have been chosen, all of t but the rows, which need the layout.
func (d *data) load(t *task) {
	u := &d.units
	d.empty()
	space.Resize(t.measurements, &d.roots)
	for k := range d.roots {
		if d.roots[k] = 1; t.weights != nil {
			d.roots[k] = math.Ldexp(math.Sqrt(t.weights[k]), -u.weight)
		}
	}
	space.Resize(t.order, &d.gain)
	for i := range d.gain {
		if d.gain[i] = 1; t.noise != nil {
			d.gain[i] = math.Ldexp(1/t.noise[i%t.n], -u.noise)
		}
	}
	if t.x.given() {
		t.x.columns(&d.x, u.a+u.weight+u.noise-u.residual)
		t.b.columns(&d.b, u.weight+u.noise-u.residual)
		dense.ScaleColumns(&d.x, d.roots)
		dense.ScaleColumns(&d.b, d.roots)
		for i, g := range d.gain {
			d.measured += g * g * asm.Dot(d.b.Row(i), d.b.Row(i))
		}
	}
	if t.target.given() {
		t.target.form(&d.target.centre, -u.a)
		d.target.weight.Reset(t.n, t.order)
		for i := range t.n {
			weight, centre := d.target.weight.Row(i), d.target.centre.Row(i)
			for j := range weight {
				if weight[j] = 1; t.entryWeights != nil {
					weight[j] = t.entryWeights.At(i, j%t.n)
				}
				if missing(t.target.at(i, j%t.n)) {
					weight[j], centre[j] = 0, 0
				}
			}
		}
		dense.Ldexp(&d.target.weight, 2*(u.a-u.residual))
		d.measured += d.target.evaluate(nil, nil)
	}
	if t.ridge > 0 {
		if d.prior.centre.Reset(t.order, t.order); t.prior.given() {
			t.prior.form(&d.prior.centre, -u.a)
		}
		d.prior.weight.Reset(t.n, t.order)
		for i, g := range d.gain[:t.n] {
			for j, weight := 0, math.Ldexp(t.ridge, 2*(u.a+u.noise-u.residual))*g*g; j < t.order; j++ {
				d.prior.weight.Row(i)[j] = weight
			}
		}
	}
	d.reference = d.measured + d.prior.evaluate(nil, nil)
}

// empty leaves d without any part.
func (d *data) empty() {
	for _, m := range [...]*mat.Dense{&d.x, &d.b, &d.target.weight, &d.prior.weight, &d.phi} {
		m.Reset(0, 0)
	}
	d.level, d.baseline = d.level[:0], d.baseline[:0]
	d.reference, d.measured, d.size = 0, 0, 0
}

// loadRows forms Φ, for Directions or Design, and completes d.size.
func (d *data) loadRows(t *task) {
	d.size = d.reference
	for i := range t.order {
		for j, v := range d.constant.Row(i) {
			if v != 0 {
				d.size += v * v * d.entryWeight(i, j)
			}
		}
	}
	if !t.scalar() {
		return
	}
	u := &d.units
	d.phi.Reset(d.parameters, t.measurements)
	d.baseline = zeros(d.baseline, t.measurements)
	if t.design != nil {
		mat.Transpose(&d.phi, t.design)
		for k, e := range u.basis {
			column := d.phi.View(k, 0, 1, t.measurements)
			dense.Ldexp(&column, u.a-e+u.weight-u.residual)
		}
	} else {
		t.directions.columns(&d.directions, -u.data)
		factor := d.directionFactor()
		for _, e := range d.entries {
			if t.nonsymmetric || e.I == e.J {
				d.addProducts(d.phi.Row(int(e.K)), e.V*factor, int(e.I), int(e.J))
			} else if e.I > e.J {
				d.addProducts(d.phi.Row(int(e.K)), 2*e.V*factor, int(e.I), int(e.J))
			}
		}
		d.quadratic(d.baseline, &d.constant)
		d.size += asm.Dot(d.baseline, d.baseline)
	}
	dense.ScaleColumns(&d.phi, d.roots)
	if t.offset {
		d.levelNorm = math.Sqrt(asm.Dot(d.roots, d.roots))
		d.level = append(d.level, d.roots...)
		asm.Scale(1/d.levelNorm, d.level)
		space.Resize(d.parameters, &d.means)
		for k := range d.means {
			column := d.phi.Row(k)
			if d.means[k] = d.centre(column); largest(column) <= rounding*math.Abs(d.means[k]) {
				clear(column)
			}
		}
	}
}

// entryWeight returns the second derivative of half the objective, without the
// rows, by entry (i, j) of the real form.
func (d *data) entryWeight(i, j int) (weight float64) {
	if rows, _ := d.x.Dims(); rows > 0 {
		weight = d.gain[i] * d.gain[i] * asm.Dot(d.x.Row(j), d.x.Row(j))
	}
	return weight + d.pull(i, j)
}

// pull returns the weight of entry (i, j) in the sums over entries.
func (d *data) pull(i, j int) (weight float64) {
	if i < d.target.rows() {
		weight = d.target.weight.At(i, j)
	}
	if i < d.prior.rows() {
		weight += d.prior.weight.At(i, j)
	}
	return weight
}

// directionFactor takes vᵀAv to the units of the residuals.
func (d *data) directionFactor() float64 {
	u := &d.units
	return math.Ldexp(1, u.a+2*u.data+u.weight-u.residual)
}

// addProducts adds α·vᵢvⱼ to dst, for each direction v.
func (d *data) addProducts(dst []float64, alpha float64, i, j int) {
	first, second := d.directions.Row(i)[:len(dst)], d.directions.Row(j)[:len(dst)]
	for k := range dst {
		dst[k] += alpha * first[k] * second[k]
	}
}

// quadratic sets dst to the weighted measurements of a along the directions.
func (d *data) quadratic(dst []float64, a *mat.Dense) {
	clear(dst)
	n, entries := a.Raw()
	for at, v := range entries {
		if v != 0 {
			d.addProducts(dst, v*d.directionFactor(), at/n, at%n)
		}
	}
	for k, root := range d.roots {
		dst[k] *= root
	}
}

// centre takes from v the part that an offset explains, and returns its length.
func (d *data) centre(v []float64) (mean float64) {
	if len(d.level) == 0 {
		return 0
	}
	for range 2 { // the second pass removes what rounding left of a large offset
		part := asm.Dot(d.level, v)
		asm.Axpy(-part, d.level, v)
		mean += part
	}
	return mean
}
