// Package stream summarises measurements as they arrive, in memory that does
// not grow with their number. psdp and nspsdp solve from the summary at any
// time, with the same optimum, objective and bound as from all the data.
//
// The summary is a QR factor of [Xᵀ 1 Bᵀ]. XXᵀ is never formed, so
// ill-conditioned data lose no accuracy. The column of ones lets package estimate
// fit an offset.
package stream

import (
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// maxEntry leaves room for 10¹⁶ measurements before a norm overflows.
const maxEntry = 1e300

// Accumulator summarises measurements (x, b) for the problem Ax ≈ b. Make one
// with [New] or [NewDirectional]. A method that returns an error has changed
// nothing. An Accumulator is not safe for concurrent use, but solves only read it.
type Accumulator struct {
	n           int
	forget      float64
	directional *directional // nil for plain forgetting
	count       float64
	sum         summary.Summary // of x, the constant 1, and b
	// An import can lack the constant, and can pool the outputs' residuals.
	noConstant, pooled bool

	pair  []float64
	block mat.Dense
	mul   mat.Multiplier
}

// New returns an empty accumulator for vectors of length n. Each new
// measurement multiplies the weight of all earlier squared errors by forget,
// which lies in (0, 1]: 1 keeps everything, and 0.99 remembers about the last
// hundred.
//
// All directions fade alike, so while the load is held still, what was learnt
// about the others is lost, and noise takes over A there. [NewDirectional] keeps
// it.
func New(n int, forget float64) (*Accumulator, error) {
	if n < 1 || float64(n)*float64(n) > math.MaxInt/32 {
		return nil, fault.New("n is "+strconv.Itoa(n)+" but must be positive, with n² numbers addressable", procrustes.ErrShape)
	}
	if !(forget > 0 && forget <= 1) {
		return nil, fault.New("the forgetting factor is "+fault.Number(forget)+" but must be above 0 and at most 1", procrustes.ErrOption)
	}
	a := &Accumulator{n: n, forget: forget}
	a.Reset()
	space.Resize(2*n+1, &a.pair)
	return a, nil
}

// Reset forgets every measurement.
func (a *Accumulator) Reset() {
	a.sum.ResetShape(a.n+1, 2*a.n+1)
	a.count, a.noConstant, a.pooled = 0, false, false
	if a.directional != nil {
		a.directional.reset(a.n+1, 2*a.n+1)
	}
}

// Count returns the number of measurements, each counted by its current weight.
func (a *Accumulator) Count() float64 { return a.count }

// Add takes one measurement, in O(n²) time on average. It allocates nothing.
func (a *Accumulator) Add(x, b []float64) error {
	if err := a.checkVector("x", x); err != nil {
		return err
	}
	if err := a.checkVector("b", b); err != nil {
		return err
	}
	copy(a.pair, x)
	copy(a.pair[a.n+1:], b)
	a.addPair()
	return nil
}

// addPair takes the measurement in a.pair.
func (a *Accumulator) addPair() {
	a.pair[a.n] = 1
	if a.directional != nil {
		a.count = a.count*a.forget + 1
		a.directional.add(&a.sum, a.pair, a.forget)
		return
	}
	a.age(1, a.forget)
	a.sum.Add(a.pair)
}

// AddBlock takes the columns of the n×m matrices x and b, first to last. It is
// several times faster than m calls of Add, unless the forgetting is directional.
// Its workspace is allocated on first use.
func (a *Accumulator) AddBlock(x, b *mat.Dense) error {
	if err := a.checkBlock(x, b); err != nil {
		return err
	}
	if a.directional == nil {
		a.absorb(x, b, a.forget, func(int) float64 { return 1 })
		return nil
	}
	_, m := x.Dims()
	for j := range m {
		for i := range a.n {
			a.pair[i], a.pair[a.n+1+i] = x.At(i, j), b.At(i, j)
		}
		a.addPair()
	}
	return nil
}

// age lets m measurements pass.
func (a *Accumulator) age(m int, forget float64) {
	decay := 1.0
	for range m {
		a.count = a.count*forget + 1
		decay *= forget
	}
	if decay < 1 {
		a.sum.Scale(math.Sqrt(decay), math.Sqrt(decay))
	}
}

// absorb takes the columns block by block, scaled to the order of 1. Column j
// has constant(j) where a single measurement has 1.
func (a *Accumulator) absorb(x, b *mat.Dense, forget float64, constant func(j int) float64) {
	n, m := x.Dims()
	var weight [summary.Block]float64
	sumX, sumB := a.sum.R.View(0, 0, n, n), a.sum.R.View(0, n+1, n+1, n)
	scale := func(x, b float64) {
		dense.Scale(&sumX, x)
		a.sum.Scale(1, b)
	}
	for lo := 0; lo < m; lo += summary.Block {
		p := min(summary.Block, m-lo)
		a.age(p, forget)
		weight[p-1] = 1
		for j, root := p-2, math.Sqrt(forget); j >= 0; j-- {
			weight[j] = weight[j+1] * root
		}
		a.block.Reset(2*n+1, p)
		unitX := a.load(0, x.View(0, lo, n, p), weight[:p], sumX.MaxAbs())
		unitB := a.load(n+1, b.View(0, lo, n, p), weight[:p], max(sumB.MaxAbs(), a.sum.Rest))
		for j, row := 0, a.block.Row(n); j < p; j++ {
			row[j] = weight[j] * constant(lo+j)
		}
		scale(1/unitX, 1/unitB)
		a.sum.AddBlock(&a.block, &a.mul)
		scale(unitX, unitB)
	}
}

// load writes the weighted columns of src to the block's rows from top on, in
// units that suit both them and a summary with the given largest entry.
func (a *Accumulator) load(top int, src mat.Dense, weight []float64, largest float64) (unit float64) {
	dst := a.block.View(top, 0, a.n, len(weight))
	for i := range a.n {
		out := dst.Row(i)
		for j, v := range src.Row(i) {
			out[j] = v * weight[j]
		}
	}
	unit = math.Ldexp(1, dense.Exponent(max(largest, dst.MaxAbs())))
	dense.Scale(&dst, 1/unit)
	return unit
}

func (a *Accumulator) checkVector(name string, v []float64) error {
	if len(v) != a.n || a.n == 0 {
		return fault.New(name+" has "+strconv.Itoa(len(v))+" entries but the accumulator takes "+strconv.Itoa(a.n), procrustes.ErrShape)
	}
	for i, e := range v {
		if !(math.Abs(e) <= maxEntry) {
			return badEntry(name+"["+strconv.Itoa(i)+"]", e)
		}
	}
	return nil
}

func (a *Accumulator) checkBlock(x, b *mat.Dense) error {
	if err := fault.Pair("X", x, "B", b); err != nil {
		return err
	}
	if n, m := x.Dims(); n != a.n {
		return fault.New("X is "+fault.Shape(n, m)+" but the accumulator takes "+strconv.Itoa(a.n)+" rows", procrustes.ErrShape)
	}
	if v := max(x.MaxAbs(), b.MaxAbs()); v > maxEntry {
		return badEntry("the largest entry of X and B", v)
	}
	return nil
}

func badEntry(place string, v float64) error {
	if fault.Finite(v) {
		return fault.New(place+" is "+fault.Number(v)+", above the accumulator's limit of 1e300", procrustes.ErrRange)
	}
	return fault.New(place+" is "+fault.Number(v), procrustes.ErrNotFinite)
}
