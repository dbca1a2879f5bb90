package splitting

import (
	"math"

	"github.com/procrustes/procrustes/internal/loop"
)

// A Judge is what a caller adds to the splitting: how far an iterate is from an
// answer to its own problem, and the way from one to the other. It reads the
// iterate from the Splitter, and does not move it.
type Judge interface {
	// Assess is called once for each iterate.
	Assess(s *Splitter) Assessment
	// Conclude makes an answer of the iterate, whose certificate is cert. It
	// may use the scratch's pool only if that ends the run.
	Conclude(s *Splitter, cert Certificate, why Reason) (Decision, error)
}

// Assessment is a Judge's view of one iterate.
type Assessment struct {
	Certificate Certificate
	// Merit orders the iterates. A run that ends early concludes from the last
	// iterate of least merit.
	Merit float64
	// Gap is to fall to Target. Rounding may keep it from going below Floor.
	Gap, Target, Floor float64
	// Goal is the factor by which the next step should reduce the gap, or 0 if
	// that is unknown. The step does not work far past it.
	Goal float64
}

// beats reports whether a's iterate is at least as good as b's. Where rounding
// could decide between their merits, their gaps do.
func (a *Assessment) beats(b *Assessment) bool {
	if math.Abs(a.Merit-b.Merit) <= min(a.Certificate.ObjectiveError, b.Certificate.ObjectiveError) {
		return a.Gap <= b.Gap
	}
	return a.Merit <= b.Merit || !(b.Merit < math.Inf(1))
}

// Reason says why a Judge is asked to conclude.
type Reason int

const (
	// Closed means that the gap has reached its target.
	Closed Reason = iota
	// Stalled means that rounding keeps the gap from closing.
	Stalled
	// Ended means that the loop allows no more steps.
	Ended
)

// Decision is a Judge's answer to a Reason.
type Decision int

const (
	// Done ends the run.
	Done Decision = iota
	// Continue asks for more steps. A run that has stalled ends all the same.
	Continue
	// Restart asks for more steps under a new measure of the gap, so that the
	// iterates so far say nothing of merit or of a stall.
	Restart
)

// Run iterates from the start that was taken, counting its steps in l, until
// the judge is done, the gap stalls or l ends. Its last act is a call of Conclude.
func (s *Splitter) Run(l *loop.Loop, judge Judge) error {
	var stall loop.Stall
	best := Assessment{Merit: math.Inf(1)}
	for {
		now, decision := judge.Assess(s), Continue
		var err error
		if now.Gap <= now.Target {
			if decision, err = judge.Conclude(s, now.Certificate, Closed); decision == Done || err != nil {
				return err
			}
		}
		if now.beats(&best) {
			best = now
			s.keep()
		}
		if decision == Continue && stall.Stalled(now.Gap, now.Floor) {
			if decision, err = s.concludeKept(judge, best.Certificate, Stalled); decision != Restart || err != nil {
				return err
			}
		}
		if decision == Restart {
			stall, best.Merit = loop.Stall{}, math.Inf(1)
		}
		if !l.Next() {
			_, err := s.concludeKept(judge, best.Certificate, Ended)
			return err
		}
		if err := s.advance(now.Goal, l); err != nil {
			return err
		}
	}
}

func (s *Splitter) concludeKept(judge Judge, cert Certificate, why Reason) (Decision, error) {
	if err := s.restore(); err != nil {
		return Done, err
	}
	return judge.Conclude(s, cert, why)
}
