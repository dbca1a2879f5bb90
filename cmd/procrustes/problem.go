package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
)

// A problem is what solve, check and fit share: the flags that define the
// optimum, and what was read of them.
type problem struct {
	*app
	model
	opts                   procrustes.Options
	rows, offset, robust   bool
	weightsPath, noisePath string

	x, b      input // with a measurement a column
	n, m      int
	names     variables
	numbers   []int // of the measurements in their table, if some were dropped
	noise     []float64
	isComplex bool
}

// autoNoise is the argument of --noise that asks for an estimate.
const autoNoise = "auto"

// measurementFlags declares the flags that say how the data were measured.
func (p *problem) measurementFlags(f *flagSet, rowsHelp, noiseFlag, noiseHelp string) {
	f.group = "Measurements"
	f.add("--rows", rowsHelp, boolean(&p.rows))
	f.add(noiseFlag, noiseHelp, fileName(&p.noisePath))
	f.add("--offset", "also fit a constant for each output, such as a sensor's zero", boolean(&p.offset))
	f.add("--robust", "find the measurements with a gross error, and set them aside", boolean(&p.robust))
	f.add("--weights FILE", "a row or column with one weight for each measurement's squared error", fileName(&p.weightsPath))
}

// defineFlags declares the flags that solve and check share.
func (p *problem) defineFlags(f *flagSet) {
	p.selectionFlags(f, "X", "B")
	p.measurementFlags(f, "each row of X and B is one measurement (default: each column)", "--noise FILE|auto",
		"each output's standard deviation, or auto to estimate it; use it where the outputs differ in unit or scale")
	f.add("--rank-tol T", "treat singular values of X up to T·σ₁ as noise (default max(n,m)·2⁻⁵²)", fraction(&p.opts.RankTol))
	f.add("--slack V", "how far above an infimum that no matrix attains to stop, relatively (default 1e-6)", positive(&p.opts.Slack))
	p.model.defineFlags(f)
}

// setUp checks X, B and any n×n matrices against each other, and reads the rest.
func (p *problem) setUp(x, b input, squares ...input) error {
	if err := cmp.Or(sameShape(x, b), p.readFiles(p.app)); err != nil {
		return err
	}
	p.orient(x, b)
	p.names = variables{b.RowNames, x.RowNames}
	squares = append(squares, p.squares()...)
	p.isComplex = anyComplex(x, b) || anyComplex(squares...) || p.hasComplex()
	if err := p.names.admit(p.n, squares...); err != nil {
		if p.n != p.m && !p.columns.given() && (variables{}).admit(p.m, squares...) == nil {
			return fmt.Errorf("%w. %s", err, p.layoutAdvice())
		}
		return err
	}
	// Few measurements are the very reason to give a structure or a prior.
	if !p.columns.given() && p.givenStructure() == "" && p.prior.absent() {
		p.warn(estimate.Layout(p.n, p.m, p.rows)...)
	}
	return cmp.Or(p.fits(p.n), p.readWeights(), p.readNoise())
}

// orient takes the two sides of the data, and makes each column a measurement.
func (p *problem) orient(x, b input) {
	if x.Dropped != nil {
		p.numbers = x.rowNumbers()
	}
	if p.rows = p.rows || p.columns.given(); p.rows {
		x.transpose()
		b.transpose()
	}
	p.x, p.b = x, b
	p.n, p.m = x.Dims()
}

func (p *problem) layoutAdvice() string {
	if p.rows {
		return "If each column is one measurement, leave out --rows"
	}
	return "If each row is one measurement, add --rows"
}

// readList reads a row or a column with a value for each of count things.
func (a *app) readList(name, path string, r rule, count int, thing string, names []string) ([]float64, error) {
	in, err := a.readReal(role{name: name}, path)
	if err != nil || in.absent() {
		return nil, err
	}
	rows, cols := in.Dims()
	if min(rows, cols) != 1 || max(rows, cols) != count {
		return nil, fmt.Errorf("%s is %s, but must be a row or a column with a value for each of the %s", in.label, fault.Shape(rows, cols), plural(count, thing))
	}
	if err := in.mustObey(r); err != nil {
		return nil, err
	}
	if in.Real.MaxAbs() == 0 {
		return nil, fmt.Errorf("%s is all zeros, which leaves no %s", in.label, thing)
	}
	if rows > 1 {
		in.transpose()
	}
	return in.Real.Row(0), sameOrder(in.label, in.ColumnNames, "the "+thing+"s", names)
}

