package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/svd"
)

const (
	plushName = "baghel-plush"
	// plushNeeds completes a sentence about the experiment.
	plushNeeds = "needs --plush PATH, a file with the variables X and B or a directory with X.csv and B.csv. " +
		"The data come as plush.mat with Sicilia and Gillis's NS_Procr_min_norm"
	plushOrder, plushMeasurements = 3, 12
)

// The results that Baghel, Gillis and Sharma print in section 6.2.
const plushPercent, plushCondition = 18.99, 28.1

var (
	plushA           = [plushOrder][plushOrder]float64{{5.0392, 0.4423, 1.5978}, {-0.6207, 6.0223, -6.8559}, {1.8979, -0.4079, 2.7600}}
	plushEigenvalues = [plushOrder]float64{0, 10.28, 17.36}
)

// loadPlush reads the data that --plush names, if it was given.
func (b *bench) loadPlush() (err error) {
	if b.plushPath == "" {
		return nil
	}
	if b.plushX, err = readPlush(b.plushPath, "X"); err == nil {
		b.plushB, err = readPlush(b.plushPath, "B")
	}
	if err != nil {
		return fmt.Errorf("cannot read the data of --plush: %w", err)
	}
	return nil
}

// readPlush reads X or B, which may be transposed, as the paper prints them.
func readPlush(path, name string) (*mat.Dense, error) {
	variable := name
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path, variable = filepath.Join(path, name+".csv"), ""
	}
	f, err := matio.Open(path, nil)
	if err != nil {
		return nil, err
	}
	m, err := f.Matrix(variable)
	if err != nil {
		return nil, err
	}
	rows, cols := m.Dims()
	switch {
	case m.Real == nil:
		return nil, fmt.Errorf("%s: %s is complex, and the plush data are real", path, name)
	case m.Real.MaxAbs() == 0:
		return nil, fmt.Errorf("%s: %s is zero", path, name)
	case rows == plushOrder && cols == plushMeasurements:
		return m.Real, nil
	case rows == plushMeasurements && cols == plushOrder:
		return transposed(m.Real), nil
	}
	return nil, fmt.Errorf("%s: %s is %d×%d, and the plush data are %d×%d", path, name, rows, cols, plushOrder, plushMeasurements)
}

// plushExample is section 6.2.
func plushExample(b *bench, s *report.Section) error {
	if b.plushPath == "" {
		s.Tables = []*report.Table{}
		s.Caveat = "It did not run, because --plush was not given."
		s.Note("This experiment " + plushNeeds + ".")
		return nil
	}
	p, opts := nonsymmetric(b.plushX, b.plushB), b.baghelOptions()
	opts.MaxIter = cmp.Or(b.maxIter, manyIterations) // --quick can afford them
	r, err := b.race("plush", 1, func(*rand.Rand) *problem { return p }, b.entrants(opts))
	if err != nil {
		return err
	}
	for _, e := range r.entrants {
		percent := e.mean(percentOf)
		s.Table("", "‖AX−B‖/‖B‖ over A+Aᵀ ⪰ 0").Add(r.row(e, report.Fixed("error %", percent, 4),
			report.Fixed("error %", plushPercent, 2).Quote(), toDecimals(percent-plushPercent, 2),
			report.Count("iterations", e.runs[0].Iterations), e.ended())...)
	}
	s.Plot(r.curves("Baghel, Gillis and Sharma, section 6.2"))
	s.Note("The measurements are of forces and displacements on a plush toy, by Krislock, Lang, Varah, Pai and Seidel (2004). " +
		"A figure agrees if it rounds to the quoted one. The example is 3×12 whatever --sizes says.")
	return describePlush(s, b.plushX, p.answer)
}

// describePlush sets the optimal A and its spectrum beside the paper's.
func describePlush(s *report.Section, x, a *mat.Dense) error {
	add := func(name string, ours, quoted float64, decimals int) {
		s.Table("solution", "The certified solution").Add(report.Text("figure", name), report.Fixed("value", ours, decimals+2),
			report.Fixed("value", quoted, decimals).Quote(), toDecimals(ours-quoted, decimals))
	}
	for i, row := range plushA {
		for j, quoted := range row {
			add(fmt.Sprintf("A(%d, %d)", i+1, j+1), a.At(i, j), quoted, 4)
		}
	}
	var e eig.Sym
	var d svd.Thin
	sum := transposed(a)
	dense.Add(sum, 1, a)
	if err := errors.Join(e.Factorize(sum), d.Factorize(x)); err != nil {
		return err
	}
	for i, v := range e.Values() {
		add(fmt.Sprintf("eigenvalue %d of A+Aᵀ", i+1), v, plushEigenvalues[i], 2)
	}
	add("condition number of X", d.Values()[0]/d.Values()[plushOrder-1], plushCondition, 1)
	return nil
}
