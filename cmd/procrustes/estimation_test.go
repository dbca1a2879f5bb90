package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// A rig is a simulated measurement of a stiffness whose rows differ in scale.
type rig struct{ truth, x, b *mat.Dense }

var rigNoise = []float64{200, 0.75, 2e-4} // a hundredth of the diagonal

func newRig(m int) rig {
	scale := tu.Rows([]float64{100, 0, 0}, []float64{0, 5, 0}, []float64{0, 0, 0.1})
	r := rig{truth: tu.Mul(scale, tu.Rows([]float64{2, 1, 0}, []float64{1, 3, -1}, []float64{0, -1, 2}), scale), x: gaussian(1, 3, m)}
	noise := gaussian(2, 3, m)
	r.b = tu.Add(tu.Mul(r.truth, r.x), 1, filled(noise, func(i, j int) float64 { return rigNoise[i] * noise.At(i, j) }))
	return r
}

// log returns the rig's measurements as a logger writes them.
func (r rig) log() []string {
	lines := []string{"time,state,Fx,Fy,Mz,ux,uy,rz", "s,,N,N,N m,m,m,rad"}
	loads, moves := strings.Fields(csv(tu.T(r.b))), strings.Fields(csv(tu.T(r.x)))
	for j := range loads {
		lines = append(lines, fmt.Sprintf("%g,ok,%s,%s", 0.5*float64(j), loads[j], moves[j]))
	}
	return lines
}

func (r rig) files() files {
	return files{"X": csv(r.x), "B": csv(r.b), "log": strings.Join(r.log(), "\n"), "truth": csv(r.truth), "sigma": "Fx,Fy,Mz\n200,0.75,2e-4\n"}
}

const fromLog = "solve log --x ux:rz --b Fx:Mz"

func TestNoise(t *testing.T) {
	r := newRig(100)
	fs := r.files()
	fs["shuffled"], fs["zero"] = "Fy,Fx,Mz\n1,1,1\n", "1,0,1"
	inDirectory(t, fs)
	invoke(t, 0, "solve X B --json").warns("uneven-rows", "--noise auto").says("not of the data")
	o := invoke(t, 0, fromLog+" --noise auto --json").omits("Warning").says("‖S⁻¹(AX−B)‖²", "estimated: Fx ").prints(`"warnings": []`)
	atMost(t, "the entry error", entryError(o.matrix().Real, r.truth), 0.003)
	for i, s := range key[[]float64](o, "noise") {
		near(t, "the noise", s, rigNoise[i], 0.2*rigNoise[i])
	}
	o = invoke(t, 0, fromLog+" --noise sigma --json")
	residuals, want := tu.Add(tu.Mul(o.matrix().Real, r.x), -1, r.b), 0.0
	for i, s := range rigNoise {
		want += math.Pow(mat.Wrap(1, 100, 100, residuals.Row(i)).Norm()/s, 2)
	}
	near(t, "the objective", o.report().Objective, want, 1e-9*want)
	invoke(t, 1, fromLog+" --noise shuffled").says("different orders")
	invoke(t, 1, fromLog+" --noise zero").says("column 2", "above 0")
	invoke(t, 1, fromLog+" --noise truth").says("3×3", "3 outputs")
}

