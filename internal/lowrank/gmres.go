package lowrank

import (
	"math"

	"github.com/procrustes/procrustes/asm"
)

// gmresWindow is the number of directions that gmres keeps. H is symmetric, so
// only rounding needs more than two.
const gmresWindow = 10

// gmres minimises ‖g + Hx‖ over the growing Krylov space. It is written with
// directions p whose images Hp are orthonormal, the generalised conjugate
// residual form, because the trust region needs each iterate and its curvature.
func (t *region) gmres(h Operator) {
	work := t.start(2 * gmresWindow)
	pair := func(k int) (p, hp []float64) {
		return work.Row(k % gmresWindow), work.Row(gmresWindow + k%gmresWindow)
	}
	for k := 0; t.open(k); k++ {
		p, hp := pair(k)
		copy(p, t.r)
		h(hp, p)
		if asm.Dot(p, hp) <= 0 {
			t.advance(math.Inf(1), p, hp)
			return
		}
		for j := max(k-gmresWindow+1, 0); j < k; j++ {
			q, hq := pair(j)
			overlap := asm.Dot(hp, hq)
			asm.Axpy(-overlap, q, p)
			asm.Axpy(-overlap, hq, hp)
		}
		size := norm(hp)
		if size == 0 {
			return
		}
		asm.Scale(1/size, p)
		asm.Scale(1/size, hp)
		t.advance(asm.Dot(t.r, hp), p, hp)
	}
}
