//go:build wasm

package main

import (
	"context"

	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// A repairer is one of package estimate's three repairs.
type repairer[M estimate.Matrix] func(context.Context, M, *estimate.RepairOptions[M]) (*estimate.Repair[M], error)

// repair runs one on the request's matrix of that name.
func repair[M estimate.Matrix](r request, name bridge.Key, run repairer[M]) (*estimate.Repair[M], error) {
	m, opts := matrixOf[M](r.get(name)), repairOptions[M](r)
	// A NaN is more often a fault upstream than a mark, so the caller must say so.
	if !r.flag("missing") {
		if err := checkEntries(string(name), m); err != nil {
			return nil, err
		}
	}
	n := order(m)
	if err := r.admit(n, estimate.RepairMemory(n, opts)); err != nil {
		return nil, err
	}
	return run(r.context(), m, opts)
}

func nearest[M estimate.Matrix](r request) (bridge.Value, error) {
	res, err := repair(r, "M", estimate.Nearest[M])
	return scaledResult(res), err
}

func repairCovariance(r request) (bridge.Value, error) {
	res, err := repair[*mat.Dense](r, "C", estimate.Covariance)
	return scaledResult(res), err
}

func nearestCorrelation(r request) (bridge.Value, error) {
	res, err := repair[*mat.Dense](r, "C", estimate.Correlation)
	if res == nil {
		return bridge.Absent, err
	}
	var covariance bool
	for _, w := range res.Warnings {
		covariance = covariance || w.Code == estimate.LooksLikeCovariance || w.Code == estimate.Percentages
	}
	out := repairResult(res)
	out.Set("covariance", bridge.Bool(covariance))
	out.Set("asymmetry", bridge.Number(res.Asymmetry))
	out.Set("moved", bridge.List(res.Moved, func(m estimate.Move) bridge.Value { return move(m.Move) }))
	return out, err
}

// scaledResult is for a matrix whose variables have scales of their own.
func scaledResult[M estimate.Matrix](res *estimate.Repair[M]) bridge.Value {
	if res == nil {
		return bridge.Absent
	}
	out := repairResult(res)
	out.Set("minEigBefore", bridge.Number(res.LeastBefore))
	out.Set("minEigAfter", bridge.Number(res.LeastAfter))
	out.Set("moved", bridge.List(res.Moved, func(m estimate.Move) bridge.Value {
		out := move(m.Move)
		out.Set("change", bridge.Number(m.Change))
		return out
	}))
	return out
}

func repairResult[M estimate.Matrix](res *estimate.Repair[M]) bridge.Value {
	out := bridge.Object()
	out.Set("status", bridge.Text(res.Status))
	out.Set("method", bridge.Text(res.Method))
	out.Set("objective", bridge.Number(res.Objective))
	out.Set("lowerBound", bridge.Number(res.LowerBound))
	out.Set("distance", bridge.Number(res.Distance))
	out.Set("relativeError", bridge.Number(res.RelativeError))
	out.Set("iterations", bridge.Number(res.Iterations))
	out.Set("missing", bridge.Number(res.Missing))
	out.Set("matrix", matrixValue(res.A))
	out.Set("factor", matrixValue(res.Factor))
	out.Set("parameters", bridge.Floats(res.Parameters))
	out.Set("warnings", bridge.List(res.Warnings, warning))
	return out
}

func move(m corr.Move) bridge.Value {
	out := bridge.Object()
	out.Set("row", bridge.Number(m.Row))
	out.Set("col", bridge.Number(m.Col))
	out.Set("from", bridge.Number(m.From))
	out.Set("to", bridge.Number(m.To))
	return out
}
