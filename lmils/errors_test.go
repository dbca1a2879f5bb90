package lmils_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// known returns a 4×4 matrix of NaN with the given triples of row, column and value.
func known(triples ...float64) *mat.Dense {
	m := testutil.Scale(math.NaN(), ones(4))
	for ; len(triples) > 0; triples = triples[3:] {
		m.Set(int(triples[0]), int(triples[1]), triples[2])
	}
	return m
}

func wantError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %q", err, text)
	}
}

func TestContradictionsNameTheirCause(t *testing.T) {
	eye, first := testutil.Eye(4), testutil.Rows([]float64{1}, []float64{0}, []float64{0}, []float64{0})
	for text, c := range map[string]struct {
		structure
		at *mat.Dense // meets the equalities, if they can be met
	}{
		"MinEig is 2, but MaxEig is only 1":                          {structure{MinEig: 2, MaxEig: 1}, eye},
		"Trace is -4, but no eigenvalue may be negative":             {structure{Trace: -4}, testutil.Scale(-1, eye)},
		"add up to at least n·MinEig = 8":                            {structure{Trace: 4, MinEig: 2}, eye},
		"add up to at most n·MaxEig = 2":                             {structure{Trace: 4, MaxEig: 0.5}, eye},
		"NullVectors gives A an eigenvalue of 0":                     {structure{NullVectors: first, MinEig: 1}, testutil.Diag(0, 5, 5, 5)},
		"Known and A ⪰ 0 together: the conflict is in the rows and":  {structure{Known: known(2, 2, -1)}, testutil.Diag(1, 1, -1, 1)},
		"Known and MaxEig together":                                  {structure{Known: known(2, 2, 3), MaxEig: 2}, testutil.Diag(1, 1, 3, 1)},
		"through A[0,0] and A[3,3]":                                  {structure{Known: known(0, 0, 0.5, 3, 3, 0.5, 0, 3, 1)}, testutil.Add(ones(4), -0.5, eye)},
		"Known, Trace and A ⪰ 0":                                     {structure{Known: known(0, 1, 1), Trace: 1}, testutil.Add(ones(4), -0.75, eye)},
		"Known[3,0] is 2, but Band makes that entry zero":            {structure: structure{Known: known(3, 0, 2), Band: 1}},
		"Known[0,1] is 3 and Known[1,0] is 2, but A is symmetric":    {structure: structure{Known: known(1, 0, 2, 0, 1, 3)}},
		"Known[2,2] is 3 and Known[0,0] is 2, but Toeplitz":          {structure: structure{Known: known(0, 0, 2, 2, 2, 3), Toeplitz: true}},
		"Known and Basis together: they disagree about A[1,0]":       {structure: structure{Known: known(0, 1, 1), Basis: []*mat.Dense{eye}}},
		"disagree about the trace":                                   {structure: structure{Known: eye, Trace: 5}},
		"Known and NullVectors together: they disagree about the pr": {structure: structure{Known: known(0, 1, 1), NullVectors: first}},
	} {
		p := &problem{Target: ones(4), Structure: c.structure}
		r, err := lmils.Solve(ctx, p, nil)
		wantError(t, err, procrustes.ErrInfeasible, text)
		var e *lmils.InfeasibleError
		if r != nil || !errors.As(err, &e) || (e.Proof != nil) != (c.at != nil) {
			t.Errorf("%s: the proof is wrong", text)
		} else if c.at != nil {
			if fault := flaw(e, inequalities(&p.Structure, gridOf(c.at))); fault != "" {
				t.Errorf("%s: %s", text, fault)
			}
		}
	}
	p := &lmils.Problem[*mat.Complex]{Target: mat.NewComplex(1, 1)}
	p.Known = mat.WrapComplex(1, 1, 1, []complex128{1 + 1i})
	_, err := lmils.Solve(ctx, p, nil)
	wantError(t, err, procrustes.ErrInfeasible, "Known[0,0] is (1+1i), but the diagonal of a Hermitian matrix is real")
}

