package splitting

import (
	"math"

	"github.com/procrustes/procrustes/internal/space"
)

// Problem is the weighted projection problem
//
//	minimise Σ wᵢⱼ (Yᵢⱼ − cᵢⱼ)²  over symmetric Y ⪰ 0.
//
// An infinite weight fixes its entry. w and c are stored as packed lower
// triangles. Solving a Problem does not change it.
type Problem struct {
	// Diagonal, unless it is nil, holds upper bounds on the diagonal of the
	// solution, which limit |Yᵢⱼ| to √(Diagonalᵢ·Diagonalⱼ). A weight of zero needs
	// a limit, for the lower bound to be finite. The objective leaves out what
	// the distance from c to the limit makes unavoidable.
	Diagonal []float64
	// Scale, unless it is nil, is the diagonal E for which EYE has the most even
	// weights. The iteration begins in that scaling.
	Scale []float64

	n    int
	w, c []float64
}

// Plan plans problems of order at most n.
func (p *Problem) Plan(plan *space.Plan, n int) { plan.Floats(n, n/2+1, &p.w, &p.c) }

// Reset begins a problem of order n. The caller then fills every [Problem.Row].
func (p *Problem) Reset(n int) {
	p.n, p.Diagonal, p.Scale = n, nil, nil
	space.Resize(n*(n+1)/2, &p.w, &p.c)
}

// Order returns the order of Y.
func (p *Problem) Order() int { return p.n }

// Row returns entries 0 to i of row i of the weights and the target. A weight
// is positive, zero or +Inf.
func (p *Problem) Row(i int) (w, c []float64) { return row(p.w, i), row(p.c, i) }

// IsFixed reports whether the weight w fixes its entry.
func IsFixed(w float64) bool { return w > math.MaxFloat64 }
