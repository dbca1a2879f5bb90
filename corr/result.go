package corr

import (
	"errors"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/mat"
)

// ErrUndecided reports that the search for any matrix with the fixed entries
// ended with neither one nor a proof that none exists. Either the context ended
// it, and the error matches the context's too, or the entries lie on the very
// edge of what is possible, or [Options] bounds the rank too tightly for them.
var ErrUndecided = errors.New("could not decide whether the fixed entries can be met")

// Result is the answer to a nearest correlation matrix problem.
type Result struct {
	// A is the best correlation matrix found, n×n.
	A *mat.Dense
	// Loadings is nil unless [Options] gave a rank. It is an n×k matrix L with k at
	// most that rank, and A = LLᵀ to rounding. Its rows have length 1. Its columns
	// are the principal axes of A, longest first, each with a positive sum.
	Loadings *mat.Dense
	// Status says what was proven.
	Status procrustes.Status
	// Method is the last method that ran: ADMM, InteriorPoint, or Newton under a
	// bound on the rank.
	Method procrustes.Method
	// Objective is Σ Wᵢⱼ(Aᵢⱼ−Cᵢⱼ)², which without weights is Distance². It is
	// +Inf if that exceeds the range of float64.
	Objective float64
	// LowerBound is a value that no feasible matrix goes below, up to rounding.
	LowerBound float64
	// Distance is ‖A−C‖, without the weights.
	Distance float64
	// Iterations counts the steps. Each takes one eigendecomposition, except those
	// of the interior-point method, and Newton's steps under a bound on the rank.
	Iterations int
	// Moved lists the ten entries that moved most, or as many as moved, largest
	// move first. A symmetric pair appears once. It is empty if A equals C.
	Moved []Move
	// Covariance says that C looks like a covariance matrix: its diagonal is
	// positive but not 1, and its entries are correlations once divided by
	// √(CᵢᵢCⱼⱼ). That division is probably what the caller wants first.
	Covariance bool
	// Asymmetry is the largest |Cᵢⱼ−Cⱼᵢ|. The answer is nearest to C as given,
	// and so to its symmetric part.
	Asymmetry float64
	// History has the starting point and each iteration, if [Options] asked.
	History []procrustes.Progress
}

// Move describes an entry that changed.
type Move struct {
	// Row and Col place the entry, counting from zero, with Row ≤ Col.
	Row, Col int
	// From is the entry of C, or its mirror image if that is further from To.
	// To is the entry of A.
	From, To float64
}

func (m Move) size() float64 { return math.Abs(m.To - m.From) }

const maxMoves = 10

// compare fills in what follows from A and the input c alone.
func (r *Result) compare(c *mat.Dense) {
	n, _ := c.Dims()
	change := mat.New(1, n)
	for i := range n {
		for j, to := range r.A.Row(i) {
			change.Row(0)[j] = to - c.At(i, j)
			if j < i {
				continue
			}
			move, mirrored := Move{i, j, c.At(i, j), to}, Move{i, j, c.At(j, i), to}
			r.Asymmetry = max(r.Asymmetry, math.Abs(move.From-mirrored.From))
			if mirrored.size() > move.size() {
				move = mirrored
			}
			r.record(move)
		}
		r.Distance = math.Hypot(r.Distance, change.Norm())
	}
}

// record puts move in its place in r.Moved, if it is among the largest.
func (r *Result) record(move Move) {
	place := len(r.Moved)
	for place > 0 && move.size() > r.Moved[place-1].size() {
		place--
	}
	if place < maxMoves && move.size() > 0 {
		r.Moved = slices.Insert(r.Moved[:min(len(r.Moved), maxMoves-1)], place, move)
	}
}

// looksLikeCovariance allows for a diagonal rounded to two decimals, and for a
// covariance matrix that is itself somewhat invalid.
func looksLikeCovariance(c *mat.Dense) bool {
	const rounded, invalid = 0.011, 1.5
	n, _ := c.Dims()
	roots, unit := make([]float64, n), true
	for i := range n {
		v := c.At(i, i)
		if v <= 0 {
			return false
		}
		roots[i], unit = math.Sqrt(v), unit && math.Abs(v-1) <= rounded
	}
	for i := 0; i < n && !unit; i++ {
		for j, v := range c.Row(i) {
			if math.Abs(v) > invalid*roots[i]*roots[j] {
				return false
			}
		}
	}
	return !unit
}
