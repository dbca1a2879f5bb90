package main

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// In these files X = I, and V and Y measure each entry of B once, so that solve and
// nearest project B, and the answers can be worked out by hand.
var structured = files{
	"I": csv(tu.Eye(3)), "B": "4,1,1\n1,3,0\n1,0,2\n", "known": "NA,0.5,\n,,\n,,7\n", "pattern": "1\n0,1\n1,0,1\n", "ones": "1,1,1", "e3": "0\n0\n1\n",
	"basis": "1,0,0\n0,1,0\n0,0,1\n0,1,0\n1,0,0\n0,0,0\n", "basis.json": "[[[1,0,0],[0,1,0],[0,0,1]], [[0,1,0],[1,0,0],[0,0,0]]]",
	"D": "4,0,0\n0,1,0\n0,0,1\n",
}

func TestStructureFlags(t *testing.T) {
	inDirectory(t, structured)
	for _, c := range []struct{ target, flags, want string }{
		{"B", "--known known", "[4 .5 1; .5 3 0; 1 0 7]"},
		{"B", "--pattern pattern", "[4 0 1; 0 3 0; 1 0 2]"},
		{"B", "--band 1", "[4 1 0; 1 3 0; 0 0 2]"},
		{"B", "--band 0", "[4 0 0; 0 3 0; 0 0 2]"},
		{"B", "--toeplitz", "[3 .5 1; .5 3 .5; 1 .5 3]"},
		{"B", "--toeplitz --band 1 --trace 6", "[2 .5 0; .5 2 .5; 0 .5 2]"},
		{"B", "--basis basis", "[3 1 0; 1 3 0; 0 0 3]"},
		{"B", "--basis basis.json", "[3 1 0; 1 3 0; 0 0 3]"},
		{"B", "--null-vectors e3", "[4 1 0; 1 3 0; 0 0 0]"},
		{"I", "--null-vectors ones --trace 6", "[2 -1 -1; -1 2 -1; -1 -1 2]"},
		{"D", "--max-eig 3 --min-eig 2", "[3 0 0; 0 2 0; 0 0 2]"},
		{"D", "--inertia", "[3.3333333 0 0; 0 1.6666667 0; 0 0 1.6666667]"},
		{"B", "--prior D --ridge 1", "[4 .5 .5; .5 2 0; .5 0 1.5]"},
	} {
		invoke(t, 0, "nearest "+c.target+" "+c.flags).is(c.want, 1e-4)
		invoke(t, 0, "solve I "+c.target+" "+c.flags).is(c.want, 1e-4).omits("X has rank")
		invoke(t, 0, "solve I "+c.target+" -o A.csv "+c.flags)
		if r := invoke(t, 0, "check I "+c.target+" A.csv --json "+c.flags).report(); !r.Feasible || r.Excess > 1e-9 {
			t.Errorf("%s: the answer is judged %+v", c.flags, r)
		}
	}
	for _, line := range []string{"solve I B", "nearest B"} {
		theta := key[[]float64](invoke(t, 0, line+" --basis basis --json").says("θ: 3, 1."), "parameters")
		near(t, "θ", math.Hypot(theta[0]-3, theta[1]-1), 0, 1e-9)
	}
	invoke(t, 0, "check I B B --band 1 --trace 9").prints("not feasible", "with --band 1 --trace 9", "The entry in row 1, column 3 breaks --band")
	invoke(t, 0, "solve I B --band 1 --toeplitz=false").says("Structure: --band 1, which leaves 5 free parameters.")
}

