package lmils

import (
	"context"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/mat"
)

// checkBounds finds the contradictions that need no computation.
func (t *task) checkBounds() error {
	n := float64(t.n)
	// proof returns floor·I and ceiling·I as the multipliers of those inequalities.
	proof := func(cause string, floor, ceiling float64) *InfeasibleError {
		e := &InfeasibleError{Cause: cause}
		for j, q := range t.inequalities(nil) {
			e.Proof = append(e.Proof, mat.New(t.order, t.order))
			if j == 0 {
				dense.AddIdentity(e.Proof[j], floor)
			} else if q.share == 0 {
				dense.AddIdentity(e.Proof[j], ceiling)
			}
		}
		return e
	}
	eigenvalues := func(bound string, v float64) string {
		return "Trace is " + fault.Number(t.trace) + ", but the " + fault.Number(n) + " eigenvalues add up to at " + bound + " = " + fault.Number(n*v)
	}
	switch {
	case t.ceiling > 0 && t.floor > t.ceiling:
		return proof("MinEig is "+fault.Number(t.floor)+", but MaxEig is only "+fault.Number(t.ceiling), 1, 1)
	case t.trace < 0:
		return proof("Trace is "+fault.Number(t.trace)+", but no eigenvalue may be negative", 1, 0)
	case t.trace != 0 && t.trace/n < t.floor*(1-rounding):
		return proof(eigenvalues("least n·MinEig", t.floor), 1, 0)
	case t.ceiling > 0 && t.trace/n > t.ceiling*(1+rounding):
		return proof(eigenvalues("most n·MaxEig", t.ceiling), 0, 1)
	case t.floor > 0 && t.nullVectors.largest() > 0:
		e := proof("NullVectors gives A an eigenvalue of 0, but MinEig is "+fault.Number(t.floor), 0, 0)
		var vectors mat.Dense
		t.nullVectors.columns(&vectors, -exponent(t.nullVectors.largest()))
		new(mat.Multiplier).Gram(e.Proof[0], 1, &vectors, mat.Plain, 0)
		return e
	}
	return nil
}

const (
	// involved is the part of a proof's largest diagonal entry from which a row
	// counts as having a part in it.
	involved = 1e-4
	// mostNamed is the most rows that a message names.
	mostNamed = 6
)

// proof returns the multipliers that the solver found, and for each block the
// rows of its real form that have a part in them.
func proof(m *lmi.Model, s *lmi.Solver) (e *InfeasibleError, rows [][]int) {
	e, rows = new(InfeasibleError), make([][]int, len(m.Blocks))
	most := 0.0
	for j := range m.Blocks {
		e.Proof = append(e.Proof, new(mat.Dense))
		s.Dual(e.Proof[j], m, j)
		for i, _ := e.Proof[j].Dims(); i > 0; i-- {
			most = max(most, s.Share(j, i-1))
		}
	}
	for j, z := range e.Proof {
		n, _ := z.Dims()
		for i := range n {
			if s.Share(j, i) >= involved*most {
				rows[j] = append(rows[j], i)
			}
		}
	}
	return e, rows
}

// infeasible describes the proof that the solver found.
func (t *task) infeasible(m *lmi.Model, s *lmi.Solver) error {
	e, rows := proof(m, s)
	names, inProof := t.equalityNames(), make([]bool, t.n)
	for j, q := range t.inequalities(nil) {
		if len(rows[j]) > 0 {
			names = append(names, q.name)
		}
		for _, i := range rows[j] {
			inProof[i%t.n] = true
		}
	}
	e.Cause = "no matrix has " + list(names) + " together"
	var places []string
	for i, in := range inProof {
		if in {
			places = append(places, fault.Place("A", i, i))
		}
	}
	if len(places) < t.n && len(places) <= mostNamed {
		e.Cause += ": the conflict is in the rows and columns through " + list(places)
	}
	return e
}

// confirm returns err, unless that is a proof of infeasibility which the structure
// alone refutes. The solver scales by the data, and data of a wildly different
// size can make a feasible point seem out of reach. So it looks for the feasible
// matrix of least norm, in the memory of the solve that failed.
func (f *fitter) confirm(ctx context.Context, err error) error {
	if _, infeasible := err.(*InfeasibleError); !infeasible {
		return err
	}
	t := &f.task
	t.x, t.b, t.target, t.directions, t.prior = operand{}, operand{}, operand{}, operand{}, operand{}
	t.design, t.entryWeights, t.y, t.weights, t.noise = nil, nil, nil, nil, nil
	t.measurements, t.offset, t.ridge = 0, false, 1
	f.options = Options{Tol: 1, Threads: f.options.Threads} // any feasible point will do
	if f.load(ctx, 0) == nil && f.layOut(nil) == nil {
		if found, _ := f.solveByIteration(); found {
			return errScales
		}
	}
	return err
}
