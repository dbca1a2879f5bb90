package main

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// files maps names to contents.
type files map[string]string

// inDirectory moves the test into a new directory with these files.
func inDirectory(t *testing.T, fs files) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range fs {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// An outcome is what a run of the command left on its streams.
type outcome struct {
	t              *testing.T
	line           string
	status         int
	stdout, stderr string
}

func invokeWith(ctx context.Context, t *testing.T, stdin io.Reader, line string) outcome {
	return invokeOn(ctx, t, console{stdin: stdin}, line)
}

func invokeOn(ctx context.Context, t *testing.T, con console, line string) outcome {
	var stdout, stderr strings.Builder
	con.stdout, con.stderr = &stdout, &stderr
	status := run(ctx, strings.Fields(line), con)
	return outcome{t, line, status, stdout.String(), stderr.String()}
}

// invoke runs a command line that must end with the given status.
func invoke(t *testing.T, status int, line string) outcome {
	t.Helper()
	return invokeWith(t.Context(), t, strings.NewReader(""), line).exits(status)
}

func (o outcome) exits(status int) outcome {
	o.t.Helper()
	if o.status != status {
		o.t.Fatalf("%s: status %d, want %d\n%s", o.line, o.status, status, o.stderr)
	}
	if (status == exitBadInput || status == exitBadUsage) && o.stdout != "" {
		o.t.Errorf("%s failed, but printed %q", o.line, o.stdout)
	}
	return o
}

func (o outcome) contains(text string, want bool, parts []string) outcome {
	o.t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) != want {
			o.t.Errorf("%s: want %q present=%v in\n%s", o.line, part, want, text)
		}
	}
	return o
}

func (o outcome) says(parts ...string) outcome {
	o.t.Helper()
	return o.contains(o.stderr, true, parts)
}
func (o outcome) omits(parts ...string) outcome {
	o.t.Helper()
	return o.contains(o.stderr, false, parts)
}
func (o outcome) prints(parts ...string) outcome {
	o.t.Helper()
	return o.contains(o.stdout, true, parts)
}

func (o outcome) matrix() *matio.Matrix {
	o.t.Helper()
	f, err := matio.Read(strings.NewReader(o.stdout), nil)
	return onlyMatrix(o.t, f, err)
}

func readFile(t *testing.T, path string) *matio.Matrix {
	t.Helper()
	f, err := matio.Open(path, nil)
	return onlyMatrix(t, f, err)
}

func onlyMatrix(t *testing.T, f *matio.File, err error) *matio.Matrix {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	name := ""
	if slices.Contains(f.Names(), answerKey) {
		name = answerKey
	}
	m, err := f.Matrix(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

type fitReport struct {
	Rank                      int
	Error, Distance, Residual float64
}

// A report holds any of the JSON objects that the command prints.
type report struct {
	fitReport
	Status, Method, Kernel     string
	Objective, Optimum, Excess float64
	LowerBound                 float64 `json:"lower_bound"`
	RelativeError              float64 `json:"relative_error"`
	MinEig                     float64 `json:"min_eig"`
	RankX                      int     `json:"rank_x"`
	BoundMet                   bool    `json:"bound_met"`
	Attained, Feasible         bool
	Iterations                 int
	Ranks                      []fitReport
	Scaled, Unscaled           fitReport
	History                    []struct{ Iteration int }
	Names                      []string
	Moved                      []struct {
		Row, Column      int
		From, To, Change float64
	}
	Warnings     []struct{ Code, Text string }
	ConditionX   float64 `json:"condition_x"`
	MinEigBefore float64 `json:"min_eig_before"`
	MinEigAfter  float64 `json:"min_eig_after"`
	Missing      int
	Violations   []string

	raw map[string]json.RawMessage
}

func (o outcome) report() (r report) {
	o.t.Helper()
	if json.Unmarshal([]byte(o.stdout), &r) != nil || json.Unmarshal([]byte(o.stdout), &r.raw) != nil || strings.Count(o.stdout, "\n") != 1 {
		o.t.Fatalf("%s: not one line of JSON: %s", o.line, o.stdout)
	}
	return r
}

// key returns the value of a key whose type depends on the problem.
func key[T any](o outcome, name string) (value T) {
	o.t.Helper()
	if err := json.Unmarshal(o.report().raw[name], &value); err != nil {
		o.t.Fatalf("%s: %s: %v in %s", o.line, name, err, o.stdout)
	}
	return value
}

// warns checks that the JSON has a warning, and that standard error has it too.
func (o outcome) warns(code string, parts ...string) outcome {
	o.t.Helper()
	for _, w := range o.report().Warnings {
		if w.Code == code {
			return o.says("Warning: "+w.Text).contains(w.Text, true, parts)
		}
	}
	o.t.Errorf("%s: no warning %s in\n%s", o.line, code, o.stderr)
	return o
}

// entryError returns the largest |Aᵢⱼ−Tᵢⱼ|/√(TᵢᵢTⱼⱼ).
func entryError(a, truth *mat.Dense) (worst float64) {
	n, _ := a.Dims()
	for k := range n * n {
		i, j := k/n, k%n
		worst = max(worst, math.Abs(a.At(i, j)-truth.At(i, j))/math.Sqrt(truth.At(i, i)*truth.At(j, j)))
	}
	return worst
}

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s is %.15g, want %.15g within %g", what, got, want, tol)
	}
}

// is checks the matrix on standard output against one in any text format.
func (o outcome) is(want string, tol float64) outcome {
	o.t.Helper()
	f, err := matio.Read(strings.NewReader(want), nil)
	got, expected := o.matrix(), onlyMatrix(o.t, f, err)
	if err := sameShape(input{got, "the output"}, input{expected, want}); err != nil {
		o.t.Fatalf("%s: %v", o.line, err)
	}
	if !(norm(got, expected) <= tol) {
		o.t.Errorf("%s: got\n%swant %s", o.line, o.stdout, want)
	}
	return o
}

func gaussian(seed uint64, rows, cols int) *mat.Dense {
	rng, m := rand.New(rand.NewPCG(seed, 0)), mat.New(rows, cols)
	for k := range rows * cols {
		m.Set(k/cols, k%cols, rng.NormFloat64())
	}
	return m
}

// graded returns a random matrix whose rows shrink, on which the plain gradient
// method is very slow.
func graded(seed uint64, rows, cols int) *mat.Dense {
	m := gaussian(seed, rows, cols)
	for k := range rows * cols {
		m.Row(k / cols)[k%cols] *= math.Pow(1e-6, float64(k/cols)/float64(rows))
	}
	return m
}

func csv(m *mat.Dense) string {
	var b strings.Builder
	if err := matio.Write(&b, &matio.Matrix{Real: m}, matio.CSV); err != nil {
		panic(err)
	}
	return b.String()
}

// holds checks a file's content, and that no temporary file is left beside it.
func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
	list, _ := os.ReadDir(".")
	for _, entry := range list {
		if strings.HasSuffix(entry.Name(), ".tmp") {
			t.Errorf("%s was left behind", entry.Name())
		}
	}
}
