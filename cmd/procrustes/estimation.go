package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// An estimation is what solve and fit share: a problem, and its outputs.
type estimation struct {
	problem
	answer, errors, residuals, factor, dual *output
}

func (e *estimation) defineOutputs(f *flagSet, residualsHelp string) {
	e.answer = e.outputFlags(f)
	e.errors = e.outputFlag(f, "--errors", "SE", `also write the standard error of each entry of A; "-" shows them on a terminal or in the JSON`)
	e.errors.key = "errors"
	e.residuals = e.outputFlag(f, "--residuals", "R", residualsHelp)
	e.factor = e.outputFlag(f, "--factor", "F", "also write F, with A = FFᵀ")
	e.dual = e.outputFlag(f, "--dual", "Lambda", "also write the multiplier Λ ⪰ 0, from which the lower bound can be checked")
	historyFlag(f, &e.opts.History)
}

func (e *estimation) prepare() error {
	if e.nonsymmetric && e.factor.wanted() {
		return usagef("--factor cannot go with --nonsymmetric: only a symmetric A is FFᵀ")
	}
	return e.prepareOutputs()
}

// estimationOptions adds to the problem's options what the outputs need.
func estimationOptions[M estimate.Matrix](e *estimation) *estimate.Options[M] {
	o := options[M](&e.problem)
	o.Errors, o.Residuals, o.Factor, o.Dual = e.errors.wanted(), e.residuals.wanted(), e.factor.wanted(), e.dual.wanted()
	return o
}

// setOutputs takes the matrices from a result.
func setOutputs[M estimate.Matrix](e *estimation, res *estimate.Result[M]) {
	rows, columns := e.names.rows, e.names.columns
	e.answer.matrix, e.dual.matrix = withNames(res.A, rows, columns), withNames(res.Dual, columns, rows)
	e.factor.matrix = spanning(withNames(res.Factor, rows, nil))
	e.setErrors(res.Errors)
	e.setResiduals(withNames(res.Residuals, nil, nil))
}

// setErrors lays the standard errors out as the answer is.
func (e *estimation) setErrors(errors *mat.Dense) {
	if a := e.answer.matrix; errors != nil {
		e.errors.matrix = &matio.Matrix{Real: errors, RowNames: a.RowNames, ColumnNames: a.ColumnNames, Infinite: true}
	}
}

// setResiduals lays the residuals out as B was in its file.
func (e *estimation) setResiduals(r *matio.Matrix) {
	if e.residuals.matrix = r; r == nil {
		return
	}
	if r.RowNames, r.ColumnNames = e.b.RowNames, e.b.ColumnNames; r.ColumnNames == nil && e.numbers != nil {
		r.ColumnNames = mapped(e.numbers, strconv.Itoa)
	}
	if e.rows {
		input{Matrix: r}.transpose()
	}
}

// reportFit summarises what a result says of the optimum, and returns it for the JSON.
func (e *estimation) reportFit(j *job, r procrustes.Report, free, outliers int, objective string) object {
	rank := "rank"
	if e.nonsymmetric {
		rank = "its symmetric part of rank"
	}
	e.say("A: %d×%d, %s, %s %d; from %s.", e.n, e.n, e.describe(e.isComplex), rank, r.Rank, plural(e.m-outliers, "measurement"))
	e.sayStructure(free)
	e.sayStatus(j, r.Status, methodName(r.Method, r.Status), r.Iterations)
	e.say("Objective: %s = %.11g; %s.", objective, r.Objective, e.boundClause(r))
	return object{
		{"status", text(r.Status)}, {"method", text(r.Method)}, {"objective", number(r.Objective)}, {"lower_bound", number(r.LowerBound)},
		{"relative_error", number(r.RelativeError)}, {"rank", whole(r.Rank)},
	}
}

// reportTrust summarises what a result says beside A, and gives its warnings.
func reportTrust[M estimate.Matrix](e *estimation, res *estimate.Result[M]) object {
	report := e.reportData(res.Noise, res.Outliers)
	if offset := withNames(res.Offset, nil, nil); offset != nil {
		var cells []string
		var values array
		outputs, _ := offset.Dims()
		for i := range outputs {
			cells, values = append(cells, entryText(offset, i, 0, entryDigits)), append(values, entryValue(offset, i, 0))
		}
		e.say("Offset: %s.", labelled(e.b.RowNames, cells))
		report = append(report, member{"offset", values})
	}
	report = append(report, e.reportParameters(res.Parameters, res.ParameterErrors)...)
	if len(res.OutputResiduals) > 0 {
		e.say("Root mean square of the residuals: %s.", labelled(e.b.RowNames, mapped(res.OutputResiduals, short)))
	}
	if len(res.MeasurementResiduals) > 0 {
		e.sayWorst(res.MeasurementResiduals)
	}
	if e.warn(res.Warnings...); res.Status == procrustes.Optimal {
		e.say("%s", estimate.Caveat)
	}
	return report
}

// sayWorst names the measurements that fit worst.
func (e *estimation) sayWorst(residuals []float64) {
	const most = 3
	var worst []int
	for j := range residuals {
		worst = append(worst, j)
		slices.SortStableFunc(worst, func(a, b int) int { return cmp.Compare(residuals[b], residuals[a]) })
		worst = worst[:min(len(worst), most)]
	}
	unit := ""
	if e.noisePath != "" {
		unit = ", in units of the noise"
	}
	e.say("The measurements that fit worst%s: %s.", unit, labelled(nil, mapped(worst, func(j int) string {
		return fmt.Sprintf("%s by %s", e.measurementName(j), short(residuals[j]))
	})))
}

// reportParameters lists θ, with its standard errors if there are any.
func (a *app) reportParameters(theta, errors []float64) object {
	if theta == nil {
		return nil
	}
	report, cells := object{{"parameters", numbers(theta)}}, mapped(theta, func(v float64) string { return fmt.Sprintf("%.7g", v) })
	if errors != nil {
		for k, v := range errors {
			cells[k] += fmt.Sprintf(" ± %.*g", errorDigits, v)
		}
		report = append(report, member{"parameter_errors", numbers(errors)})
	}
	a.say("Parameters θ: %s.", labelled(nil, cells))
	return report
}