func TestBadInput(t *testing.T) {
	eye, three, inf := testutil.Eye(4), testutil.Eye(3), math.Inf(1)
	lopsided := testutil.Add(eye, 1, problems.Fill(4, 4, func(i, j int) float64 { return float64(btoi(i > j)) }))
	four := []float64{1, 1, 1, 1}
	with := func(s structure) *problem { return &problem{X: eye, B: eye, Structure: s} }
	for kind, cases := range map[error]map[string]*problem{
		procrustes.ErrShape: {
			"the problem is nil":                        nil,
			"has no data":                               {},
			"B is nil":                                  {X: eye},
			"X is 4×4 but B is 3×3":                     {X: eye, B: three},
			"Target is 2×3 but must be 2×2":             {Target: mat.New(2, 3)},
			"Target is empty":                           {Target: new(mat.Dense)},
			"Y has 0 values but there are 4":            {Directions: eye},
			"Design is 4×4 but must be 4×1":             {Design: eye, Y: four, Structure: structure{Basis: []*mat.Dense{three}}},
			"Weights has 1 values":                      {X: eye, B: eye, Weights: four[:1]},
			"Noise has 2 values but there are 4 rows":   {X: eye, B: eye, Noise: four[:2]},
			"Prior is 3×3":                              {X: eye, B: eye, Ridge: 1, Prior: three},
			"Known is 3×3":                              with(structure{Known: three}),
			"Pattern is 3×3":                            with(structure{Pattern: three}),
			"NullVectors is 3×3 but must be 4×3":        with(structure{NullVectors: three}),
			"Basis[1] is nil":                           with(structure{Basis: []*mat.Dense{eye, nil}}),
			"Basis[0] is nil":                           {Design: mat.New(4, 1), Y: four, Structure: structure{Basis: []*mat.Dense{nil}}},
			"EntryWeights is 3×3 but must be 4×4":       {Target: eye, EntryWeights: three},
			"Basis[0] is 3×3 but must be 4×4":           with(structure{Basis: []*mat.Dense{three}}),
			"Directions is empty":                       {Directions: mat.New(3, 0)},
			"Y has 3 values but there are 4 measuremen": {Design: mat.New(4, 1), Y: four[:3], Structure: structure{Basis: []*mat.Dense{three}}},
		},
		procrustes.ErrNotFinite: {
			"X[0,0] is NaN":       {X: known(), B: eye},
			"Target[1,2] is +Inf": {Target: known(1, 2, inf)},
			"Known[1,2] is -Inf":  with(structure{Known: known(1, 2, -inf)}),
			"Y[3] is +Inf":        {Directions: eye, Y: []float64{1, 1, 1, inf}},
		},
		procrustes.ErrOption: {
			"more than one kind":            {X: eye, B: eye, Target: eye},
			"Design needs Basis":            {Design: eye, Y: four},
			"Offset go only":                {X: eye, B: eye, Offset: true},
			"Noise goes only":               {Target: eye, Noise: four},
			"EntryWeights goes only":        {X: eye, B: eye, EntryWeights: eye},
			"Weights cannot go with Target": {Target: eye, Weights: four},
			"Prior needs a positive Ridge":  {Target: eye, Prior: eye},
			"Weights[1] is -1":              {X: eye, B: eye, Weights: []float64{1, -1, 1, 1}},
			"all of Weights are zero":       {X: eye, B: eye, Weights: make([]float64, 4)},
			"Noise[0] is 0":                 {X: eye, B: eye, Noise: make([]float64, 4)},
			"EntryWeights[0,0] is -1":       {Target: eye, EntryWeights: testutil.Scale(-1, eye)},
			"Ridge is -1":                   {Target: eye, Ridge: -1},
			"Band is -1":                    with(structure{Band: -1}),
			"Trace is +Inf":                 with(structure{Trace: inf}),
			"MaxEig is -1":                  with(structure{MaxEig: -1}),
			"Inertia needs a 3×3":           with(structure{Inertia: true}),
			"Basis[0] is not symmetric":     with(structure{Basis: []*mat.Dense{lopsided}}),
			"only one of Pattern[1,0] and":  with(structure{Pattern: lopsided}),
		},
	} {
		for text, p := range cases {
			r, err := lmils.Solve(ctx, p, nil)
			if wantError(t, err, kind, text); r != nil || lmils.Memory(p, nil) != 0 {
				t.Errorf("%s: there is a result, or a need of memory", text)
			}
		}
	}
	for text, opts := range map[string]*lmils.Options{"Tol": {Tol: -1}, "MaxIter": {MaxIter: -1}, "Threads": {Threads: -1}, "MaxMemory": {MaxMemory: -1}} {
		_, err := lmils.Solve(ctx, with(structure{}), opts)
		wantError(t, err, procrustes.ErrOption, text)
	}
}
