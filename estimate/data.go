package estimate

import (
	"context"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// work is what every long computation obeys: a context, and a limit on threads.
type work struct {
	ctx context.Context
	mul *mat.Multiplier
}

func newWork(ctx context.Context, threads int) work {
	if ctx == nil {
		ctx = context.Background()
	}
	return work{ctx, &mat.Multiplier{Threads: threads}}
}

// stopped returns an error if the context has ended.
func (w work) stopped() error {
	if err := w.ctx.Err(); err != nil {
		return fault.New(procrustes.ErrStopped.Error()+": "+err.Error(), procrustes.ErrStopped, err)
	}
	return nil
}

// product returns op(a)·op(b).
func (w work) product(a *mat.Dense, opA mat.Op, b *mat.Dense, opB mat.Op) *mat.Dense {
	rows, inner := a.Dims()
	if opA == mat.Transposed {
		rows = inner
	}
	inner, cols := b.Dims()
	if opB == mat.Transposed {
		cols = inner
	}
	c := mat.New(rows, cols)
	w.mul.Mul(c, 1, a, opA, b, opB, 0)
	return c
}

// data is a set of measurements, read block by block and never copied whole.
type data struct {
	work
	// x and b have inputs and outputs rows, in stacked form, and m columns.
	x, b               rowReader
	inputs, outputs, m int
	parts              int
	weights            []float64 // nil for ones
	offset             bool
	// places has the place of each column among those that it was sampled from.
	places []int

	// A summary has a few columns that stand for count measurements, and constant
	// in place of their row of ones. count is 0 for the measurements themselves.
	count    float64
	constant []float64
	pooled   bool
}

func newData[M Matrix](w work, x, b M, weights []float64, offset bool) data {
	inputs, m := x.Dims()
	outputs, _ := b.Dims()
	p := parts[M]()
	return data{work: w, x: stackedRows(x), b: stackedRows(b), inputs: p * inputs, outputs: p * outputs, m: m, parts: p, weights: weights, offset: offset}
}

func (d data) weight(j int) float64 {
	if d.weights == nil {
		return 1
	}
	return d.weights[j]
}

func (d data) place(j int) int {
	if d.places == nil {
		return j
	}
	return d.places[j]
}

// weightsAmong returns the weights of the m measurements that d may be a sample of.
func (d data) weightsAmong(m int) []float64 {
	if d.places == nil {
		return d.weights
	}
	weights := make([]float64, m)
	for j, place := range d.places {
		weights[place] = d.weight(j)
	}
	return weights
}

// reweighted returns d with each weight multiplied by its factor.
func (d data) reweighted(factors []float64) data {
	weights := slices.Clone(factors)
	for j, w := range d.weights {
		weights[j] *= w
	}
	d.weights = weights
	return d
}

// swapped returns d with the roles of X and B exchanged.
func (d data) swapped() data {
	d.x, d.b, d.inputs, d.outputs = d.b, d.x, d.outputs, d.inputs
	return d
}

// used returns the number of measurements that have any weight.
func (d data) used() float64 {
	if d.count > 0 {
		return d.count
	}
	used := d.m
	for _, w := range d.weights {
		if w == 0 {
			used--
		}
	}
	return float64(used)
}

// read fills dst with row i of [X; B], from column lo on.
func (d data) read(dst []float64, i, lo int) {
	if i < d.inputs {
		d.x(dst, i, lo)
	} else {
		d.b(dst, i-d.inputs, lo)
	}
}

// eachBlock calls visit with the columns of [X; B] from lo on, a block at a time.
// It takes off the means, unless they are nil, and multiplies each column by the
// root of its weight. visit may overwrite the block.
func (d data) eachBlock(means []float64, visit func(lo int, block *mat.Dense)) error {
	width := summary.Block / d.parts
	var block mat.Dense
	var roots []float64
	plain := ones(min(width, d.m))
	for lo := 0; lo < d.m; lo += width {
		if err := d.stopped(); err != nil {
			return err
		}
		count := min(width, d.m-lo)
		constant := plain[:count]
		if d.constant != nil {
			constant = d.constant[lo : lo+count]
		}
		dense.Resize(&block, d.inputs+d.outputs, count)
		for i := range d.inputs + d.outputs {
			row := block.Row(i)
			d.read(row, i, lo)
			if means != nil {
				asm.Axpy(-means[i], constant, row)
			}
		}
		if d.weights != nil {
			roots = roots[:0]
			for _, w := range d.weights[lo : lo+count] {
				roots = append(roots, math.Sqrt(w))
			}
			dense.ScaleColumns(&block, roots)
		}
		visit(lo, &block)
	}
	return nil
}

// sample returns a copy of at most size measurements, spread evenly over those that
// have any weight.
func (d data) sample(size int) data {
	// The golden ratio moves each pick within its stretch, so that the picks do
	// not fall in step with a load that repeats.
	stretch := max(1, d.used()/float64(size))
	var places []int
	next, seen := 0, 0
	for j := 0; j < d.m; j, seen = j+1, seen+1 {
		if d.weights == nil {
			j, seen = next, next
		}
		switch {
		case j >= d.m:
		case d.weight(j) == 0:
			seen--
		case seen == next:
			places = append(places, j)
			k := float64(len(places))
			_, jitter := math.Modf(k * math.Phi)
			next = max(next+1, int((k+jitter)*stretch))
		}
	}
	x, b := mat.New(d.inputs, len(places)), mat.New(d.outputs, len(places))
	for k := 0; k < len(places); {
		run := 1 // of neighbours, which are read at once
		for k+run < len(places) && places[k+run] == places[k]+run {
			run++
		}
		for i := range d.inputs {
			d.x(x.Row(i)[k:k+run], i, places[k])
		}
		for i := range d.outputs {
			d.b(b.Row(i)[k:k+run], i, places[k])
		}
		k += run
	}
	s := d
	s.x, s.b, s.m, s.weights, s.places = stackedRows(x), stackedRows(b), len(places), nil, places
	if d.weights != nil {
		for _, j := range places {
			s.weights = append(s.weights, d.weights[j])
		}
	}
	return s
}
