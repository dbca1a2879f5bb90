package lowrank

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
)

// explicit writes out the matrix of the operator h, and returns the product with
// it. A cancelled run leaves it incomplete, and never uses it.
func (t *region) explicit(h Operator) Operator {
	size, matrix := len(t.g), &t.matrix
	dense.Resize(matrix, size, size)
	unit := make([]float64, size)
	for i := 0; i < size && !t.cancelled(); i++ {
		unit[i] = 1
		h(matrix.Row(i), unit)
		unit[i] = 0
	}
	return func(dst, v []float64) {
		for i := range dst {
			dst[i] = asm.Dot(matrix.Row(i), v)
		}
	}
}
