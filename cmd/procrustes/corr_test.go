package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
)

// Higham's example, whose answer his paper of 2002 gives to four decimals.
const (
	invalid  = "1,1,0\n1,1,1\n0,1,1\n"
	repaired = "[1 0.7607 0.1573; 0.7607 1 0.7607; 0.1573 0.7607 1]"
)

func TestCorr(t *testing.T) {
	const valid = "1,0.3\n0.3,1\n"
	inDirectory(t, files{"C": invalid, "valid": valid, "mask": "0,0,1\n0,0,0\n1,0,0\n", "W": "1,1,1e6\n1,1,1\n1e6,1,1\n", "cov": "4,1\n1,9\n", "skew": "1,0.2\n0.4,1\n"})
	r := invoke(t, 0, "corr C --json --history").is(repaired, 2e-4).says("moved most", "1 -> 0.7606", "row 1, column 2").omits("Warning").report()
	near(t, "distance", r.Distance, 0.5278, 1e-4)
	if len(r.Moved) != 3 || r.Moved[2].Row != 1 || r.Moved[2].Column != 3 || r.Moved[2].From != 0 || r.Status != "optimal" || len(r.History) == 0 {
		t.Errorf("got %+v", r)
	}
	const pinned = "[1 0.70710678 0; 0.70710678 1 0.70710678; 0 0.70710678 1]"
	invoke(t, 0, "corr C --fixed mask").is(pinned, 1e-4)
	invoke(t, 0, "corr C --weights W").is(pinned, 1e-4).says("weighted")
	if a := invoke(t, 0, "corr C --min-eig 0.1").matrix().Real; !tu.EigAbove(a, 0.1-1e-12) {
		t.Error("--min-eig was ignored")
	}
	invoke(t, 0, "corr valid").prints(valid).says("unchanged")
	invoke(t, 0, "corr cov -q").says("covariance")
	invoke(t, 0, "corr skew").is(valid, 1e-15).says("not symmetric")
	invoke(t, 3, "corr C --max-iter 1").matrix()
}

func TestCorrKeepsNames(t *testing.T) {
	inDirectory(t, files{"C": ";Öl;=cmd();\"a\x1bb\"\nÖl;1;1;0\n=cmd();1;1;1\n\"a\x1bb\";0;1;1\n", "header": "x,y,z\n" + invalid})
	o := invoke(t, 0, "corr C").is(repaired, 2e-4).prints(`,Öl,"'=cmd()",`, "\n\"'=cmd()\",0.76").says("Öl with =cmd()", `a\x1bb`).omits("\x1b")
	want := []string{"Öl", "=cmd()", "a\x1bb"}
	if m := o.matrix(); !slices.Equal(m.RowNames, want) || !slices.Equal(m.ColumnNames, want) {
		t.Errorf("got %q and %q", m.RowNames, m.ColumnNames)
	}
	if r := invoke(t, 0, "corr C --json").is(repaired, 2e-4).report(); !slices.Equal(r.Names, want) {
		t.Errorf("got %q", r.Names)
	}
	invoke(t, 0, "corr header").prints("x,y,z\n1,0.76").says("x with z")
}

func TestCorrRefuses(t *testing.T) {
	inDirectory(t, files{"C": "x,y,z\n" + invalid, "all": "1,1,1\n1,1,1\n1,1,1\n", "two": "0,2,0\n2,0,0\n0,0,0\n", "negative": "1,1,1\n1,1,1\n1,1,-1\n",
		"I": simple["I"], "wide": "1,2,3", "Z": "1i", "shuffled": ",a,b\nb,0.5,1\na,1,0.5\n", "other": "x,z,y\n" + invalid})
	for line, message := range map[string]string{
		"C --fixed all": "fixed", "C --fixed two": "only 0 and 1", "C --weights negative": "row 3, column 3", "C --fixed I": "2×2",
		"two --fixed all": "counted from 0", "wide": "square", "Z": "complex", "shuffled": "different orders", "C --fixed other": "different orders",
		"C --max-memory 10": "--max-memory", "C --p I --q I": "must be 2×3", "C --p wide --q all": "shapes must agree",
	} {
		invoke(t, 1, "corr "+line).says(message)
	}
	for line, message := range map[string]string{
		"C --p all": "go together", "C --p all --q all --fixed all": "--fixed cannot", "C --by error": "needs --p", "C --min-eig 2": "--min-eig",
	} {
		invoke(t, 2, "corr "+line).says(message)
	}
}

func TestCorrByTotalLeastSquares(t *testing.T) {
	truth := tu.Rows([]float64{1, 0.5, 0.2}, []float64{0.5, 1, 0.4}, []float64{0.2, 0.4, 1})
	p := gaussian(1, 30, 3)
	c := tu.Add(truth, 0.1, tu.Sym(gaussian(2, 3, 3)))
	inDirectory(t, files{"C": csv(c), "P": csv(p), "Q": csv(tu.Add(tu.Mul(p, truth), 0.001, gaussian(3, 30, 3)))})
	o := invoke(t, 0, "corr C --p P --q Q --json").is(csv(truth), 0.03).says("scaled to 1")
	a, r := o.matrix().Real, o.report()
	near(t, "distance", r.Distance, tu.Dist(a, c), 1e-14)
	if a.At(0, 0) != 1 || a.At(2, 2) != 1 || !(0 < r.Unscaled.Error && r.Unscaled.Error < r.Scaled.Error) || len(r.Ranks) != 3 {
		t.Errorf("got %s", o.stdout)
	}
	if r := invoke(t, 0, "corr C --p P --q Q --json --rank 2").report(); r.Rank != 2 {
		t.Errorf("the rank is %d", r.Rank)
	}
}

func TestSharedCorrelations(t *testing.T) {
	expected := tu.SharedExpected(t).Correlation
	t.Chdir(tu.Shared(t, "."))
	for path, want := range expected {
		if testing.Short() && strings.Contains(path, "usgs") {
			continue
		}
		line := "corr --json " + path
		if base, ok := strings.CutSuffix(path, "-fixed.csv"); ok {
			line = "corr --json " + base + ".csv --fixed " + path
		}
		lastDigit := math.Pow(10, math.Floor(math.Log10(want))-6)
		near(t, path, invoke(t, 0, line).omits("Warning: data").report().Distance, want, lastDigit/2)
	}
}