func TestOffsetErrorsAndResiduals(t *testing.T) {
	r, offset := newRig(100), []float64{5000, -30, 0.2}
	for k := range 300 {
		r.b.Row(k / 100)[k%100] += offset[k/100]
	}
	inDirectory(t, r.files())
	const line = fromLog + " --noise auto --offset"
	o := invoke(t, 0, line+" --json --errors SE.npy --residuals R.csv --names").says("Offset: Fx ", "fit worst").prints(`"row_names": ["Fx", "Fy", "Mz"]`)
	a, errors, residuals, fitted := o.matrix().Real, readFile(t, "SE.npy").Real, readFile(t, "R.csv"), key[[]float64](o, "offset")
	if !slices.Equal(residuals.ColumnNames, []string{"Fx", "Fy", "Mz"}) {
		t.Errorf("the residuals are named %q", residuals.ColumnNames)
	}
	want := tu.Add(tu.Mul(a, r.x), -1, r.b)
	for i := range 3 {
		near(t, "the offset", fitted[i], offset[i], 0.4*rigNoise[i])
		near(t, "a residual", residuals.Real.At(7, i), want.At(i, 7)+fitted[i], 1e-10*rigNoise[i])
		near(t, "an entry", a.At(i, i), r.truth.At(i, i), 4*errors.At(i, i))
		near(t, "its standard error", errors.At(i, i)/r.truth.At(i, i), 1e-3, 2e-4) // 0.01/√m
	}
	if shown := key[[][]float64](invoke(t, 0, line+" --json --errors -"), "errors"); shown[1][2] != errors.At(1, 2) {
		t.Errorf("the JSON has the errors %v", shown)
	}
	for _, flags := range []string{" --errors -", " --errors SE.csv"} {
		onTerminal(t, 0, line+flags).prints("\nA  ", "  ux  ", "\nMz  ", "Standard errors", "\nSE  ")
	}
	invokeWith(t.Context(), t, strings.NewReader(o.stdout), "convert - -").exits(0).is(csv(a), 0)
	invoke(t, 2, line+" --errors -").says("needs a file")
	if m := invoke(t, 0, line).matrix(); m.RowNames != nil || m.ColumnNames != nil {
		t.Error("a pipe gets names only with --names")
	}
}

func TestUndeterminedEntriesHaveInfiniteErrors(t *testing.T) {
	inDirectory(t, files{"X": "1,2,3\n0,0,0\n", "B": "1.1,1.9,3\n0.1,0,0.1\n"})
	invoke(t, 0, "solve X B --errors - --json").prints("null]]")
	onTerminal(t, 0, "solve X B --errors SE.csv").prints("Inf")
}

func TestOutliersKeepTheirNumbers(t *testing.T) {
	r := newRig(60)
	r.b.Row(1)[40] += 30
	fs, lines := r.files(), r.log()
	lines[2+4] = "2,ok,1,,1,1,1,1"
	lines[2+9] = "4.5,ok,1,1,1,NA,1,1"
	fs["log"] = strings.Join(lines, "\n")
	fs["copy"], fs["titled"], fs["W"] = fs["log"], "Run 7\n"+fs["log"], strings.Repeat("2\n", 60)
	inDirectory(t, fs)
	invoke(t, 1, fromLog).says("row 5", "--drop-gaps")
	invoke(t, 0, fromLog+" --drop-gaps --json").warns("outliers", "41", "--robust")
	for _, line := range []string{
		"solve X B", fromLog + " --drop-gaps --weights W", "solve log copy --x 6:8 --b Fx,Fy,Mz --drop-gaps",
		"solve titled --x ux:rz --b Fx:Mz --drop-gaps --skip 1 --weights W", "check log truth --x ux:rz --b Fx:Mz --drop-gaps",
	} {
		o := invoke(t, 0, line+" --robust --noise auto --json").says(": 41.").omits("Warning")
		if outliers := key[[]int](o, "outliers"); !slices.Equal(outliers, []int{41}) {
			t.Errorf("%s: the outliers are %v", line, outliers)
		}
		if strings.HasPrefix(line, "solve") {
			atMost(t, "the entry error", entryError(o.matrix().Real, r.truth), 0.004)
		}
	}
}

func TestChoosingColumns(t *testing.T) {
	r := newRig(20)
	fs := r.files()
	fs["Bt"], fs["short"] = csv(tu.T(r.b)), strings.Join(r.log()[:10], "\n")
	inDirectory(t, fs)
	want := invoke(t, 0, "solve X B").stdout
	for _, line := range []string{fromLog, fromLog + " --rows", "solve log log --x 6,7,8 --b 3:5", "solve log Bt --x ux:rz"} {
		invoke(t, 0, line).is(want, 1e-7)
	}
	invoke(t, 0, "tls log --x ux:rz --b Fx:Mz --rank 3 --names").prints(",ux,uy,rz\nFx,")
	for line, message := range map[string]string{
		"solve log": "--x and --b", "solve log --x ux:rz": "both --x and --b", "solve X B --drop-gaps": "needs --x and --b",
		"check log --x 6 --b 3": "want 2 or 3 files", "tls log --x 6 --b 3 --columns": "--columns cannot go with --x",
	} {
		invoke(t, 2, line).says(message)
	}
	invoke(t, 1, "solve log --x ux:rq --b Fx:Mz").says(`no column "rq"`, `"rz"`)
	invoke(t, 1, "solve log --x ux:uy --b Fx:Mz").says("20×2", "20×3")
	invoke(t, 1, "solve log short --x ux:rz --b Fx:Mz").says("20 rows", "8 rows")
}

