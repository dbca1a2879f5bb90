package psdtls

import (
	"cmp"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/lowrank"
)

// Options adjusts a solve. A nil *Options, or a zero field, means the default.
type Options struct {
	// Rank is the rank of X, from 1 to n, or with [ByDistance] or [ByResidual] its
	// highest rank. Zero chooses it. [MinRank] needs it to be zero.
	Rank int
	// By is the measure to minimise, which also chooses the rank, and which
	// [MinRank] bounds. The default is [ByDistance], unless Rank is given. Then
	// the start that ends with the least E wins, unless another has under half its
	// distance; [ByError] drops that exception.
	By Measure
	// Method solves the Newton equation. The default is [CG].
	Method Method
	// Tol bounds the relative gradient of a stationary answer, and the gap
	// between E and its lower bound of an optimal one, relative to
	// max(E, 2⁻⁵²‖D‖‖T‖), and likewise for the other measures. The default is
	// 1e-10.
	Tol float64
	// MaxIter bounds the Newton steps, over all starts and ranks together. By
	// default each start may take 1000.
	MaxIter int
	// Threads bounds the threads that a solve uses. Zero means GOMAXPROCS.
	Threads int
	// Progress, if not nil, is called on the caller's goroutine for the first
	// point and after each Newton step, with E or the square of the measure
	// minimised as the objective. Steps are counted across starts and ranks.
	// Cancel the context to stop.
	Progress func(procrustes.Progress)
	// History records the same values in the result.
	History bool
}

// Measure names a way to say how well an answer fits. Its values are the
// words that the command takes.
type Measure string

const (
	// ByDistance is the least ‖[ΔD ΔT]‖ for which (D+ΔD)X = T+ΔT.
	ByDistance Measure = "distance"
	// ByResidual is ‖DX−T‖.
	ByResidual Measure = "residual"
	// ByError is E, the paper's rule. It is flawed: the least E never falls as
	// the rank grows, so the rule gives rank 1.
	ByError Measure = "error"
)

// Method names a way to solve the Newton equation, which has r(n−r) unknowns.
// Its values are the words that the command takes.
type Method string

const (
	// CG is the conjugate gradient method on the operator, the paper's CG-O.
	CG Method = "cg"
	// GMRES minimises the residual over the same Krylov space, the paper's
	// GMRES-O.
	GMRES Method = "gmres"
	// Explicit forms the matrix of the equation and runs conjugate gradients on
	// it, the paper's CG-L. It needs r(n−r) ≤ [MaxExplicit] at each rank tried.
	// The distance and the residual have rn unknowns, and above that limit take CG.
	Explicit Method = "explicit"
)

// MaxExplicit is the most unknowns that [Explicit] accepts. Its matrix then
// takes 50 MB, and every rank is within reach for n ≤ 100.
const MaxExplicit = 2500

// resolve checks the options for an n×n unknown, and fills in the defaults other
// than MaxIter. By stays empty for the guarded search at a given rank.
func resolve(given *Options, n int) (Options, error) {
	var o Options
	if given != nil {
		o = *given
	}
	var check loop.Options
	if o.Method = cmp.Or(o.Method, CG); o.Rank == 0 {
		o.By = cmp.Or(o.By, ByDistance)
	}
	o.Tol = check.Fraction("Tol", o.Tol, lowrank.DefaultTol)
	o.MaxIter = check.Count("MaxIter", o.MaxIter, 0)
	o.Threads = check.Count("Threads", o.Threads, 0)
	switch {
	case o.Rank < 0 || o.Rank > n:
		check.Fail("Rank is " + strconv.Itoa(o.Rank) + " but must be from 1 to " + strconv.Itoa(n) + ", or 0 to choose it")
	case o.By != "" && o.By != ByDistance && o.By != ByResidual && o.By != ByError:
		check.Fail("By is " + strconv.Quote(string(o.By)) + " but must be distance, residual or error")
	case o.Method != CG && o.Method != GMRES && o.Method != Explicit:
		check.Fail("Method is " + strconv.Quote(string(o.Method)) + " but must be cg, gmres or explicit")
	case o.Method == Explicit && unknowns(n, o.Rank) > MaxExplicit:
		check.Fail("the explicit system would have " + strconv.FormatFloat(unknowns(n, o.Rank), 'f', 0, 64) +
			" unknowns, above its limit of " + strconv.Itoa(MaxExplicit) + ": use cg or gmres")
	}
	return o, check.Err
}

// optimiser returns the method as the optimiser names it.
func (m Method) optimiser() lowrank.Method {
	switch m {
	case GMRES:
		return lowrank.GMRES
	case Explicit:
		return lowrank.Explicit
	}
	return lowrank.CG
}

// unknowns returns the size of the Newton equation at that rank, or its largest
// size if rank is zero.
func unknowns(n, rank int) float64 {
	if rank == 0 {
		rank = n / 2
	}
	return float64(rank) * float64(n-rank)
}
