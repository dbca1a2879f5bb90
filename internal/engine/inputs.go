package engine

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// realInput checks x and b.
func realInput(x, b *mat.Dense) (reduction.Input, error) {
	if err := fault.Pair("X", x, "B", b); err != nil {
		return reduction.Input{}, err
	}
	_, m := x.Dims()
	return reduction.Input{X: x, B: b, Count: float64(m)}, nil
}

// inputs holds the measurements that a solve cannot read where they are.
type inputs struct {
	x, b    mat.Dense
	weights []float64
}

// export returns the measurements that acc stands for.
func (c *inputs) export(acc *stream.Accumulator) (reduction.Input, error) {
	if acc == nil || acc.Count() == 0 {
		return reduction.Input{}, fault.New("the accumulator has no measurements", procrustes.ErrShape)
	}
	acc.Export(&c.x, &c.b)
	in, err := realInput(&c.x, &c.b)
	in.Count, in.Summarised = acc.Count(), true
	return in, err
}

// separate replaces each part of in that lies in the last result by a copy,
// because the solve will overwrite that result while it still reads them.
func (c *inputs) separate(in *reduction.Input, last procrustes.Result) {
	for _, own := range [...]*mat.Dense{last.A, last.Factor, last.Dual} {
		if own == nil {
			continue
		}
		if startsIn(dense.Flat(in.X), own) {
			dense.Assign(&c.x, in.X)
			in.X = &c.x
		}
		if startsIn(dense.Flat(in.B), own) {
			dense.Assign(&c.b, in.B)
			in.B = &c.b
		}
		if startsIn(in.Weights, own) {
			c.weights = append(c.weights[:0], in.Weights...)
			in.Weights = c.weights
		}
	}
}

// startsIn reports whether the first element of data is an entry of m. Go orders
// no pointers, so it has to compare with each.
func startsIn(data []float64, m *mat.Dense) bool {
	if len(data) == 0 {
		return false
	}
	first, entries := &data[0], dense.Flat(m)
	for k := range entries {
		if &entries[k] == first {
			return true
		}
	}
	return false
}
