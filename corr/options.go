package corr

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// Options adjusts a solve. A nil *Options, or a zero field, means the default.
type Options struct {
	// Weights is W, n×n, finite and not negative. Each entry multiplies a
	// squared error, and a zero leaves its entry free. Nil means all ones.
	Weights *mat.Dense
	// Fixed is an n×n mask, in which 1 marks an entry of C that must not move
	// and 0 any other. A mark in either triangle fixes the pair.
	Fixed *mat.Dense
	// MinEig is a floor on the eigenvalues of A, at most 1. If it is positive,
	// a Cholesky factorisation of A succeeds: to that end a floor below
	// 128n·2⁻⁵² is raised to that.
	MinEig float64
	// FreeDiagonal drops the unit diagonal, so that A is the nearest PSD matrix
	// with those weights and fixed entries. A diagonal entry must then be fixed or
	// have a positive weight, and MinEig may exceed 1.
	FreeDiagonal bool
	// Rank, if positive, is the highest rank of A, and asks for its loadings. That
	// problem is not convex: the lower bound is the one without Rank, and the status
	// is optimal only if A meets it, and otherwise stationary. A rank below n
	// cannot go with MinEig, nor any with FreeDiagonal.
	Rank int

	// Tol bounds the gap between the objective and the lower bound, relative
	// to max(objective, 2⁻⁵²·w·‖C‖²), where w is the least positive weight. The
	// default is 1e-10.
	Tol float64
	// MaxIter bounds the iterations. The default is 10000.
	MaxIter int
	// Threads is the most threads to use. The default is GOMAXPROCS.
	Threads int
	// MaxMemory bounds the bytes of a solve that calls on the interior-point method,
	// as a slow one with weights or fixed entries does. Where that needs more, the
	// splitting goes on alone, and [Memory] does not count it. No problem is refused
	// on this account. The default is 512 MiB.
	MaxMemory int64
	// Progress, if not nil, is called on the caller's goroutine for the
	// starting point and after each iteration. Cancel the context to stop.
	Progress func(procrustes.Progress)
	// History records the same values in the result.
	History bool
}

const defaultMaxIter = 10000

// resolve checks the options for an n×n matrix, and fills in the defaults.
func resolve(given *Options, n int) (Options, error) {
	var o Options
	if given != nil {
		o = *given
	}
	var check loop.Options
	o.Tol = check.Fraction("Tol", o.Tol, 1e-10)
	o.MaxIter = check.Count("MaxIter", o.MaxIter, defaultMaxIter)
	check.Count("Threads", o.Threads, 0)
	if check.NonNegative("MinEig", o.MinEig, 0) > 1 && !o.FreeDiagonal {
		check.Fail("MinEig is " + fault.Number(o.MinEig) + " but must be at most 1, the mean eigenvalue of a correlation matrix")
	}
	check.NonNegative("MaxMemory", float64(o.MaxMemory), 0)
	if o.Rank != 0 && o.FreeDiagonal {
		check.Fail("Rank cannot go with FreeDiagonal: it bounds the rank of a correlation matrix")
	}
	if check.Err == nil && o.Rank != 0 {
		check.Err = lowrank.CheckRank(o.Rank, n, o.MinEig)
	}
	if check.Err != nil {
		return o, check.Err
	}
	if err := checkEntries("Weights", o.Weights, n, "must not be negative", func(v float64) bool { return v >= 0 }); err != nil {
		return o, err
	}
	return o, checkEntries("Fixed", o.Fixed, n, "must be 0 or 1", func(v float64) bool { return v == 0 || v == 1 })
}

// checkEntries returns an error unless m is nil, or n×n with entries that obey
// the rule.
func checkEntries(name string, m *mat.Dense, n int, rule string, obeys func(float64) bool) error {
	if m == nil {
		return nil
	}
	if err := fault.Sized(name, m, n, n); err != nil {
		return err
	}
	if err := fault.Matrix(name, m); err != nil {
		return err
	}
	for i := range n {
		for j, v := range m.Row(i) {
			if !obeys(v) {
				return fault.New(fault.Place(name, i, j)+" is "+fault.Number(v)+" but "+rule, procrustes.ErrOption)
			}
		}
	}
	return nil
}
