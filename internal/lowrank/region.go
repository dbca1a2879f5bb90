package lowrank

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/mat"
)

// maxProducts bounds the steps of one solve of the Newton equation.
const maxProducts = 500

// Operator sets dst to the product of a symmetric matrix and v.
type Operator func(dst, v []float64)

// region is the Newton equation Hx = −g, to be solved within ‖x‖ ≤ radius. Each
// method starts from zero and lowers 2gᵀx + xᵀHx at every step. It ends on the
// boundary if it meets that, or a direction of negative curvature.
type region struct {
	g         []float64
	radius    float64
	target    float64   // for the norm of the residual
	x, r      []float64 // the iterate, and its residual −g − Hx
	boundary  bool
	vectors   mat.Dense
	matrix    mat.Dense // of the explicit method
	cancelled func() bool
}

// start sets x = 0, and returns count vectors of workspace in rows.
func (t *region) start(count int) mat.Dense {
	t.vectors.Reset(2+count, len(t.g))
	t.x, t.r, t.boundary = t.vectors.Row(0), t.vectors.Row(1), false
	asm.Axpy(-1, t.g, t.r)
	return t.vectors.View(2, 0, count, len(t.g))
}

// advance moves x by length·p, or to the boundary if that is nearer. hp is Hp.
func (t *region) advance(length float64, p, hp []float64) {
	xp, pp := asm.Dot(t.x, p), asm.Dot(p, p)
	room := max(square(t.radius)-asm.Dot(t.x, t.x), 0)
	if reach := (math.Sqrt(xp*xp+pp*room) - xp) / pp; reach <= length {
		length, t.boundary = reach, true
	}
	asm.Axpy(length, p, t.x)
	asm.Axpy(-length, hp, t.r)
}

// open reports whether a method should take its step number k.
func (t *region) open(k int) bool {
	return k < maxProducts && !t.boundary && norm(t.r) > t.target && !t.cancelled()
}

// decrease returns −(2gᵀx + xᵀHx), the fall that the model predicts.
func (t *region) decrease() float64 { return asm.Dot(t.x, t.r) - asm.Dot(t.x, t.g) }

func norm(v []float64) float64 { return math.Sqrt(asm.Dot(v, v)) }
