package lmils_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

var (
	stress = flag.Int("stress", 600, "the number of cases in TestStress")
	seed   = flag.Int("seed", 0, "the first of them")
)

// tally counts the cases of each kind and outcome, and their steps.
type tally map[string]*struct{ cases, steps, most int }

func (c tally) add(outcome string, steps int) {
	if c[outcome] == nil {
		c[outcome] = &struct{ cases, steps, most int }{}
	}
	c[outcome].cases++
	c[outcome].steps += steps
	c[outcome].most = max(c[outcome].most, steps)
}

func (c tally) log(t *testing.T) {
	for _, outcome := range slices.Sorted(maps.Keys(c)) {
		c := c[outcome]
		t.Logf("%6d %-42s steps: mean %4.1f, most %d", c.cases, outcome, float64(c.steps)/float64(c.cases), c.most)
	}
}

// The planted matrix is feasible, so no bound may exceed its objective, and no
// optimal answer may lie above it.
func TestStress(t *testing.T) {
	count, counts := *stress, tally{}
	if testing.Short() {
		count = 60
	}
	for i := *seed; i < *seed+count; i++ {
		if rng := problems.Rand(i); i%4 == 3 {
			stressCase(t, i, newPlant[*mat.Complex](rng), counts)
		} else {
			stressCase(t, i, newPlant[*mat.Dense](rng), counts)
		}
	}
	counts.log(t)
}

func stressCase[M lmils.Matrix](t *testing.T, number int, g *plant[M], counts tally) {
	empty := g.chance(0.08)
	if empty {
		g.emptyStructure()
	} else {
		g.structure()
	}
	g.data()
	g.disguise()
	steps := 0
	r, err := lmils.Solve(ctx, &g.p, &lmils.Options{Threads: 1, Dual: true, Progress: func(p procrustes.Progress) { steps = p.Iteration }})
	outcome, fault := "", ""
	var (
		infeasible   *lmils.InfeasibleError
		undetermined *lmils.UndeterminedError
	)
	switch {
	case errors.As(err, &undetermined):
		if outcome = "undetermined"; g.p.Ridge > 0 && g.p.Basis == nil {
			fault = "there is a ridge"
		}
	case errors.As(err, &infeasible) && empty:
		outcome, fault = "proven", flaw(infeasible, inequalities(&g.p.Structure, g.a))
	case errors.Is(err, procrustes.ErrStopped) && r == nil:
		if outcome = "stopped without a point"; g.roomy && !empty && g.p.Basis == nil {
			fault = "there is an interior"
		}
	case r == nil || empty:
		outcome, fault = "WRONG", fmt.Sprint("the error is ", err)
	default:
		outcome, fault = string(r.Status), g.judge(r)
		// With room, plain data and a residual well above rounding, there is no excuse.
		if easy := g.roomy && g.noise >= 1e-2 && g.kappa < 1e3 && r.Undetermined == 0 && r.RelativeError > 1e-3; easy && r.Status != procrustes.Optimal && fault == "" {
			fault = fmt.Sprintf("an easy case ends with the gap %.1e", 1-r.LowerBound/r.Objective)
		}
	}
	kind := []string{"perhaps no interior", "interior", "empty"}[max(btoi(g.roomy), 2*btoi(empty))]
	if counts.add(kind+": "+outcome, steps); fault != "" {
		t.Errorf("case %d (%s): %s: %s", number, g.about, outcome, fault)
	} else if steps > 35 && !empty || strings.HasPrefix(outcome, "stopped") {
		t.Logf("case %d (%s): %s after %d steps", number, g.about, outcome, steps)
	}
}

