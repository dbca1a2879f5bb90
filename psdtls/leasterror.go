package psdtls

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// worseFit is the factor in distance at which an end of lower E loses to another.
// With much noise, E can be least where a large eigenvalue of X is swapped for a
// null direction. That fits the data far worse, which noise alone does not explain.
const worseFit = 2

// leastError returns the answer of that rank and least E, from the cold starts and
// from below, the answer of the rank before, unless that is nil.
func (s *solver) leastError(rank int, below *answer) (*answer, error) {
	if rank == s.order {
		s.qualify(s.full)
		return s.full, nil
	}
	starts := s.coldStarts(rank)
	if below != nil {
		warm, err := s.warmStart(below)
		if err == nil {
			starts = append(starts, warm)
		} else if err = s.run.Failure(err); err != nil {
			return nil, err
		}
	}
	var best, closest *answer
	for _, start := range starts {
		found, err := s.descend(start, best)
		if err != nil {
			return nil, err
		}
		if !lowrank.Halted(found.fit.Status) && (closest == nil || found.balanced < closest.balanced) {
			closest = found
		}
		if best = better(best, found); best.fit.Status == procrustes.Optimal || s.run.Ended() {
			break
		}
	}
	if rank == 1 && best.fit.Status != procrustes.Optimal && !s.run.Ended() {
		var err error
		if best, err = s.searchRankOne(best); s.run.Failure(err) != nil {
			return nil, err
		}
		s.qualify(best)
	}
	if s.opts.By != ByError && closest != nil && closest.balanced < best.balanced/square(worseFit) {
		closest.bound, best = best.bound, closest
	}
	return best, nil
}

// descend runs Newton's method from the span of start: the paper's algorithm 1,
// over subspaces. known is the end of an earlier descent, or nil. One that is bound
// for it ends early, and returns it.
func (s *solver) descend(start *mat.Dense, known *answer) (*answer, error) {
	at := &s.newton.At
	dense.Assign(&at.y, start)
	if err := s.place(at); err != nil {
		if err = s.run.Failure(err); err != nil {
			return nil, err
		}
		a := s.withBestScales(start)
		a.gradient, a.fit.Status = s.relativeGradient(a), procrustes.Stopped
		return a, nil
	}
	joins := func() bool {
		return known != nil && !lowrank.Halted(known.fit.Status) && at.Value >= known.Value && s.Joins(&at.y, known.y)
	}
	ending, err := s.newton.Descend(&s.run, s, joins)
	if err != nil {
		return nil, err
	}
	if joins() {
		return known, nil
	}
	// The point reached is the result, even if the context has ended.
	defer func(ctx context.Context) { s.Context = ctx }(s.Context)
	s.Context = nil
	a, err := s.spectral(at)
	if err != nil {
		return nil, err
	}
	if a.fit.Status = ending; !lowrank.Halted(ending) {
		a.fit.Status = s.judge(a)
	}
	return a, nil
}

// qualify withdraws a proof that holds only within the row space of a deficient
// T. Outside it E comes lower, as a scale goes to zero.
func (s *solver) qualify(a *answer) {
	if s.basis != nil && !lowrank.Halted(a.fit.Status) {
		a.bound, a.fit.Status = 0, s.judge(a)
	}
}

// better returns the answer of lower E. In a tie it prefers one that converged,
// and then the first, which may be nil.
func better(best, found *answer) *answer {
	if best == nil || found.Below(best.Level) || lowrank.Halted(best.fit.Status) && !best.Below(found.Level) {
		return found
	}
	return best
}

// warmStart extends the eigenvectors of below by the direction of least own
// error in a basis of their complement.
func (s *solver) warmStart(below *answer) (*mat.Dense, error) {
	var rest mat.Dense
	if err := s.alignedComplement(&rest, below.y); err != nil {
		return nil, err
	}
	others := s.withBestScales(&rest)
	return lowrank.Beside(below.y, lowrank.Columns(others.y, lowrank.Ascending(others.own)[:1])), nil
}
