package estimate

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// A digest is a few columns, in real form, that stand for weighted and centred
// measurements: for every A, each row of Ax − b has the norm that it has for them.
type digest struct {
	work
	x, b  *mat.Dense
	parts int
	count float64 // of the measurements with any weight
	// means holds the weighted mean of each row of [X; B], in stacked form. It is
	// nil without an offset. total is then the sum of the weights.
	means []float64
	total float64
	// pooled says that the last column holds one rest for all the outputs.
	pooled bool
}

// centringError bounds the rounding that centring leaves in a row, relative to the
// norm of what it took off.
const centringError = 16 * float.Epsilon

// digest reads the measurements, twice if there is an offset.
func (d data) digest() (*digest, error) {
	g := &digest{work: d.work, parts: d.parts, count: d.used(), pooled: d.pooled}
	var err error
	if d.offset {
		if g.means, g.total, err = d.means(); err != nil {
			return nil, err
		}
	}
	if d.parts*d.m > d.inputs {
		g.x, g.b, err = d.compress(g.means)
	} else {
		g.x, g.b, err = d.gather(g.means)
	}
	if err != nil {
		return nil, err
	}
	if !fault.Finite(g.x.Norm()) || !fault.Finite(g.b.Norm()) {
		return nil, fault.New("the norm of the weighted data overflows", procrustes.ErrRange)
	}
	for i := range g.means { // a row that never varied must not keep its rounding
		row := g.row(i)
		if norm(row) <= centringError*g.takenOff(i) {
			clear(row)
		}
	}
	return g, nil
}

// row returns row i of [x; b].
func (g *digest) row(i int) []float64 {
	inputs, _ := g.x.Dims()
	if i < inputs {
		return g.x.Row(i)
	}
	return g.b.Row(i - inputs)
}

// takenOff returns the norm of what centring took off row i of [x; b].
func (g *digest) takenOff(i int) float64 { return math.Abs(g.means[i]) * math.Sqrt(g.total) }

// rankTol returns the singular value, relative to the largest, up to which
// diag(scale)·x is rounding. Centring leaves that of the larger, uncentred data.
func (g *digest) rankTol(scale []float64) float64 {
	tol := max(float64(len(scale)), float64(g.parts)*g.count) * float.Epsilon
	if g.means == nil {
		return tol
	}
	var takenOff, left float64
	for i, size := range rowNorms(g.x) {
		if size > 0 {
			takenOff, left = math.Hypot(takenOff, scale[i]*g.takenOff(i)), max(left, scale[i]*size)
		}
	}
	const most = 0.5 // a tolerance is below 1
	return max(tol, min(centringError*ratio(takenOff, left), most))
}

// means returns the weighted mean of each row of [X; B], and the sum of the
// weights. It sums the differences from a measurement of the greatest weight, so
// that a large mean costs no accuracy.
func (d data) means() (means []float64, total float64, err error) {
	means = make([]float64, d.inputs+d.outputs)
	if d.constant == nil {
		heaviest := 0
		if d.weights != nil {
			heaviest = slices.Index(d.weights, slices.Max(d.weights))
		}
		for i := range means {
			d.read(means[i:i+1], i, heaviest)
		}
	}
	sums, roots := make([]float64, len(means)), ones(min(d.m, summary.Block))
	err = d.eachBlock(means, func(lo int, block *mat.Dense) {
		_, count := block.Dims()
		roots := roots[:count]
		if d.constant != nil {
			copy(roots, d.constant[lo:])
		}
		for j := 0; j < count && d.weights != nil; j++ {
			roots[j] = math.Sqrt(d.weights[lo+j])
		}
		total += asm.Dot(roots, roots)
		for i := range sums {
			sums[i] += asm.Dot(roots, block.Row(i))
		}
	})
	for i, sum := range sums {
		means[i] += sum / total
	}
	return means, total, err
}

