package stream

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/space"
)

// displacement is the most information that a measurement may make the
// accumulator forget, as a multiple of what it brings. Without a limit, a load at
// rest, which reads as faint noise in every direction, would erase everything. At
// 1 or less, information could never fall, and tracking would keep slowing down.
const displacement = 2

// NewDirectional is [New] with directional forgetting: a measurement (x, b) fades
// only what is known about Ax, by the factor forget. What was learnt in the other
// directions is kept for as long as no measurement probes them, so a load that is
// held still, or at rest, does not make A drift. The result does not depend on the
// units of the entries of x.
//
// Each direction remembers about its own last 1/(1−forget) measurements. Loads
// that vary in all n directions therefore track a change about n times more
// slowly than with New and the same factor.
func NewDirectional(n int, forget float64) (*Accumulator, error) {
	a, err := New(n, forget)
	if err == nil && forget < 1 {
		a.directional = true
		space.Resize(3*n+2, &a.scratch)
	}
	return a, err
}

// forgetAlong removes the part φ of what is known along z, and returns 1−φ. With
// M = R₁ᵀR₁ and the leverage h = zᵀM⁻¹z, that is
//
//	M ← M − φ·zzᵀ/h,   φ = min(1 − forget, displacement·h),
//
// and the unconstrained fit does not move.
func (a *Accumulator) forgetAlong(z []float64) (kept float64) {
	u, removed := a.scratch[:len(z)], a.scratch[len(z):]
	copy(u, z)
	for k := range u { // R₁ᵀu = z
		if u[k] != 0 {
			r := a.sum.R.Row(k)
			u[k] /= r[k]
			asm.Axpy(-u[k], r[k+1:len(u)], u[k+1:])
		}
	}
	h := asm.Dot(u, u)
	if h == 0 || !fault.Finite(h) { // z is nothing, or it is a new direction
		return 1
	}
	part := min(1-a.forget, displacement*h)
	asm.Scale(math.Sqrt(part/h), u)

	// The rotations that fold u into the pivot take the row uᵀR out of R.
	kept = max(1-part, a.forget)
	pivot := math.Sqrt(kept)
	clear(removed)
	for k := len(u) - 1; k >= 0; k-- {
		next := math.Hypot(pivot, u[k])
		asm.Rotate(removed[k:], a.sum.R.Row(k)[k:], pivot/next, u[k]/next)
		pivot = next
	}
	asm.Scale(math.Sqrt(kept), a.sum.Rests)
	a.sum.Rest *= math.Sqrt(kept)
	return kept
}
