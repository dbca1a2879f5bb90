package splitting

import (
	"testing"

	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// splitterOf returns a Splitter for the weights w and the target c.
func splitterOf(w, c *mat.Dense) *Splitter {
	n, _ := w.Dims()
	p, s := new(Problem), new(Splitter)
	p.Reset(n)
	for i := range n {
		weights, target := p.Row(i)
		copy(weights, w.Row(i))
		copy(target, c.Row(i))
	}
	s.Reset(p, new(mat.Multiplier), new(space.Scratch))
	return s
}

// byGap is the plainest Judge. It stops at a relative gap.
type byGap struct {
	tol  float64
	seen []Certificate
	last Certificate
	why  Reason
}

func (j *byGap) Assess(s *Splitter) Assessment {
	cert := s.Certify(nil, 1)
	j.seen = append(j.seen, cert)
	return Assessment{Certificate: cert, Merit: cert.Objective, Gap: cert.Gap, Target: j.tol * cert.Objective, Floor: cert.GapError}
}

func (j *byGap) Conclude(_ *Splitter, cert Certificate, why Reason) (Decision, error) {
	j.last, j.why = cert, why
	return Done, nil
}

// solve iterates from the start that s has taken.
func solve(t *testing.T, s *Splitter, tol float64, maxIter int) *byGap {
	t.Helper()
	var l loop.Loop
	l.Begin(t.Context(), maxIter, nil)
	j := &byGap{tol: tol}
	if err := s.Run(&l, j); err != nil {
		t.Fatal(err)
	}
	return j
}