func TestStructureRefused(t *testing.T) {
	fs := files{"two": simple["I"], "named": "a,b\n1,0\n0,1\n", "swapped": "b,a\n1,0\n0,1\n", "long": strings.Repeat("1\n", 300)}
	for name, content := range structured {
		fs[name] = content
	}
	inDirectory(t, fs)
	for line, parts := range map[string][]string{
		"I B --known two":                      {"KNOWN (two) is 2×2 but must be 3×3"},
		"I B --basis ones":                     {"1×3", "stacked"},
		"I B --null-vectors two":               {"3 entries"},
		"named named --rows --pattern swapped": {"different orders"},
		"I B --known known --trace 1":          {"cannot be met", "--known", "--trace"},
		"e3 e3 --band 1":                       {"undetermined by 3", "--ridge", "--prior"},
		"long long --band 200 --max-memory 1G": {"--max-memory"},
	} {
		invoke(t, 1, "solve "+line).says(parts...)
	}
	for line, parts := range map[string][]string{
		"solve I B --prior B":               {"--prior", "--ridge"},
		"solve I B --band 1 --rank 2":       {"--rank", "--band"},
		"solve I B --toeplitz --method spg": {"--method", "--toeplitz"},
		"solve I B --rank 1 --nonsymmetric": {"--rank", "--nonsymmetric"},
		"solve I B --rank 1 --min-eig 1":    {"--rank", "--min-eig"},
		"fit I ones --noise auto":           {"--noise auto"},
		"fit ones --design I":               {"--design", "--basis"},
		"fit I I --ridge 1 --dual L.csv":    {"--dual", "several rows"},
		"corr I --factor F.csv":             {"--factor", "--rank"},
		"corr I --rank 1 --min-eig 0.1":     {"--rank", "--min-eig"},
	} {
		invoke(t, 2, line).says(parts...)
	}
}

// Each pair of a command's flags must work, or be refused by naming both. A flag
// that is ignored, or an output that is not written, is neither.
func TestEveryPairOfFlags(t *testing.T) {
	truth := tu.Rows([]float64{2, 1, 0}, []float64{1, 2, 1}, []float64{0, 1, 2})
	x := gaussian(1, 3, 30)
	fs := files{
		"X": csv(x), "B": csv(tu.Add(tu.Mul(truth, x), 0.01, gaussian(2, 3, 30))), "Y": csv(tu.Add(quadratic(truth, x), 0.01, gaussian(2, 1, 30))),
		"A": csv(truth), "C": invalid, "W": strings.Repeat("2\n", 30), "S": "1,2,3", "K": "NA,NA,0\nNA,NA,NA\nNA,NA,NA\n", "mask": "0,0,1\n0,0,0\n1,0,0\n",
		"W3": "1,2,3\n2,1,1\n3,1,1\n", "N": "0\n0\n1\n", "E": "1,0,0\n0,1,0\n0,0,0\n0,1,0\n1,0,0\n0,0,0\n0,0,0\n0,0,0\n0,0,1\n",
	}
	inDirectory(t, fs)
	const (
		model = "--nonsymmetric,--min-eig 0.1,--max-eig 2.5,--trace 3,--known K,--pattern A,--band 1,--toeplitz,--basis E,--null-vectors N,--inertia,--ridge 1,--prior A --ridge 2,"
		data  = "--offset,--robust,--weights W,"
		out   = "--errors 1.csv,--residuals 2.csv,--factor 3.csv,--dual 4.csv,--history,"
	)
	field := regexp.MustCompile(`\b([A-Z][a-z]+){2,}\b|NaN`)
	for command, list := range map[string]string{
		"solve X B":   model + data + out + "--noise auto,--noise S,--rank 2,--rank-tol 1e-9,--null-basis 5.csv,--method fgm,--start A",
		"check X B A": model + data + "--noise auto,--noise S,--rank-tol 1e-9",
		"fit X Y":     model + data + out + "--noise W",
		"nearest C":   model + "--fixed mask,--weights W3,--history",
		"corr C":      "--fixed mask,--weights W3,--min-eig 0.1,--rank 2,--rank 2 --factor 3.csv,--history",
		"cov C":       "--fixed mask,--weights W3,--min-eig 0.1,--rank 2,--rank 2 --factor 3.csv,--history",
	} {
		flags := strings.Split(list, ",")
		for i, first := range flags {
			for _, second := range flags[:i] {
				if testing.Short() && i%4 != 0 {
					continue
				}
				o := invokeWith(t.Context(), t, nil, command+" --json "+first+" "+second)
				switch _, message, _ := strings.Cut(o.stderr, "procrustes: "); {
				case o.status == exitSolved:
					o.omits("none was written", "NaN")
				case field.MatchString(message):
					t.Errorf("%s: a name from Go in %s", o.line, message)
				case o.status == exitBadUsage:
					o.contains(message, true, []string{strings.Fields(first)[0], strings.Fields(second)[0]})
				case !strings.Contains(message, "cannot be met") && !strings.Contains(message, "undetermined"):
					t.Errorf("%s: status %d: %s", o.line, o.status, message)
				}
			}
		}
	}
}

