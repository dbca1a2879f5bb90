package kernel

import (
	"testing"

	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestEntrywiseKernelsStayInsideTheirSlices(t *testing.T) {
	a, b := simdtest.BeforeGuard(t), simdtest.BeforeGuard(t)
	simdtest.EachFamily(t, func(*testing.T) {
		for n := 1; n <= 40; n++ {
			ScaleColumns(a(2*n), n, a(2*n), n, 2, b(n))
			SplitStep(a(n), b(n), b(n), b(n), b(n), 1)
		}
	})
}
