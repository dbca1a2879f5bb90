package kernel

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/simd"
)

// A pair is two float32s in the place of one float64. Matrices of pairs can be
// copied, packed and transposed as any others.

// Pair sets dst[i*dstStride+j] to the pair of x[i*srcStride+j] and y[i*srcStride+j],
// rounded, for i < rows and j < cols. It panics if a slice is too short, or the
// block empty.
func Pair(dst []float64, dstStride int, x, y []float64, srcStride, rows, cols int) {
	simd.CheckBlock(len(dst), rows, dstStride, cols, 1)
	simd.CheckBlock(min(len(x), len(y)), rows, srcStride, cols, 1)
	pair(dst, dstStride, x, y, srcStride, rows, cols)
}

func pairGo(dst []float64, dstStride int, x, y []float64, srcStride, rows, cols int) {
	for i := range rows {
		for j := range cols {
			first, second := math.Float32bits(float32(x[i*srcStride+j])), math.Float32bits(float32(y[i*srcStride+j]))
			dst[i*dstStride+j] = math.Float64frombits(uint64(first) | uint64(second)<<32)
		}
	}
}

// Product is an asm.Product whose A and B hold pairs. The product of two pairs
// is the sum of the products of their halves. Those are summed in float32.
type Product asm.Product

// Run computes the product. It panics unless the sizes are positive, N is a
// whole number of panels, and the slices are long enough.
func (p *Product) Run() {
	_, width := asm.Tile()
	if p.N%width != 0 {
		panic(simd.PanicMultiple)
	}
	panels := p.N / width
	simd.CheckBlock(len(p.A), p.M, p.ARow, p.K, p.ACol)
	simd.CheckBlock(len(p.B), panels, p.BPanel, 1, 1)
	simd.CheckBlock(len(p.B)-(panels-1)*p.BPanel, p.K, p.BRow, width, 1)
	simd.CheckBlock(len(p.C), p.M, p.CRow, p.N, 1)
	pairProduct(p, 0, p.M)
}

func pairProductGo(p *Product, lo, hi int) {
	_, width := asm.Tile()
	for i := lo; i < hi; i++ {
		for j := range p.N {
			var first, second float32
			for k := range p.K {
				a, b := math.Float64bits(p.A[i*p.ARow+k*p.ACol]), math.Float64bits(p.B[j/width*p.BPanel+k*p.BRow+j%width])
				first += math.Float32frombits(uint32(a)) * math.Float32frombits(uint32(b))
				second += math.Float32frombits(uint32(a>>32)) * math.Float32frombits(uint32(b>>32))
			}
			sum := p.Alpha * float64(first+second)
			if p.Beta != 0 {
				sum += p.Beta * p.C[i*p.CRow+j]
			}
			p.C[i*p.CRow+j] = sum
		}
	}
}
