package kernel

import (
	"testing"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestKernelsStayInsideTheirSlices(t *testing.T) {
	a, b := simdtest.BeforeGuard(t), simdtest.BeforeGuard(t)
	simdtest.EachFamily(t, func(*testing.T) {
		for n := 1; n <= 40; n++ {
			ScaleColumns(a(2*n), n, a(2*n), n, 2, b(n))
			SplitStep(a(n), b(n), b(n), b(n), b(n), 1)
			ReflectRows(b(2), a(2*n), n, b(n), 1)
			Pair(a(2*n), n, b(2*n), b(2*n), n, 2, n)
		}
		_, width := asm.Tile()
		for m := 1; m <= 9; m++ {
			p := Product{M: m, N: width, K: 2, Beta: 1, A: b(2 * m), ARow: 2, ACol: 1, B: b(2 * width), BRow: width, C: a(m * width), CRow: width}
			p.Run()
		}
	})
}
