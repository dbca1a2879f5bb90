//go:build wasm

package main

import (
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// directions returns the request's V with one direction a column.
func directions[M estimate.Matrix](r request) (M, error) {
	v := matrixOf[M](r.get("V"))
	err := checkEntries("V", v)
	if r.byRows() {
		v = transposed(v)
	}
	return v, err
}

// fit fits the values Y, one row, to the directions V or to the design D.
func fit[M estimate.Matrix](r request) (bridge.Value, error) {
	var res *estimate.Result[M]
	var v M
	var err error
	if y, opts := r.matrix("Y"), fitOptions[M](r); r.has("D") {
		res, err = estimate.FitDesign(r.context(), r.matrix("D"), y, opts)
	} else if v, err = directions[M](r); err == nil {
		res, err = estimate.Fit(r.context(), v, y, opts)
	}
	if res == nil {
		return bridge.Absent, err
	}
	out := estimateResult(res)
	if res.Offset != nil {
		out.Set("offset", bridge.Number(realRow(res.Offset)[0]))
	}
	if res.Residuals != nil {
		out.Set("residuals", bridge.Floats(realRow(res.Residuals)))
	}
	return out, err
}

// realRow returns the first row of a matrix that has no imaginary part.
func realRow[M estimate.Matrix](m M) []float64 {
	if z, isComplex := any(m).(*mat.Complex); isComplex {
		re, _ := split(z)
		return re.Row(0)
	}
	return any(m).(*mat.Dense).Row(0)
}

// fitBatch is fit for each row of Y.
func fitBatch[M estimate.Matrix](r request) (bridge.Value, error) {
	var res *estimate.Batch[M]
	var v M
	var err error
	if y, opts := r.matrix("Y"), fitOptions[M](r); r.has("D") {
		res, err = estimate.FitDesignBatch(r.context(), r.matrix("D"), y, opts)
	} else if v, err = directions[M](r); err == nil {
		res, err = estimate.FitBatch(r.context(), v, y, opts)
	}
	if res == nil {
		return bridge.Absent, err
	}
	out := bridge.Object()
	out.Set("matrices", matrixValue(res.A))
	out.Set("status", bridge.List(res.Status, bridge.Text))
	out.Set("objective", bridge.Floats(res.Objective))
	out.Set("lowerBound", bridge.Floats(res.LowerBound))
	out.Set("iterations", wholes(res.Iterations))
	out.Set("offset", bridge.Floats(res.Offset))
	out.Set("parameters", bridge.Dense(res.Theta))
	out.Set("errors", bridge.Dense(res.Errors))
	out.Set("parameterErrors", bridge.Dense(res.ParameterErrors))
	out.Set("residuals", bridge.Dense(res.Residuals))
	if res.Outliers != nil {
		out.Set("outliers", bridge.List(res.Outliers, wholes))
	}
	out.Set("warnings", bridge.List(res.Warnings, warning))
	return out, err
}