func TestWarningsOfUnitsAndRank(t *testing.T) {
	r := newRig(100)
	mm := tu.Mul(tu.Rows([]float64{1000, 0, 0}, []float64{0, 1, 0}, []float64{0, 0, 1}), r.x)
	flat := tu.Add(tu.Mul(gaussian(3, 3, 2), gaussian(4, 2, 100)), 1e-8, gaussian(5, 3, 100))
	inDirectory(t, files{"mm": csv(mm), "B": csv(r.b), "flat": csv(flat), "noisy": csv(tu.Add(flat, 1e-3, gaussian(6, 3, 100)))})
	invoke(t, 0, "solve mm B --json -q").warns("asymmetric-data", "1000")
	invoke(t, 0, "solve flat noisy --json").warns("ill-determined", "--rank-tol").says("Condition number")
	const cut = " --rank-tol 1e-6"
	invoke(t, 0, "solve flat noisy -o A.csv").says("no feasible matrix goes below")
	invoke(t, 0, "solve flat noisy"+cut).says("X cut by --rank-tol").omits("no feasible matrix")
	if o := invoke(t, 0, "check flat noisy A.csv"+cut).prints("X cut by --rank-tol", "better than that bound"); strings.Contains(o.stdout, "feasible matrix") {
		t.Errorf("a false claim in %s", o.stdout)
	}
}

// With the multiplier, the least of ‖AX−B‖² − 2⟨Λ,A⟩ is reached at A, and is the bound.
func TestDual(t *testing.T) {
	x, b := gaussian(1, 4, 9), gaussian(2, 4, 9)
	inDirectory(t, files{"X": csv(x), "B": csv(b)})
	a := invoke(t, 0, "solve X B --dual L.npy --threads 1").matrix().Real
	dual := readFile(t, "L.npy").Real
	near(t, "‖sym((AX−B)Xᵀ) − Λ‖", tu.Dist(tu.Sym(tu.Mul(tu.Add(tu.Mul(a, x), -1, b), tu.T(x))), dual), 0, 1e-3)
	if near(t, "‖ΛA‖", tu.Norm(tu.Mul(dual, a)), 0, 1e-4); !tu.PSD(dual) || dual.Norm() < 1 {
		t.Errorf("Λ = %v", dual)
	}
}

func TestSolveWithRank(t *testing.T) {
	inDirectory(t, files{"I": csv(tu.Eye(3)), "B": "3,0,0\n0,2,0\n0,0,-1\n"})
	for rank, want := range map[int]report{1: {Status: "stationary", Objective: 5}, 2: {Status: "optimal", Objective: 1}} {
		r := invoke(t, 0, fmt.Sprint("solve I B --json --factor F.csv --rank ", rank)).report()
		near(t, "the objective", r.Objective, want.Objective, 1e-9)
		near(t, "the convex bound", r.LowerBound, 1, 1e-9)
		if _, cols := readFile(t, "F.csv").Dims(); r.Status != want.Status || r.Rank != rank || cols != rank {
			t.Errorf("rank %d: %+v", rank, r)
		}
	}
}

func TestEveryReportListsItsWarnings(t *testing.T) {
	inDirectory(t, files{"I": simple["I"], "y": "1,1", "one": "1", "doubt": "1,5\n2,5\n"})
	for _, line := range []string{"solve I I", "check I I I", "fit one one", "tls I I", "cov I", "corr I", "corr I --p I --q I", "nearest I"} {
		invoke(t, 0, line+" --json --threads 2").prints(`"warnings": []`)
	}
	invoke(t, 0, "nearest doubt --json").warns("reading", "--decimal comma")
}
