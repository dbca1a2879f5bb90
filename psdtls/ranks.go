package psdtls

import (
	"slices"

	"github.com/procrustes/procrustes"
)

// solveRank returns the best answer of that rank. below is the answer of the rank
// before, and best the best of all lower ranks; or both are nil.
func (s *solver) solveRank(rank int, below, best *answer) (a *answer, err error) {
	before := s.run.Loop.Iterations
	if s.fitter != nil {
		a, err = s.leastMisfit(rank, below, best)
	} else {
		a, err = s.leastError(rank, below)
	}
	if err != nil {
		return nil, err
	}
	if a != s.full {
		a.fit.Status, _ = s.run.Loop.Outcome(a.fit.Status)
	}
	a.fit.Iterations = s.run.Loop.Iterations - before
	return a, nil
}

// sweep solves each rank from 1 up, until the measure is at most enough, or no
// higher rank can be better. It returns the best answer, and the table.
func (s *solver) sweep(enough float64) (best *answer, table []Fit, err error) {
	var last *answer
	for rank := 1; rank <= s.rankT; rank++ {
		found, err := s.solveRank(rank, last, best)
		if err != nil {
			return nil, nil, err
		}
		if found.fit.Rank < rank && last != nil && (found.fit.Status == procrustes.Stopped || !found.misfit.Below(last.misfit.Level)) {
			break // a higher rank fits no better
		}
		// An answer of a lower rank than was allowed outdoes the rows from there on.
		table = append(slices.DeleteFunc(table, func(row Fit) bool { return row.Rank >= found.fit.Rank }), found.fit)
		if last = found; best == nil || best.fit.Rank >= found.fit.Rank || s.prefers(found, best) {
			best = found
		}
		if found.fit.by(s.opts.By) <= enough {
			best = found
			break
		}
		if s.run.Loop.Cancelled() || s.settled(best, found) || s.absorbsNoise(best, table) {
			break
		}
	}
	// A sweep that was cut short while it still gained has the closed form at hand.
	if s.run.Ended() && last.fit.Rank < s.rankT && s.full != nil && s.fallsBack(best, last, enough) {
		s.qualify(s.full)
		best, table = s.full, append(table, s.full.fit)
	}
	best.fit.Status = s.overall(best, table)
	return best, table, nil
}

// prefers reports whether a is better than b, whose rank is lower. The measures
// are compared in the scaled problem, where they cannot overflow.
func (s *solver) prefers(a, b *answer) bool {
	switch {
	case s.fitter == nil:
		return a.Below(b.Level)
	case s.task == chooseRank:
		return a.fit.Score < b.fit.Score && a.fit.Residual <= residualRise*b.fit.Residual
	}
	return a.misfit.Value < b.misfit.Value
}

// settled reports whether no rank above that of last can be preferred to best. A
// score may rise for many ranks before it falls, so a turn shows nothing. But no
// rank has a misfit below the floor, and the price rises with each.
func (s *solver) settled(best, last *answer) bool {
	if s.fitter == nil {
		return false
	}
	return last.misfit.Status == procrustes.Optimal || last.misfit.Exact(s.opts.Tol) ||
		s.task == chooseRank && s.score(s.floor, last.fit.Rank+1) >= best.fit.Score
}

// absorbsNoise reports whether a choice has gone on for so many ranks whose residual
// is too far above that of best that the higher ones will be no different.
func (s *solver) absorbsNoise(best *answer, table []Fit) bool {
	const patience = 3 // a rank below the true one can fit as badly, but seldom twice
	return s.task == chooseRank && s.fitter != nil && len(table) > patience &&
		!slices.ContainsFunc(table[len(table)-patience:], func(row Fit) bool { return row.Residual <= residualRise*best.fit.Residual })
}

// fallsBack reports whether a sweep that was cut short at last should end with
// the answer of full rank, and not with best.
func (s *solver) fallsBack(best, last *answer, enough float64) bool {
	switch {
	case s.fitter == nil:
		return best.fit.Objective > enough && s.full.Below(best.Level)
	case s.task == chooseRank:
		return last.fit.Rank <= best.fit.Rank+1
	}
	return best.fit.by(s.opts.By) > max(enough, s.full.fit.by(s.opts.By))
}

// overall returns the status of choosing best among the rows of table. The choice
// is complete, or proven, only if every row is. An exact fit has the least score by
// itself, since it needs the rank of T.
func (s *solver) overall(best *answer, table []Fit) procrustes.Status {
	status, exact := best.fit.Status, s.task == chooseRank && best.misfit != nil && best.misfit.Exact(s.opts.Tol)
	for _, row := range table {
		if row.Status == procrustes.IterationLimit {
			status = row.Status
		} else if status == procrustes.Optimal && row.Status != procrustes.Optimal && !exact {
			status = procrustes.Stationary
		}
	}
	return status
}
