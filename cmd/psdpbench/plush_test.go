package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

func plushOutput(t *testing.T, path string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if status, _, stderr := invoke(t.Context(), "baghel-plush --quiet --methods auto,fgm,an-fgm --plush", path, "--out", dir); status != 0 {
		t.Fatalf("status %d, %s", status, stderr)
	}
	return dir
}

// plushDirectory writes X.csv and B.csv.
func plushDirectory(t *testing.T, x, b *matio.Matrix) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, m := range map[string]*matio.Matrix{"X.csv": x, "B.csv": b} {
		if err := matio.WriteFile(filepath.Join(dir, name), m); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestPlushMatchesThePaper(t *testing.T) {
	for _, path := range []string{"data/plush", "data/plush/plush.mat"} {
		dir := plushOutput(t, tu.Shared(t, path))
		verdicts(t, table(t, dir, "baghel-plush.csv"), 3, "agrees")
		verdicts(t, table(t, dir, "baghel-plush-solution.csv"), 13, "agrees")
	}
}

func TestPlushSolvesTheDataGiven(t *testing.T) {
	a := tu.Rows([]float64{1, 7, 0}, []float64{-7, 2, 0}, []float64{0, 0, 3})
	x := problems.WithSpectrum(problems.Rand(1), 3, 12, []float64{5, 2, 1})
	dir := plushOutput(t, plushDirectory(t, &matio.Matrix{Real: x}, &matio.Matrix{Real: transposed(tu.Mul(a, x))}))
	verdicts(t, table(t, dir, "baghel-plush.csv"), 3, "ours lower")
	rows := table(t, dir, "baghel-plush-solution.csv")
	for i, want := range []float64{1, 7, 0, -7, 2, 0, 0, 0, 3, 2, 4, 6, 5} { // A, the eigenvalues of A+Aᵀ, and κ
		if math.Abs(rows[i].number(t, "value")-want) > 1e-10 || rows[i]["verdict"] == "agrees" {
			t.Errorf("got %v, want %g", rows[i], want)
		}
	}
}

func TestBadPlushFailsBeforeAnyWork(t *testing.T) {
	good := &matio.Matrix{Real: problems.Gaussian(problems.Rand(1), 3, 12)}
	imaginary := mat.NewComplex(3, 12)
	imaginary.Set(0, 0, 1i)
	onlyX := filepath.Join(t.TempDir(), "x.mat")
	if err := matio.WriteFile(onlyX, &matio.Matrix{Real: good.Real, Name: "X"}); err != nil {
		t.Fatal(err)
	}
	for want, path := range map[string]string{
		"absent.mat":   filepath.Join(t.TempDir(), "absent.mat"),
		"X.csv":        t.TempDir(),
		`"B"`:          onlyX,
		"B is 3×11":    plushDirectory(t, good, &matio.Matrix{Real: problems.Gaussian(problems.Rand(1), 3, 11)}),
		"B is zero":    plushDirectory(t, good, &matio.Matrix{Real: mat.New(3, 12)}),
		"X is complex": plushDirectory(t, &matio.Matrix{Complex: imaginary}, good),
	} {
		out := filepath.Join(t.TempDir(), "results")
		status, stdout, stderr := invoke(t.Context(), "all --plush", path, "--out", out)
		if _, err := os.Stat(out); err == nil || status != exitFailed || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("got status %d and %q, want %q and no output", status, stderr, want)
		}
	}
}

func TestAGroupSaysThatPlushDidNotRun(t *testing.T) {
	dir, stdout := output(t, "baghel --sizes 3x4 --methods auto --repeats 1")
	if !strings.Contains(stdout, "needs --plush") || !strings.Contains(read(t, dir, "index.html"), "It did not run") {
		t.Errorf("got %s", stdout)
	}
}
