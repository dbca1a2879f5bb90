package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

var fitCommand = command{
	"fit", "V Y", "the PSD matrix A with vᵀAv ≈ y for each direction v",
	`Finds the positive semidefinite A that minimises Σ (vₖᵀAvₖ − yₖ)², for the m
columns vₖ of V, real or complex. Each row of Y is a problem, with m values.
With several, each row of the output is one A, row by row.

With --design D and --basis E, the only file is Y. It then minimises ‖Dθ − y‖²,
such that A = Σ θₖEₖ is positive semidefinite.

Examples:
  procrustes fit directions.csv voxels.npy -o tensors.npy
  procrustes fit scan.csv --x gx:gz --b adc --errors -
  procrustes fit states.csv frequencies.csv --trace 1
  procrustes fit torques.csv --design regressor.csv --basis inertia.npy`,
	"--x --b --rows --design --basis --noise --offset --robust --min-eig --trace --output --json --errors",
	func(a *app, f *flagSet) func([]string) error {
		t := new(fitter)
		t.app = a
		a.selectionFlags(f, "V", "Y")
		t.measurementFlags(f, "each row of V and Y is one measurement (default: each column)", "--noise FILE", "a row or column with each measurement's standard deviation")
		f.add("--design D", "a matrix with a row for each measurement, and a column for each matrix of --basis", fileName(&t.design.path))
		t.model.defineFlags(f)
		t.defineOutputs(f, "also write each fitted value less the measured one, laid out as Y is")
		a.limitFlags(f, gapHelp, iterationsHelp)
		a.readingFlags(f)
		return t.run
	},
}

// A fitter is a run of fit. Its x is V, and its b is Y.
type fitter struct {
	estimation
	design flagFile
}

func (t *fitter) run(args []string) error {
	switch selecting := t.flags.allGiven("--x", "--b", "--drop-gaps"); {
	case t.noisePath == autoNoise:
		return usagef("fit cannot go with --noise auto: one value cannot show its own noise. Give a file, or leave it out if all are alike")
	case t.design.path != "" && t.basis.path == "":
		return usagef("--design needs --basis, which makes A of the parameters")
	case t.design.path != "" && selecting != nil:
		return usagef("%s cannot go with --design", selecting[0])
	}
	if err := t.prepare(); err != nil {
		return err
	}
	if err := t.readProblem(args); err != nil {
		return err
	}
	if t.isComplex {
		return fit[*mat.Complex](t)
	}
	return fit[*mat.Dense](t)
}

func (t *fitter) readProblem(args []string) error {
	read := t.readDirections
	if t.design.path != "" {
		read = t.readDesign
	}
	source, err := read(args)
	if err != nil {
		return err
	}
	if problems, values := t.b.Dims(); values == 1 && problems == t.m && t.m > 1 { // one problem, the other way round
		t.b.transpose()
		t.rows = !t.rows
	} else if values != t.m {
		return fmt.Errorf("%s has %s, but %s has %s for each problem. %s", source.label, plural(t.m, "measurement"), t.b.label, plural(values, "value"), t.layoutAdvice())
	}
	t.isComplex = anyComplex(t.x) || t.hasComplex()
	if err := cmp.Or(t.b.mustBeReal(), t.names.admit(t.n, t.squares()...), t.fits(t.n), t.readWeights()); err != nil {
		return err
	}
	t.noise, err = t.readPerMeasurement("S", t.noisePath, noiseRule)
	return err
}

// readDirections reads V and Y, and returns V.
func (t *fitter) readDirections(args []string) (input, error) {
	in, err := t.readPair(args, measured("V"), measured("Y"))
	if err != nil {
		return input{}, err
	}
	t.orient(in[0], in[1])
	t.names = variables{t.x.RowNames, t.x.RowNames}
	return t.x, cmp.Or(sameOrder(t.x.label, t.x.ColumnNames, t.b.label, t.b.ColumnNames), t.readFiles(t.app))
}

// readDesign reads Y, D and the basis, and returns D.
func (t *fitter) readDesign(args []string) (d input, err error) {
	in, err := t.readOperands(args, measured("Y"))
	if err != nil {
		return d, err
	}
	if t.b = in[0]; t.rows {
		t.b.transpose()
	}
	if d, err = t.readReal(role{name: "D"}, t.design.path); err != nil {
		return d, err
	}
	if err := t.readFiles(t.app); err != nil {
		return d, err
	}
	rows, n := t.basis.Dims()
	m, q := d.Dims()
	if t.design.input, t.n, t.m = d, n, m; rows != q*n {
		return d, fmt.Errorf("%s has %s, so %s must be as many square matrices stacked by rows, but it is %s", d.label, plural(q, "column"), t.basis.label, fault.Shape(rows, n))
	}
	return d, nil
}

func fit[M estimate.Matrix](t *fitter) error {
	v, o := as[M](t.x), estimationOptions[M](&t.estimation)
	o.InputNames, o.OutputNames = nil, nil
	problems, _ := t.b.Dims()
	extra := t.extraMemory(problems)
	if err := t.checkMemory(t.n, extra); err != nil {
		return err
	}
	if o.MaxMemory = max(o.MaxMemory-extra, 1); problems > 1 {
		return fitBatch(t, v, o)
	}
	res, j := runJob(t.app, func(j *job) (*estimate.Result[M], error) {
		if o.Progress = j.progress; v == nil {
			return estimate.FitDesign(j.ctx, t.design.Real, t.b.Real, o)
		}
		return estimate.Fit(j.ctx, v, t.b.Real, o)
	})
	if res == nil {
		return j.failure()
	}
	res.Noise = nil // it is as long as Y, and the user gave it
	setOutputs(&t.estimation, res)
	history := t.reportHistory(res.History)
	report := t.reportFit(j, res.Report, res.Free, len(res.Outliers), t.formula())
	t.say("Relative error: %.4g%% of ‖y‖.", 100*res.RelativeError)
	return t.finish(j, slices.Concat(report, reportTrust(&t.estimation, res), j.figures(res.Iterations), history))
}

