package main

import (
	"math"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
)

// verdicts checks that a table has that many verdicts, all of them want.
func verdicts(t *testing.T, rows []record, count int, want string) {
	t.Helper()
	for _, r := range rows {
		if r["verdict"] == "" {
			continue
		}
		if count--; r["verdict"] != want {
			t.Errorf("got %v, want %q", r, want)
		}
	}
	if count != 0 {
		t.Errorf("the number of verdicts is off by %d", count)
	}
}

func atPaperSize(t *testing.T, line string) (dir string) {
	t.Helper()
	if testing.Short() {
		t.Skip("the papers' sizes take too long for -short")
	}
	dir, _ = output(t, line)
	return dir
}

func TestStartingPoints(t *testing.T) {
	verdicts(t, table(t, atPaperSize(t, "gs-table4.1 --repeats 15"), "gs-table4.1.csv"), 8, "agrees")
}

func TestOptimaMatchSDPT3(t *testing.T) {
	dir := atPaperSize(t, "gs-table5.2 --methods auto --repeats 1")
	verdicts(t, table(t, dir, "gs-table5.2-optimum.csv"), 9, "agrees")
	for _, r := range table(t, dir, "gs-table5.2-methods.csv") {
		if r["reached"] != "1 of 1" || r.number(t, "excess") > 1e-6 {
			t.Errorf("got %v", r)
		}
	}
}

func TestBaghelsTableIsInTheSpectralNorm(t *testing.T) {
	dir := atPaperSize(t, "baghel-table1 --methods auto --repeats 1")
	rows := table(t, dir, "baghel-table1-optimum.csv")
	verdicts(t, rows, 9, "agrees")
	for _, r := range rows {
		quoted := r.number(t, "quoted_sdpt3_error_percent")
		if math.Abs(r.number(t, "spectral_error_percent")/quoted-1) > 0.1 || r.number(t, "error_percent") < 1.5*quoted {
			t.Errorf("only the spectral error should be near the paper's: %v", r)
		}
	}
}

func TestSpectralError(t *testing.T) {
	x, b := tu.Rows([]float64{1, 0}, []float64{0, 2}), tu.Rows([]float64{0, 6}, []float64{8, 0})
	a := tu.Rows([]float64{0, 1}, []float64{5, 0}) // AX−B has the singular values 4 and 3
	if got := withSpectralError(x, b).spectral(a); math.Abs(got-40) > 1e-12 {
		t.Errorf("got %g%%, want 40%%", got)
	}
}

func TestComplexExample(t *testing.T) {
	dir, _ := output(t, "baghel-complex")
	verdicts(t, table(t, dir, "baghel-complex.csv"), 16, "agrees")
	verdicts(t, table(t, dir, "baghel-complex-matrix.csv"), 16, "agrees")
}

func TestOviedosIterations(t *testing.T) {
	verdicts(t, table(t, atPaperSize(t, "oviedo-e7 --methods fgm,spg --repeats 2"), "oviedo-e7.csv"), 2, "agrees")
}

// A Gaussian planted matrix gives a distance of 12, and over twice the steps.
func TestOviedosPlantedMatrix(t *testing.T) {
	dir := atPaperSize(t, "oviedo-e1 --methods partan --repeats 2")
	rows := table(t, dir, "oviedo-e1.csv")
	verdicts(t, rows, 1, "agrees")
	if rows[0]["distance_verdict"] != "agrees" || !strings.Contains(read(t, dir, "index.html"), "uniform entries are inferred") {
		t.Errorf("got %v, or the page does not say what is inferred", rows[0])
	}
}

func TestOviedosEvaluationsAndLastStep(t *testing.T) {
	dir := atPaperSize(t, "oviedo-e5 --methods auto,gradient,spg --repeats 1")
	runs, work := table(t, dir, "oviedo-e5.csv"), table(t, dir, "oviedo-e5-work.csv")
	extra := func(i int) float64 { return work[i].number(t, "evaluations") - runs[i].number(t, "steps") }
	if work[0]["evaluations"] != "" || work[0]["last_step"] != "" {
		t.Errorf("auto is no gradient method: %v", work[0])
	}
	if extra(1) != 1 || extra(2) <= 1 {
		t.Errorf("gradient evaluates the start and each step, and spg's line search more: %v, %v", runs, work)
	}
	spg := work[2]
	if step := spg.number(t, "last_step"); step <= 0 || step > oviedoStepTol || spg["quoted_evaluations"] != "395" || spg.number(t, "quoted_last_step") != 8.5e-6 {
		t.Errorf("got %v", spg)
	}
}

func TestOviedosMisprint(t *testing.T) {
	dir := atPaperSize(t, "oviedo-e13 --methods gradient --repeats 2")
	verdicts(t, table(t, dir, "oviedo-e13.csv"), 1, "agrees")
	sizes := table(t, dir, "oviedo-e13-size.csv")
	if sizes[0]["size"] != "10×70" || sizes[0].number(t, "distance") > 1e-4 || sizes[1]["size"] != "100×70" || sizes[1]["verdict"] != "agrees" {
		t.Errorf("got %v", sizes)
	}
}

func TestTotalLeastSquares(t *testing.T) {
	dir, _ := output(t, "tls --sizes 10x20 --repeats 1 --methods gmres")
	fixed, general := table(t, dir, "tls-fixed.csv")[0], table(t, dir, "tls-general.csv")[0]
	if fixed.number(t, "quoted_e") != 22.493 || fixed["verdict"] != "ours lower" || fixed.number(t, "off_orthogonal") > 1e-12 {
		t.Errorf("fixed rank: got %v", fixed)
	}
	if general["rank_of_least_e"] != "1" || general.number(t, "least_distance") >= general.number(t, "distance_there") {
		t.Errorf("unknown rank: got %v", general)
	}
	least := table(t, dir, "tls-minrank-error.csv")[0]
	if least["rank"] != "1" || math.Abs(least.number(t, "e")/general.number(t, "least_e")-1) > 1e-9 {
		t.Errorf("minimum rank: got %v, want the least E of %v", least, general)
	}
	verdicts(t, table(t, dir, "tls-correlation-error.csv"), 1, "agrees")
}

func TestKernelsAndScaling(t *testing.T) {
	dir, _ := output(t, "kernels scaling --quick --sizes 8x300,8x3000")
	for _, r := range table(t, dir, "kernels.csv") {
		if r.number(t, "residual") > 1e-13 || r.number(t, "seconds") <= 0 {
			t.Errorf("got %v", r)
		}
	}
	rows := table(t, dir, "scaling-m.csv") // two sizes in a batch, then the same in a stream
	for i, r := range rows[:2] {
		if math.Abs(r.number(t, "error_percent")-rows[i+2].number(t, "error_percent")) > 1e-7 {
			t.Errorf("the batch gave %v and the stream %v", r, rows[i+2])
		}
	}
	if peak := 1e6 * rows[1].number(t, "peak_mb"); peak < 8*8*8 || peak > 8*8*3000 {
		t.Errorf("a peak of %g bytes is less than A or more than X", peak)
	}
}