// gather returns all the columns, which are too few to compress.
func (d data) gather(means []float64) (x, b *mat.Dense, err error) {
	all := mat.New(d.inputs+d.outputs, d.parts*d.m)
	err = d.eachBlock(means, func(lo int, block *mat.Dense) {
		for i := range d.inputs + d.outputs {
			copy(all.Row(i)[lo:], block.Row(i))
		}
	})
	top, bottom := d.complete(all)
	return &top, &bottom, err
}

// complete returns the two halves of the block [X; B], each made a real form.
func (d data) complete(block *mat.Dense) (x, b mat.Dense) {
	_, count := block.Dims()
	x, b = block.View(0, 0, d.inputs, count), block.View(d.inputs, 0, d.outputs, count)
	if d.parts == 2 {
		completeRealForm(&x)
		completeRealForm(&b)
	}
	return x, b
}

// compress returns inputs+1 columns from a running QR factorisation. Each row is
// kept in a unit of its own, a power of two that grows with its entries.
func (d data) compress(means []float64) (x, b *mat.Dense, err error) {
	var sum summary.Summary
	var form mat.Dense
	sum.ResetShape(d.inputs, d.inputs+d.outputs)
	units := make([]float64, d.inputs+d.outputs)
	err = d.eachBlock(means, func(_ int, block *mat.Dense) {
		if _, count := block.Dims(); d.parts == 2 {
			dense.Resize(&form, len(units), 2*count)
			left := form.View(0, 0, len(units), count)
			mat.Copy(&left, block)
			block = &form
			d.complete(block)
		}
		for i := range units {
			row := block.Row(i)
			if largest := asm.MaxAbs(row); largest > units[i] {
				unit := math.Ldexp(1, dense.Exponent(largest))
				sum.ScaleVariable(i, units[i]/unit)
				units[i] = unit
			}
			if units[i] > 0 {
				asm.Scale(1/units[i], row)
			}
		}
		sum.AddBlock(block, d.mul)
	})
	x, b = mat.New(d.inputs, d.inputs+1), mat.New(d.outputs, d.inputs+1)
	leftX, leftB := x.View(0, 0, d.inputs, d.inputs), b.View(0, 0, d.outputs, d.inputs)
	sum.Measurements(&leftX, &leftB)
	for i, rest := range sum.Rests {
		b.Set(i, d.inputs, rest)
	}
	scaleRows(x, units[:d.inputs], false)
	scaleRows(b, units[d.inputs:], false)
	return x, b, err
}

// shareRest shares a pooled rest among the outputs, in proportion to their noise, or
// if that is nil to their size.
func (g *digest) shareRest(noise []float64) {
	n, cols := g.b.Dims()
	rest := g.b.View(0, cols-1, n, 1)
	if noise == nil {
		explained := g.b.View(0, 0, n, cols-1)
		noise = rowNorms(&explained)
	}
	for i, whole, size := 0, rest.Norm(), norm(noise); i < n && size > 0; i++ {
		rest.Set(i, 0, whole*(noise[i]/size))
	}
}

// misfit returns the norm of each row of AX−B, for the real form of A.
func (g *digest) misfit(a *mat.Dense) []float64 {
	residual := g.b.Clone()
	g.mul.Mul(residual, 1, a, mat.Plain, g.x, mat.Plain, -1)
	return rowNorms(residual)
}

// offset returns mean(B) − A·mean(X) in stacked form, for the real form of A.
func (g *digest) offset(a *mat.Dense) *mat.Dense {
	outputs, inputs := a.Dims()
	c := mat.New(outputs, 1)
	for i, mean := range g.means[inputs:] {
		c.Set(i, 0, mean-asm.Dot(a.Row(i), g.means[:inputs]))
	}
	return c
}

// spare returns the measurements that the offset leaves.
func (g *digest) spare() float64 {
	if g.means != nil {
		return g.count - 1
	}
	return g.count
}