// readPerMeasurement reads a list with a value for each row of the table, and
// leaves out those of the rows that were dropped.
func (p *problem) readPerMeasurement(name, path string, r rule) ([]float64, error) {
	values, err := p.readList(name, path, r, p.m+len(p.b.Dropped), "measurement", nil)
	if values == nil || p.numbers == nil {
		return values, err
	}
	return mapped(p.numbers, func(number int) float64 { return values[number-1] }), err
}

func (p *problem) readWeights() (err error) {
	p.opts.Weights, err = p.readPerMeasurement("W", p.weightsPath, weightRule)
	return err
}

func (p *problem) readNoise() (err error) {
	if p.noisePath != autoNoise {
		p.noise, err = p.readList("S", p.noisePath, noiseRule, p.n, "output", p.names.rows)
	}
	return err
}

// options returns the problem as the library takes it.
func options[M estimate.Matrix](p *problem) *estimate.Options[M] {
	o := &estimate.Options[M]{
		Options: p.opts, Nonsymmetric: p.nonsymmetric, Structure: structure[M](&p.model), Prior: as[M](p.prior.input),
		Noise: p.noise, AutoNoise: p.noisePath == autoNoise, Offset: p.offset, Robust: p.robust,
		InputNames: p.names.columns, OutputNames: p.names.rows, Numbers: p.numbers, MaxMemory: p.memoryLimit(),
	}
	o.MinEig, o.Ridge = p.minEig, p.ridge
	o.Tol, o.MaxIter, o.Threads = p.tol, p.maxIter, p.threads
	return o
}

// misfitName returns the formula of the residual, on the scale on which it counts.
func (p *problem) misfitName() string {
	misfit := "AX−B"
	if p.offset {
		misfit = "AX+offset−B"
	}
	if p.noisePath != "" {
		return "‖S⁻¹(" + misfit + ")‖"
	}
	return "‖" + misfit + "‖"
}

// objectiveName returns the formula that was minimised.
func (p *problem) objectiveName() string {
	return weighted(p.opts.Weights != nil) + p.misfitName() + "²" + p.ridgeTerm(p.noisePath != "")
}

func weighted(is bool) string {
	if is {
		return "weighted "
	}
	return ""
}

// isCut reports whether --rank-tol may have changed the X of which the bound
// speaks. A ridge counts as n more measurements.
func (p *problem) isCut(r procrustes.Report) bool {
	return p.opts.RankTol > 0 && r.RankX < p.n && (r.RankX < p.m || p.ridge > 0)
}

// boundClause says what the lower bound proves.
func (p *problem) boundClause(r procrustes.Report) string {
	if p.isCut(r) {
		return fmt.Sprintf("with X cut by --rank-tol the lower bound is %.11g, but a matrix that uses the part cut off may do better", r.LowerBound)
	}
	return fmt.Sprintf("no feasible matrix goes below %.11g", r.LowerBound)
}

// isDeficient reports whether X is known to have less than full rank. A solver
// that did not find the rank gives 0.
func (p *problem) isDeficient(r procrustes.Report) bool {
	return r.RankX < p.n && (r.RankX > 0 || r.Status != procrustes.Stopped && p.givenStructure() == "")
}

// number returns that of measurement j in its table, counted from 1.
func (p *problem) number(j int) int {
	if p.numbers != nil {
		return p.numbers[j]
	}
	return j + 1
}

// measurementName is number, with the measurement's label if it has one.
func (p *problem) measurementName(j int) string {
	name := fmt.Sprint(p.number(j))
	if labels := p.b.ColumnNames; labels != nil {
		name += " (" + printable(labels[j]) + ")"
	}
	return name
}

// reportData tells what the fit took the noise to be, and what it set aside.
func (p *problem) reportData(noise []float64, outliers []int) (report object) {
	if noise != nil {
		how := "given"
		if p.noisePath == autoNoise {
			how = "estimated"
		}
		p.say("Noise S, %s: %s.", how, labelled(p.names.rows, mapped(noise, short)))
		report = append(report, member{"noise", numbers(noise)})
	}
	if !p.robust {
		return report
	}
	if len(outliers) == 0 {
		p.say("Outliers: none found.")
	} else {
		p.say("Outliers: set aside %d of %s: %s.", len(outliers), plural(p.m, "measurement"), labelled(nil, mapped(outliers, p.measurementName)))
	}
	return append(report, member{"outliers", p.outlierList(outliers)})
}

func (p *problem) outlierList(outliers []int) array {
	return arrayOf(outliers, func(j int) value { return whole(p.number(j)) })
}

// labelled lists the first few items, after their names if there are any.
func labelled(names, items []string) string {
	const most = 12
	shown := slices.Clone(items[:min(len(items), most)])
	for i := range shown {
		if names != nil {
			shown[i] = printable(names[i]) + " " + shown[i]
		}
	}
	if len(items) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(shown, ", ")
}
