//go:build wasm

package main

import (
	"cmp"
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// A problem is AX ≈ B, with one measurement a column.
type problem[M estimate.Matrix] struct {
	x, b   M
	opts   *estimate.Options[M]
	byRows bool // how the caller gave X and B
	layout []estimate.Warning
}

// readPair returns X and B with one measurement a column.
func readPair[M estimate.Matrix](r request) (x, b M, err error) {
	x, b = matrixOf[M](r.get("X")), matrixOf[M](r.get("B"))
	// Checked before any transposing, so that an error has the caller's indices.
	if err := cmp.Or(checkEntries("X", x), checkEntries("B", b), fault.SameShape("X", x, "B", b)); err != nil {
		return nil, nil, err
	}
	if r.byRows() {
		return transposed(x), transposed(b), nil
	}
	return x, b, nil
}

func readProblem[M estimate.Matrix](r request) (p problem[M], err error) {
	if p.x, p.b, err = readPair[M](r); err != nil {
		return p, err
	}
	p.opts, p.byRows = solveOptions[M](r), r.byRows()
	n, m := p.x.Dims()
	p.layout = estimate.Layout(n, m, p.byRows)
	err = r.admit(n, estimate.Memory(n, m, p.opts))
	if err != nil && n > m && !p.byRows {
		err = fault.New(err.Error()+`: if each row is one measurement, set measurements to "rows"`, err)
	}
	return p, err
}

func (r request) byRows() bool { return r.text("measurements") == "rows" }

func solve[M estimate.Matrix](r request) (bridge.Value, error) {
	p, err := readProblem[M](r)
	if err != nil {
		return bridge.Absent, err
	}
	res, err := estimate.Solve(r.context(), p.x, p.b, p.opts)
	if res == nil {
		return bridge.Absent, err
	}
	if res.Warnings = append(p.layout, res.Warnings...); p.byRows && res.Residuals != nil {
		res.Residuals = transposed(res.Residuals)
	}
	return solveResult(res), err
}

// The solvers of solvePlain. It has no callbacks, so its calls cannot overlap.
var (
	symmetric    psdp.Solver
	nonsymmetric nspsdp.Solver
)

// solvePlain is solve without the warnings, for lib/plain.js. Its result is absent
// if anything is amiss, which solve then words.
func solvePlain(r request) bridge.Value {
	opts := estimate.Options[*mat.Dense]{Options: solverOptions[*mat.Dense](r), Nonsymmetric: r.flag("nonsymmetric")}
	x, b, run := r.matrix("X"), r.matrix("B"), symmetric.Solve
	if opts.Nonsymmetric {
		run = nonsymmetric.Solve
	}
	if r.byRows() {
		x, b = transposed(x), transposed(b)
	}
	// The warnings must find room too, should they be asked for.
	if n, m := x.Dims(); r.admit(n, estimate.Memory(n, m, &opts)) != nil {
		return bridge.Absent
	}
	res, err := run(context.Background(), x, b, &opts.Options)
	if err != nil {
		return bridge.Absent
	}
	return solveResult(&estimate.Result[*mat.Dense]{Report: res.Report, A: res.A, Factor: res.Factor, Dual: res.Dual})
}

func solveResult[M estimate.Matrix](res *estimate.Result[M]) bridge.Value {
	out := estimateResult(res)
	out.Set("nullBasis", matrixValue(res.NullBasis))
	out.Set("attained", bridge.Bool(res.Attained))
	out.Set("rankX", bridge.Number(res.RankX))
	out.Set("conditionX", bridge.Number(res.ConditionX))
	out.Set("offset", inParts(res.Offset, column))
	out.Set("residuals", matrixValue(res.Residuals))
	out.Set("outputResiduals", bridge.Floats(res.OutputResiduals))
	return out
}

// estimateResult has what every kind of measurements gives.
func estimateResult[M estimate.Matrix](res *estimate.Result[M]) bridge.Value {
	out := report(&res.Report)
	out.Set("matrix", matrixValue(res.A))
	out.Set("factor", matrixValue(res.Factor))
	out.Set("dual", matrixValue(res.Dual))
	out.Set("errors", bridge.Dense(res.Errors))
	out.Set("measurementResiduals", bridge.Floats(res.MeasurementResiduals))
	out.Set("parameters", bridge.Floats(res.Parameters))
	out.Set("parameterErrors", bridge.Floats(res.ParameterErrors))
	if res.Free > 0 {
		out.Set("free", bridge.Number(res.Free))
		out.Set("undetermined", bridge.Number(res.Undetermined))
	}
	out.Set("noise", bridge.Floats(res.Noise))
	out.Set("outliers", wholes(res.Outliers))
	out.Set("warnings", bridge.List(res.Warnings, warning))
	return out
}

func report(r *procrustes.Report) bridge.Value {
	out := bridge.Object()
	out.Set("status", bridge.Text(r.Status))
	out.Set("method", bridge.Text(r.Method))
	out.Set("objective", bridge.Number(r.Objective))
	out.Set("lowerBound", bridge.Number(r.LowerBound))
	out.Set("relativeError", bridge.Number(r.RelativeError))
	out.Set("rank", bridge.Number(r.Rank))
	out.Set("iterations", bridge.Number(r.Iterations))
	return out
}

func wholes(list []int) bridge.Value { return bridge.List(list, bridge.Number) }

// warning gives a warning in the command's terms, which lib/wording.js translates.
func warning(w estimate.Warning) bridge.Value {
	out := bridge.Object()
	out.Set("code", bridge.Text(w.Code))
	out.Set("text", bridge.Text(w.Text))
	if w.Measurements != nil {
		out.Set("measurements", wholes(w.Measurements))
	}
	out.Set("option", bridge.Text(w.Remedy.Option))
	out.Set("value", bridge.Text(w.Remedy.Value))
	out.Set("command", bridge.Text(w.Remedy.Command))
	out.Set("scaleX", bridge.Floats(w.Remedy.ScaleX))
	out.Set("scale", bridge.Number(w.Remedy.Scale))
	out.Set("mirror", bridge.Bool(w.Remedy.Mirror))
	return out
}

func check[M estimate.Matrix](r request) (bridge.Value, error) {
	p, err := readProblem[M](r)
	if err != nil {
		return bridge.Absent, err
	}
	v, err := estimate.Check(r.context(), p.x, p.b, matrixOf[M](r.get("A")), p.opts)
	if err != nil { // a verdict from an unfinished solve is not a Result
		return bridge.Absent, err
	}
	out := bridge.Object()
	out.Set("feasible", bridge.Bool(v.Feasible))
	out.Set("violations", bridge.List(v.Violations, bridge.Text))
	out.Set("minEig", bridge.Number(v.MinEig))
	out.Set("asymmetry", bridge.Number(v.Asymmetry))
	out.Set("objective", bridge.Number(v.Objective))
	out.Set("excess", bridge.Number(v.Excess))
	out.Set("distance", bridge.Number(v.Distance))
	out.Set("status", bridge.Text(v.Best.Status))
	out.Set("optimum", bridge.Number(v.Best.Objective))
	out.Set("lowerBound", bridge.Number(v.Best.LowerBound))
	out.Set("noise", bridge.Floats(v.Noise))
	out.Set("outliers", wholes(v.Outliers))
	out.Set("warnings", bridge.List(append(p.layout, v.Warnings...), warning))
	return out, nil
}
