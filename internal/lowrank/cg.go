package lowrank

import (
	"math"

	"github.com/procrustes/procrustes/asm"
)

// cg runs conjugate gradients, truncated as by Steihaug and Toint.
func (t *region) cg(h Operator) {
	work := t.start(2)
	p, hp := work.Row(0), work.Row(1)
	previous := math.Inf(1)
	for k := 0; t.open(k); k++ {
		rr := asm.Dot(t.r, t.r)
		asm.Scale(rr/previous, p)
		asm.Axpy(1, t.r, p)
		previous = rr
		h(hp, p)
		t.advance(rr/max(asm.Dot(p, hp), 0), p, hp)
	}
}
