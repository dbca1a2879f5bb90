//go:build wasm

package main

import (
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// restore returns an accumulator with the request's states merged in. They are
// kept in JavaScript between calls, where they outlive this program and need no
// freeing.
func restore(r request) (*stream.Accumulator, error) {
	n, create := r.count("n"), stream.New
	if r.flag("directional") {
		create = stream.NewDirectional
	}
	// A factor and a block of 2n+1 variables, and the copies of a state.
	if err := r.admit(n, int64(min(8*float64(n)*(8*float64(n)+4*summary.Block), 1<<62))); err != nil {
		return nil, err
	}
	acc, err := create(n, r.number("forget"))
	for _, v := range bridge.Items(r.get("states"), func(v bridge.Value) request { return request(v) }) {
		switch x, b, count := v.matrix("X"), v.matrix("B"), v.number("count"); {
		case err != nil:
		case v.has("pooled"):
			err = acc.ImportState(stream.State{X: x, B: b, Constant: v.get("constant").Floats(), Count: count, Pooled: v.flag("pooled")})
		default:
			err = acc.Import(x, b, count)
		}
	}
	return acc, err
}

// accumulate returns the state after a block X and B, or one measurement x and b.
func accumulate(r request) (bridge.Value, error) {
	acc, err := restore(r)
	switch {
	case err != nil:
	case r.has("x"):
		err = acc.Add(r.get("x").Floats(), r.get("b").Floats())
	case r.has("X"):
		var x, b *mat.Dense
		if x, b, err = readPair[*mat.Dense](r); err == nil {
			err = acc.AddBlock(x, b)
		}
	}
	if err != nil {
		return bridge.Absent, err
	}
	s, out := acc.State(), bridge.Object()
	out.Set("X", bridge.Dense(s.X))
	out.Set("B", bridge.Dense(s.B))
	out.Set("constant", bridge.Floats(s.Constant))
	out.Set("count", bridge.Number(s.Count))
	out.Set("pooled", bridge.Bool(s.Pooled))
	return out, nil
}

func solveStream(r request) (bridge.Value, error) {
	n, opts := r.count("n"), solveOptions[*mat.Dense](r)
	if err := r.admit(n, estimate.Memory(n, n+2, opts)); err != nil {
		return bridge.Absent, err
	}
	acc, err := restore(r)
	if err != nil {
		return bridge.Absent, err
	}
	res, err := estimate.SolveStream(r.context(), acc, opts)
	if res == nil {
		return bridge.Absent, err
	}
	return solveResult(res), err
}