// judge returns what is wrong with an answer, or "".
func (g *plant[M]) judge(r *lmils.Result[M]) string {
	if fault := breach(&g.p, r); fault != "" && r.Attained {
		return fault
	}
	planted, terms := naiveObjective(&g.p, g.a, g.theta, g.offset)
	zero, _ := naiveObjective(&g.p, g.a.times(0), make([]float64, len(g.theta)), 0)
	// The planted matrix is itself feasible only to rounding, or to the accuracy of
	// its computed null vectors.
	defect := 4 * float.Epsilon
	if g.p.NullVectors != nil {
		defect = 1e-13
	}
	ceiling := math.Pow(math.Sqrt(planted)+defect*terms, 2)
	for i, row := range gridOf(r.Dual) {
		if g.p.Toeplitz { // it was made singular by a computed eigenvalue
			ceiling += 2 * defect * real(row[i]) * g.a.norm()
		}
	}
	switch {
	case r.LowerBound > ceiling:
		return fmt.Sprintf("the bound %v is above the planted %v", r.LowerBound, planted)
	case r.Status == procrustes.Optimal && r.Attained && r.Objective > ceiling+1e-10*max(r.Objective, float.Epsilon*zero):
		return fmt.Sprintf("the objective %v is above the planted %v", r.Objective, planted)
	}
	return ""
}

// flaw returns what is wrong with a proof, or "". The blocks are those at a point
// that meets the equalities.
func flaw(e *lmils.InfeasibleError, blocks []grid) string {
	if !errors.Is(e, procrustes.ErrInfeasible) || e.Cause == "" || len(e.Proof) != len(blocks) {
		return fmt.Sprintf("%d matrices prove: %v", len(e.Proof), e)
	}
	sum := 0.0
	for j, z := range e.Proof {
		f := matrixOf[*mat.Dense](blocks[j])
		if n, _ := z.Dims(); n > len(blocks[j]) {
			f = blocks[j].form()
		}
		if sum += testutil.Inner(z, f); testutil.Norm(z) > 0 && !testutil.PSD(z) {
			return "a matrix of the proof is not PSD"
		}
	}
	if !(sum <= 0) {
		return fmt.Sprintf("the proof's sum is %v", sum)
	}
	return ""
}

// Fields whose scales have nothing to do with each other may give an error, but
// not a false proof, and an answer keeps its promises.
func TestStressWithClashingScales(t *testing.T) {
	counts := tally{}
	for i := *seed; i < *seed+*stress/(4+36*btoi(testing.Short())); i++ {
		g := newPlant[*mat.Dense](problems.Rand(i))
		g.structure()
		g.data()
		p, decades := &g.p, []float64{8, 30, 100, 280}[i%4]
		feasible := g.chance(0.6) // the structure is left alone
		for k, m := range []**mat.Dense{&p.X, &p.B, &p.Target, &p.Directions, &p.Design, &p.Prior, &p.NullVectors, &p.EntryWeights, &p.Known} {
			if factor := g.spread(decades); *m != nil && g.chance(0.4) && !(feasible && m == &p.Known) {
				*m = testutil.Scale(factor, *m)
				for row, _ := (*m).Dims(); k < 5 && i%3 == 0 && row > 0; row-- {
					copy((*m).Row(row-1), testutil.Scale(g.spread(9), testutil.Rows((*m).Row(row-1))).Row(0))
				}
				g.note("matrix %d×%.0e", k, factor)
			}
		}
		for k, v := range []*float64{&p.Ridge, &p.Trace, &p.MinEig, &p.MaxEig} {
			if factor := g.spread(decades); *v != 0 && g.chance(0.4) && !(feasible && v != &p.Ridge) {
				*v *= factor
				g.note("number %d×%.0e", k, factor)
			}
		}
		r, err := lmils.Solve(ctx, p, &lmils.Options{Threads: 1})
		if feasible && errors.Is(err, procrustes.ErrInfeasible) {
			t.Errorf("case %d (%s): %v", i, g.about, err)
		}
		if r == nil {
			counts.add("an error", 0)
			continue
		}
		counts.add(string(r.Status), r.Iterations)
		if math.IsNaN(r.Objective+r.LowerBound+r.RelativeError+r.Offset) || r.LowerBound > r.Objective {
			t.Errorf("case %d (%s): %+v", i, g.about, r.Report)
		} else if fault := misshapen(p, r); fault != "" && r.Attained {
			t.Errorf("case %d (%s): %s: %s", i, g.about, r.Status, fault)
		}
	}
	counts.log(t)
}