// extraMemory returns the bytes that a fit needs beside its solver, which counts its
// own: two copies of V and some lists of m values, and each problem's residuals and
// errors, twice over for turning them round.
func (t *fitter) extraMemory(problems int) int64 {
	const lists = 16
	n, m := int64(t.n), int64(t.m)
	values := m * (2*n + lists)
	if t.isComplex {
		values *= 2
	}
	if t.residuals.wanted() {
		values += 2 * int64(problems) * m
	}
	if t.errors.wanted() {
		values += 2 * int64(problems) * n * n
	}
	return 8 * values
}

// formula returns what is minimised.
func (t *fitter) formula() string {
	misfit := "vᵀAv"
	if !t.design.absent() {
		misfit = "Dθ"
	} else if t.isComplex {
		misfit = "v*Av"
	}
	if t.offset {
		misfit += "+offset"
	}
	if misfit += "−y"; t.noise != nil {
		misfit = "(" + misfit + ")/σ"
	}
	return weighted(t.opts.Weights != nil) + "‖" + misfit + "‖²" + t.ridgeTerm(false)
}

// fitBatch solves a problem for each row of Y.
func fitBatch[M estimate.Matrix](t *fitter, v M, o *estimate.Options[M]) error {
	batch, j := runJob(t.app, func(j *job) (*estimate.Batch[M], error) {
		if v == nil {
			return estimate.FitDesignBatch(j.ctx, t.design.Real, t.b.Real, o)
		}
		return estimate.FitBatch(j.ctx, v, t.b.Real, o)
	})
	if batch == nil {
		return j.failure()
	}
	var entries []string
	for k := range t.n * t.n {
		entries = append(entries, "A_"+heading(t.names.rows, k/t.n)+"_"+heading(t.names.rows, k%t.n))
	}
	t.answer.matrix = withNames(batch.A, t.b.RowNames, entries)
	t.setErrors(batch.Errors)
	t.setResiduals(withNames(batch.Residuals, nil, nil))
	t.say("A: %d matrices of %d×%d, one a row, %s; each from %s.", len(batch.Status), t.n, t.n, t.describe(t.isComplex), plural(t.m, "measurement"))
	t.sayStructure(batch.Free)
	return t.finish(j, reportBatch(t, j, batch))
}

func reportBatch[M estimate.Matrix](t *fitter, j *job, b *estimate.Batch[M]) object {
	var objective, bound float64
	var iterations, iterated, outliers int
	counts := map[procrustes.Status]int{}
	for k, status := range b.Status {
		objective, bound, iterations = objective+b.Objective[k], bound+b.LowerBound[k], iterations+b.Iterations[k]
		iterated += min(b.Iterations[k], 1)
		counts[status]++
	}
	worst, method := procrustes.Optimal, procrustes.ClosedForm
	for _, status := range []procrustes.Status{procrustes.RoundingLimited, procrustes.IterationLimit, procrustes.Stopped} {
		if counts[status] > 0 {
			worst = status
			t.say("%d of them are %s; the first is row %d.", counts[status], status, slices.Index(b.Status, status)+1)
		}
	}
	if iterated > 0 {
		method = procrustes.InteriorPoint
	}
	t.sayStatus(j, worst, string(method), iterations)
	t.say("The fit without inequalities was feasible in %d of them.", len(b.Status)-iterated)
	t.say("Objective, summed: %s = %.11g; no feasible matrices go below %.11g.", t.formula(), objective, bound)
	if t.robust {
		for _, list := range b.Outliers {
			outliers += len(list)
		}
		t.say("Outliers: set aside %s in all, which --json lists.", plural(outliers, "measurement"))
	}
	if t.warn(b.Warnings...); worst == procrustes.Optimal {
		t.say("%s", estimate.Caveat)
	}
	if !t.json { // the lists are long
		return nil
	}
	report := object{
		{"status", text(worst)}, {"method", text(method)}, {"objective", number(objective)}, {"lower_bound", number(bound)},
		{"statuses", arrayOf(b.Status, func(s procrustes.Status) value { return text(s) })}, {"objectives", numbers(b.Objective)}, {"lower_bounds", numbers(b.LowerBound)},
	}
	if t.offset {
		report = append(report, member{"offset", numbers(b.Offset)})
	}
	if t.robust {
		report = append(report, member{"outliers", arrayOf(b.Outliers, func(list []int) value { return t.outlierList(list) })})
	}
	if b.Theta != nil {
		report = append(report, member{"parameters", jsonMatrix{&matio.Matrix{Real: b.Theta}}})
	}
	if b.ParameterErrors != nil {
		report = append(report, member{"parameter_errors", jsonMatrix{&matio.Matrix{Real: b.ParameterErrors, Infinite: true}}})
	}
	return append(report, j.figures(iterations)...)
}
