package main

import (
	"context"
	"math"
	"slices"

	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// The inputs of a structured fit, in their order. One that is absent is a single
// NaN. The settings are a row: band, Toeplitz, trace, floor, ceiling, ridge, and
// for a batch how often to repeat the rows of Y.
const (
	settings = iota
	inputX
	inputB
	directions
	imaginaryDirections
	design
	inputY
	known
	pattern
	nullVectors
	prior
	basis
	structuredInputs
)

// The work registers itself, so that bench/release can leave this file out of a
// release that has no lmils.
func init() {
	kind := works["lmils"]
	kind.inputs, kind.prepare = structuredInputs, structured
	works["lmils"] = kind
}

// structured's value is the objective, or for a batch the sum of them all.
func structured(in []*mat.Dense) *work {
	for i, m := range in {
		if rows, cols := m.Dims(); rows*cols == 1 && math.IsNaN(m.At(0, 0)) {
			in[i] = nil
		}
	}
	s := in[settings].Row(0)
	p := &lmils.Problem[*mat.Dense]{X: in[inputX], B: in[inputB], Directions: in[directions], Design: in[design], Prior: in[prior]}
	p.Known, p.Pattern, p.NullVectors = in[known], in[pattern], in[nullVectors]
	p.Band, p.Toeplitz, p.Trace, p.MinEig, p.MaxEig, p.Ridge = int(s[0]), s[1] != 0, s[2], s[3], s[4], s[5]
	if stack := in[basis]; stack != nil {
		for rows, n := stack.Dims(); len(p.Basis)*n < rows; {
			e := stack.View(len(p.Basis)*n, 0, n, n)
			p.Basis = append(p.Basis, &e)
		}
	}
	if in[inputY] != nil {
		p.Y = in[inputY].Row(0)
	}
	switch {
	case s[6] > 0:
		rows, cols := in[inputY].Dims()
		_, values := in[inputY].Raw()
		return batch(p, mat.Wrap(rows*int(s[6]), cols, cols, slices.Repeat(values, int(s[6]))))
	case in[imaginaryDirections] != nil:
		rows, cols := p.Directions.Dims()
		state := &lmils.Problem[*mat.Complex]{Directions: mat.NewComplex(rows, cols), Y: p.Y}
		state.Trace = p.Trace
		for i := range rows {
			for k := range cols {
				state.Directions.Set(i, k, complex(p.Directions.At(i, k), in[imaginaryDirections].At(i, k)))
			}
		}
		return fit(state)
	}
	return fit(p)
}

func fit[M lmils.Matrix](p *lmils.Problem[M]) *work {
	var s lmils.Solver[M]
	var result *lmils.Result[M]
	return &work{
		func() (err error) {
			result, err = s.Solve(context.Background(), p, nil)
			return err
		},
		func() outcome { return outcome{result.Objective, result.Iterations} },
	}
}

// batch's iterations are the number of problems whose free fit is not feasible.
func batch(p *lmils.Problem[*mat.Dense], y *mat.Dense) *work {
	var result *lmils.Batch[*mat.Dense]
	return &work{
		func() (err error) {
			result, err = lmils.SolveBatch(context.Background(), p, y, nil)
			return err
		},
		func() (sum outcome) {
			for row, objective := range result.Objective {
				sum.Value += objective
				sum.Iterations += min(result.Iterations[row], 1)
			}
			return sum
		},
	}
}
