package summary

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// RᵀR must be the Gram matrix of the data, but for the block of B with itself,
// whose diagonal Rests completes.
func TestKeepsTheInnerProducts(t *testing.T) {
	const m = 90
	for _, shape := range [][2]int{{1, 2}, {4, 7}, {6, 6}, {16, 16}, {17, 33}, {40, 40}, {35, 36}} {
		lead, width := shape[0], shape[1]
		data := problems.Gaussian(problems.Rand(width), width, m)
		var s Summary
		s.ResetShape(lead, width)
		for j := range 10 {
			s.Add(tu.T(data).Row(j))
		}
		for lo := 10; lo < m; lo += 40 {
			block := data.View(0, lo, width, 40)
			s.AddBlock(block.Clone(), new(mat.Multiplier))
		}
		miss := tu.Add(tu.Mul(data, tu.T(data)), -1, tu.Mul(tu.T(&s.R), &s.R))
		if top := miss.View(0, 0, lead, width); tu.Norm(&top) > 1e-11 {
			t.Errorf("%v: the products with X are off by %g", shape, tu.Norm(&top))
		}
		var total float64
		for i, rest := range s.Rests {
			total += miss.At(lead+i, lead+i)
			if math.Abs(rest*rest-miss.At(lead+i, lead+i)) > 1e-11 {
				t.Errorf("%v: row %d leaves %g, want %g", shape, i, rest*rest, miss.At(lead+i, lead+i))
			}
		}
		if math.Abs(s.Rest*s.Rest-total) > 1e-10 {
			t.Errorf("%v: Rest² is %g, want %g", shape, s.Rest*s.Rest, total)
		}
	}
}
