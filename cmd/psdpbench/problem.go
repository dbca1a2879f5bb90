package main

import (
	"context"
	"fmt"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
)

// problem is one instance of a Procrustes problem.
type problem struct {
	// solve returns a nil A if the problem is complex.
	solve func(context.Context, *procrustes.Options) (*procrustes.Result, error)
	normB float64
	// planted, if not nil, fits the data exactly. start is the paper's first iterate.
	planted, start *mat.Dense
	// spectral, if not nil, returns 100‖AX−B‖₂/‖B‖, for a paper that reports it.
	spectral func(a *mat.Dense) float64

	// optimum is the proven lower bound on ‖AX−B‖, and unit is what an excess
	// over it is relative to. answer is the A that comes with the bound. certify
	// sets all three.
	optimum, unit float64
	answer        *mat.Dense
}

func symmetric(x, b *mat.Dense) *problem {
	return &problem{normB: b.Norm(), solve: func(ctx context.Context, o *procrustes.Options) (*procrustes.Result, error) {
		return psdp.Solve(ctx, x, b, o)
	}}
}

func nonsymmetric(x, b *mat.Dense) *problem {
	return &problem{normB: b.Norm(), solve: func(ctx context.Context, o *procrustes.Options) (*procrustes.Result, error) {
		return nspsdp.Solve(ctx, x, b, o)
	}}
}

// gapFloor is the least excess that the certified optimum can show.
const gapFloor = 1e-10

// certify finds the optimum by the default method, free of the limits of a run.
func (p *problem) certify(ctx context.Context) error {
	if p.planted != nil {
		p.optimum, p.unit = 0, p.normB
		return nil
	}
	res, err := p.solve(ctx, &procrustes.Options{Tol: gapFloor})
	if err != nil {
		return fmt.Errorf("certifying the optimum: %w", err)
	}
	p.optimum, p.answer = math.Sqrt(res.LowerBound), res.A
	if p.unit = p.optimum; p.optimum < 1e-8*p.normB { // the data fit exactly by chance
		p.unit = p.normB
	}
	return nil
}

// excess returns how far an objective ‖AX−B‖² lies above the optimum.
func (p *problem) excess(objective float64) float64 {
	return max(0, math.Sqrt(objective)-p.optimum) / p.unit
}

func transposed(a *mat.Dense) *mat.Dense {
	rows, cols := a.Dims()
	t := mat.New(cols, rows)
	mat.Transpose(t, a)
	return t
}

// distance returns ‖a − b‖.
func distance(a, b *mat.Dense) float64 {
	var sum float64
	rows, _ := a.Dims()
	for i := range rows {
		for j, v := range a.Row(i) {
			v -= b.At(i, j)
			sum += v * v
		}
	}
	return math.Sqrt(sum)
}
