package splitting

import (
	"math"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// scripted is a Judge that plays back its figures and decisions.
type scripted struct {
	assess    func(step int) Assessment
	decisions []Decision

	iterates  []*mat.Dense
	reasons   []Reason
	concluded mat.Dense
}

func (j *scripted) Assess(s *Splitter) Assessment {
	y := new(mat.Dense)
	s.Primal(y)
	j.iterates = append(j.iterates, y)
	return j.assess(len(j.iterates) - 1)
}

func (j *scripted) Conclude(s *Splitter, _ Certificate, why Reason) (Decision, error) {
	s.Primal(&j.concluded)
	j.reasons = append(j.reasons, why)
	return j.decisions[len(j.reasons)-1], nil
}

// unevenRows returns a problem whose weights spread over 1e12, by rows.
func unevenRows(seed int) *Splitter {
	const n = 12
	d := problems.Geometric(n, 1e3)
	s := splitterOf(problems.Fill(n, n, func(i, j int) float64 { return square(d[i] * d[j]) }), tu.Sym(problems.Gaussian(problems.Rand(seed), n, n)))
	s.Start()
	return s
}

func TestRunConcludesFromTheRightIterate(t *testing.T) {
	falling := func(step int) float64 { return math.Pow(3, -float64(step)) }
	for name, c := range map[string]struct {
		assess    func(step int) Assessment
		decisions []Decision
		reasons   []Reason
		steps     int
		concluded int
	}{
		"a closed gap, whatever the merit": {
			func(k int) Assessment { return Assessment{Merit: float64(k), Gap: falling(k), Target: falling(3)} },
			[]Decision{Done}, []Reason{Closed}, 3, 3},
		"a judge that wants more": {
			func(k int) Assessment { return Assessment{Gap: falling(k), Target: falling(3)} },
			[]Decision{Continue, Continue, Done}, []Reason{Closed, Closed, Closed}, 5, 5},
		"the limit, after the scaling has changed": {
			func(k int) Assessment { return Assessment{Merit: math.Abs(float64(k - 1)), Gap: falling(k)} },
			[]Decision{Continue}, []Reason{Ended}, 9, 1},
		"a stall": {
			func(k int) Assessment { return Assessment{Merit: math.Abs(float64(k - 1)), Gap: 1, Floor: 1} },
			[]Decision{Continue}, []Reason{Stalled}, 2, 1},
		"a restart forgets the stall and the merit": {
			func(k int) Assessment { return Assessment{Merit: float64(k), Gap: 1, Floor: 1} },
			[]Decision{Restart, Done}, []Reason{Stalled, Stalled}, 5, 3},
	} {
		j := &scripted{assess: c.assess, decisions: c.decisions}
		var l loop.Loop
		l.Begin(t.Context(), 9, nil)
		if err := unevenRows(1).Run(&l, j); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(j.reasons, c.reasons) || l.Iterations != c.steps {
			t.Errorf("%s: reasons %v after %d steps", name, j.reasons, l.Iterations)
		} else if want := j.iterates[c.concluded]; tu.Dist(&j.concluded, want) > 1e-11*tu.Norm(want) {
			t.Errorf("%s: did not conclude from iterate %d", name, c.concluded)
		}
	}
}

func TestScalingEvensOutTheRows(t *testing.T) {
	var steps int
	for seed := range 10 {
		s := unevenRows(seed)
		w, c := slices.Clone(s.problem.w), slices.Clone(s.problem.c)
		steps += len(solve(t, s, 1e-10, 1000).seen)
		if !slices.Equal(w, s.problem.w) || !slices.Equal(c, s.problem.c) {
			t.Fatal("the problem changed")
		}
	}
	if steps > 1300 { // about 660, and 2800 in a fixed scaling
		t.Errorf("%d steps for ten problems", steps)
	}
}
