package householder

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
)

// FactorPivoted is [Work.Factor] with complete pivoting (Powell and Reid), for
// an a with no more rows than columns whose squares neither overflow nor
// underflow. Step i takes the longest remaining vector, from row vectors[i], and
// its largest entry, from column entries[i]. The backward error is then small
// beside each row and each column of a, however they are scaled. What is left of
// a vector counts as zero once its squared length is below floor.
func (w *Work) FactorPivoted(a, r *gemm.Matrix, tau []float64, vectors, entries []int, floor float64) {
	// Until it is needed, tau[i] holds the squared length of what is left of
	// row i. It is summed afresh each step, while the row is in cache.
	for i := range tau {
		row := a.Row(i)
		tau[i] = asm.Dot(row, row)
	}
	for i := range tau {
		if w.Products.Err() != nil {
			return
		}
		longest := i + Largest(tau[i:])
		a.SwapRows(i, longest)
		v := a.Tail(i, i)
		if tau[longest] < floor {
			clear(v)
		}
		tau[longest] = tau[i]
		vectors[i], entries[i] = longest, i+Largest(v)
		a.SwapCols(i, entries[i])

		finishRow(a, r, tau, i)
		for j := i + 1; j < a.Rows; j++ {
			row := a.Tail(j, i)
			asm.Axpy(-tau[i]*asm.Dot(row, v), v, row)
			tau[j] = asm.Dot(row[1:], row[1:])
		}
	}
}

// Unpivot undoes, in each row of c, the exchanges that FactorPivoted recorded.
func Unpivot(c *gemm.Matrix, exchanges []int) {
	for i := range c.Rows {
		row := c.Row(i)
		for j := len(exchanges) - 1; j >= 0; j-- {
			row[j], row[exchanges[j]] = row[exchanges[j]], row[j]
		}
	}
}

// Largest returns the index of the first entry of largest magnitude.
func Largest(x []float64) (index int) {
	largest := 0.0
	for i, v := range x {
		if v = math.Abs(v); v > largest {
			index, largest = i, v
		}
	}
	return index
}
