package engine

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/reduction"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// Rounding X by ε turns its weak row through an angle of κε. Here that brings all
// the more of the residual within reach, and the forward error must cover it.
func TestForwardErrorCoversATurnOfTheWeakestRow(t *testing.T) {
	const weak = 1e-14
	p := &Problem{Problem: &reduction.Problem{Data: reduction.Data{N: 2}, R: 2, NormX: 1, NormB2: 1, Sigma: []float64{1, weak}}}
	p.BackwardError = p.backwardError(0)
	// X = [1 0 0; 0 weak ε] and B = [0 0 0; 0 0 1] have the optimum cos² of that angle.
	if fall := 1 - math.Pow(math.Cos(math.Atan2(tu.Eps, weak)), 2); p.forwardError(1) < fall || p.forwardError(1) > 10*fall {
		t.Errorf("the forward error is %g, and the optimum can fall by %g", p.forwardError(1), fall)
	}
}

// The Lagrangian is flat only at the solution. At an A that was moved from there it
// lies above the optimum, and is no bound.
func TestAMovedCandidateIsNotBracketed(t *testing.T) {
	data, _ := reduction.Scale(&reduction.Input{X: tu.Eye(2), B: tu.Eye(2), Count: 2})
	var w Workspace
	reduced, err := new(reduction.Reducer).Reduce(t.Context(), &data, &w.Mul, &w.Scratch)
	if err != nil {
		t.Fatal(err)
	}
	p := &Problem{Problem: reduced, Options: procrustes.Options{Tol: 1e-10}}
	for _, raised := range []bool{false, true} {
		c := Candidate{A: mat.New(2, 2), Attained: true, Altered: !raised, solution: new(Solution).takeFactor(p, tu.Eye(2))}
		var meter Meter
		c.Measurement = meter.Measure(p, c.A, 0, &w)
		c.Raised = raised
		if v := prove(t.Context(), p, &c, 0, &meter, &w); v.optimal || v.bound > 0 {
			t.Errorf("A = 0 has the verdict %+v, though the identity fits exactly", v)
		}
	}
}
