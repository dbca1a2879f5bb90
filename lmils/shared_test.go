package lmils_test

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

type (
	problem   = lmils.Problem[*mat.Dense]
	structure = lmils.Structure[*mat.Dense]
)

var ctx = context.Background()

// unstack cuts a tall matrix into square ones.
func unstack(m *mat.Dense) (basis []*mat.Dense) {
	rows, n := m.Dims()
	for i := 0; i < rows; i += n {
		view := m.View(i, 0, n, n)
		basis = append(basis, &view)
	}
	return basis
}

// sharedKnown reads a file whose empty cells are free.
func sharedKnown(t testing.TB, name string) *mat.Dense {
	text, err := os.ReadFile(testutil.Shared(t, name))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Fields(string(text))
	return problems.Fill(len(lines), len(lines), func(i, j int) float64 {
		if v, err := strconv.ParseFloat(strings.Split(lines[i], ",")[j], 64); err == nil {
			return v
		}
		return math.NaN()
	})
}

// sharedProblems returns the cases of the reference data's structured/.
func sharedProblems(t testing.TB) (map[string]*problem, *lmils.Problem[*mat.Complex]) {
	read := func(name string) *mat.Dense { return testutil.SharedMatrix(t, "structured/"+name+".csv") }
	all := map[string]*problem{
		"band":       {Structure: structure{Band: 3}},
		"springs":    {Structure: structure{Pattern: read("springs/pattern"), NullVectors: read("springs/null-vectors")}},
		"stationary": {Structure: structure{Toeplitz: true}},
		"bounded":    {Structure: structure{Trace: 5, MinEig: 0.01, MaxEig: 1}},
		"known":      {Structure: structure{Known: sharedKnown(t, "structured/known/known.csv")}},
		"updating":   {Ridge: 0.01, Prior: read("updating/prior"), Structure: structure{Band: 3}},
	}
	for name, p := range all {
		p.X, p.B = read(name+"/X"), read(name+"/B")
	}
	all["diffusion"] = &problem{Directions: read("diffusion/V"), Y: read("diffusion/Y").Row(0)}
	all["payload"] = &problem{Design: read("payload/design"), Y: read("payload/Y").Row(0), Structure: structure{Basis: unstack(read("payload/basis"))}}
	state := &lmils.Problem[*mat.Complex]{Directions: testutil.SharedComplex(t, "structured/tomography/V.csv"), Y: read("tomography/Y").Row(0)}
	state.Trace = 1
	return all, state
}

// mustBeOptimal solves p, and checks the status, the count of steps and the structure.
func mustBeOptimal[M lmils.Matrix](t *testing.T, p *lmils.Problem[M]) *lmils.Result[M] {
	t.Helper()
	r, err := lmils.Solve(ctx, p, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%d steps, objective %.12g, rank %d", r.Iterations, r.Objective, r.Rank)
	if r.Status != procrustes.Optimal || r.Iterations > 25 {
		t.Errorf("%s after %d steps", r.Status, r.Iterations)
	}
	if fault := breach(p, r); fault != "" {
		t.Error(fault)
	}
	return r
}

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestSharedStructured(t *testing.T) {
	text, err := os.ReadFile(testutil.Shared(t, "structured/expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var expected map[string]struct{ Objective float64 }
	if err := json.Unmarshal(text, &expected); err != nil {
		t.Fatal(err)
	}
	all, state := sharedProblems(t)
	for name, want := range expected {
		t.Run(name, func(t *testing.T) {
			var got float64
			if name == "tomography" {
				got = mustBeOptimal(t, state).Objective
			} else {
				got = mustBeOptimal(t, all[name]).Objective
			}
			near(t, "the objective", got, want.Objective, 1e-9*want.Objective)
		})
	}
}

func TestSharedVoxel(t *testing.T) {
	table := testutil.T(testutil.SharedMatrix(t, "data/diffusion/voxel.csv"))
	directions := table.View(0, 0, 3, 64)
	near(t, "the objective", mustBeOptimal(t, &problem{Directions: &directions, Y: table.Row(3)}).Objective, 4.71816676, 5e-9)
}

func TestSharedTin(t *testing.T) {
	centred := func(name string) *mat.Dense {
		m := testutil.SharedMatrix(t, "data/tin/"+name)
		return testutil.Mul(m, testutil.Add(testutil.Eye(24), -1.0/24, problems.Fill(24, 24, func(_, _ int) float64 { return 1 })))
	}
	r := mustBeOptimal(t, &problem{X: centred("strain.csv"), B: centred("stress.csv"), Structure: structure{Basis: unstack(testutil.SharedMatrix(t, "data/tin/cubic.csv"))}})
	near(t, "the objective", r.Objective, 0.23392524, 5e-9)
	for k, want := range []float64{58.43556, 26.85970, 26.34984} {
		near(t, "a constant", r.Theta[k], want, 5e-6)
	}
}

func TestSharedRepairs(t *testing.T) {
	r := mustBeOptimal(t, &problem{Target: testutil.SharedMatrix(t, "faults/covariance/trace-one.csv"), Structure: structure{Trace: 1}})
	near(t, "the error", testutil.Dist(r.A, testutil.Diag(0.45, 0.35, 0.2, 0, 0)), 0, 1e-15)
	r = mustBeOptimal(t, &problem{Target: testutil.SharedMatrix(t, "faults/covariance/inertia.csv"), Structure: structure{Inertia: true}})
	near(t, "the distance", math.Sqrt(r.Objective), 3.3205707e-6, 5e-14)
}
