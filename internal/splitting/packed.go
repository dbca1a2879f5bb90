package splitting

import (
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

// row returns row i of a packed lower triangle.
func row(packed []float64, i int) []float64 { return packed[i*(i+1)>>1:][:i+1] }

// packedSize returns the length of a packed triangle of order n.
func packedSize(n int) int { return n * (n + 1) / 2 }

// maxPlainOrder is the order up to which rows are so short that plain loops beat
// the calls of copy and of the kernels.
const maxPlainOrder = 12

// pack sets packed to the lower triangle of a.
func pack(packed []float64, a *mat.Dense) {
	n, _ := a.Dims()
	for i := range n {
		copy(row(packed, i), a.Row(i))
	}
}

// unpack makes a, which has the right shape, the symmetric matrix that is packed.
func unpack(a *mat.Dense, packed []float64) {
	n, _ := a.Dims()
	if n > maxPlainOrder {
		for i := range n {
			copy(a.Row(i), row(packed, i))
		}
		dense.Mirror(a)
		return
	}
	stride, data := a.Raw()
	for i := range n {
		for j, v := range row(packed, i) {
			data[i*stride+j], data[j*stride+i] = v, v
		}
	}
}

// fold sets packed to a + aᵀ.
func fold(packed []float64, a *mat.Dense) {
	n, _ := a.Dims()
	stride, data := a.Raw()
	for i := range n {
		out, at := row(packed, i), i
		for j, v := range data[i*stride:][:len(out)] {
			out[j] = v + data[at]
			at += stride
		}
	}
}

// fullSquares returns the squared norm of the symmetric matrix of order n that is
// packed, given the sum of the squares of packed.
func fullSquares(packed []float64, n int, sum float64) float64 {
	diagonal := 0.0
	for i := range n {
		diagonal += square(packed[packedSize(i+1)-1])
	}
	return 2*sum - diagonal
}