// quadratic returns the row of vᵀAv, for the columns v.
func quadratic(a, v *mat.Dense) *mat.Dense {
	_, m := v.Dims()
	all := tu.Mul(tu.T(v), a, v)
	return filled(mat.New(1, m), func(_, k int) float64 { return all.At(k, k) })
}

func TestFit(t *testing.T) {
	truth, v := tu.Rows([]float64{2, 1}, []float64{1, 3}), gaussian(1, 2, 40)
	y := quadratic(truth, v)
	shifted := filled(mat.New(1, 40), func(_, k int) float64 { return y.At(0, k) + 5 + 0.01*math.Sin(float64(k*k)) })
	shifted.Row(0)[6] += 10
	design := filled(mat.New(40, 3), func(k, j int) float64 { return v.At(j/2, k) * v.At(min(j, 1), k) * float64(1+j%2) })
	inDirectory(t, files{
		"V": csv(v), "Y": csv(y), "Vt": "gx,gy\n" + csv(tu.T(v)), "Yt": csv(tu.T(y)), "shifted": csv(shifted), "sigma": strings.Repeat("0.01\n", 40),
		"D": csv(design), "E": "1,0\n0,0\n0,1\n1,0\n0,0\n0,1\n", "I": simple["I"], "Z": "1,0,1,1\n0,1,1,1i\n", "counts": "1,1,2,0\n",
	})
	for _, line := range []string{"V Y", "V Yt", "Vt Yt --rows", "Y --design D --basis E", "Yt --design D --basis E --rows"} {
		invoke(t, 0, "fit "+line).is(csv(truth), 1e-9)
	}
	invoke(t, 0, "fit Vt Yt --rows --names").prints(",gx,gy\ngx,")
	invoke(t, 0, "fit Z counts").is("[1 1i; -1i 1]", 1e-4).says("Hermitian")
	for _, line := range []string{"V shifted --basis E", "shifted --design D --basis E"} {
		o := invoke(t, 0, "fit "+line+" --offset --robust --noise sigma --errors - --residuals R.csv --json").is(csv(truth), 0.02)
		near(t, "the offset", key[[]float64](o, "offset")[0], 5, 0.01)
		near(t, "θ₂", key[[]float64](o, "parameters")[1], 1, 4*key[[]float64](o, "parameter_errors")[1])
		near(t, "the outlier's residual", readFile(t, "R.csv").Real.At(0, 6), -10, 0.05)
		if outliers := key[[]int](o, "outliers"); !slices.Equal(outliers, []int{7}) {
			t.Errorf("%s: the outliers are %v", line, outliers)
		}
	}
	invoke(t, 1, "fit Vt Yt").says("2 measurements", "add --rows")
	invoke(t, 1, "fit Y --design D --basis I").says("3 columns", "2×2")
	invoke(t, 1, "fit Z Z").says("Y (Z) is complex")
}

func TestFitSeveralProblems(t *testing.T) {
	inDirectory(t, files{"V": "1,0,1,1\n0,1,1,-1\n", "Y": "2,3,7,3\n-1,-1,-2,-2\n1,1,2,2\n", "Vt": "1,0\n0,1\n1,1\n1,-1\n", "Yt": "2,-1,1\n3,-1,1\n7,-2,2\n3,-2,2\n"})
	const want = "[2 1 1 3; 0 0 0 0; 1 0 0 1]"
	o := invoke(t, 0, "fit V Y --json --errors SE.csv").is(want, 1e-6).says("3 matrices of 2×2", "feasible in 2")
	near(t, "the objective", o.report().Objective, 10, 1e-8)
	near(t, "the second objective", key[[]float64](o, "objectives")[1], 10, 1e-8)
	invoke(t, 0, "fit Vt Yt --rows --residuals R.csv --names").is(want, 1e-6).prints("A_1_1,A_1_2,")
	near(t, "a residual", readFile(t, "R.csv").Real.At(3, 1), 2, 1e-6)
}

func TestFewMeasurementsWithAStructureAreNoMistakeOfLayout(t *testing.T) {
	x := gaussian(1, 20, 4)
	inDirectory(t, files{"X": csv(x), "B": csv(x)})
	invoke(t, 0, "solve X B").says("--rows")
	invoke(t, 0, "solve X B --band 1").omits("--rows")
}
