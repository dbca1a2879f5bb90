package mat

import "github.com/procrustes/procrustes/internal/gemm"

// Op says whether an operand of a product is transposed.
type Op bool

// The two ways to read an operand.
const (
	Plain      Op = false // op(a) = a
	Transposed Op = true  // op(a) = aᵀ
)

// Mul sets dst = a·b. It panics if the shapes do not agree, or if dst starts
// where a or b does: it must not overlap them. In a loop, use a [Multiplier].
func Mul(dst, a, b *Dense) {
	var w Multiplier
	w.Mul(dst, 1, a, Plain, b, Plain, 0)
}

// Multiplier computes products, and keeps its packing buffers between them. The
// zero value is ready to use.
type Multiplier struct {
	// Threads is the most threads to use. 0 means GOMAXPROCS. The result does
	// not depend on it.
	Threads int

	work gemm.Work
}

// MultiplierMemory returns an upper bound on the bytes that
// [Multiplier.Reserve] allocates.
func MultiplierMemory(n int) int64 { return gemm.Bytes(gemm.Words(max(n, 0)), 2) }

// Reserve allocates memory, so that on one thread no product with no dimension
// above n allocates.
func (w *Multiplier) Reserve(n int) { w.work.Reserve(max(n, 0)) }

// Mul sets dst = α·op(a)·op(b) + β·dst. If β is 0, what dst held is ignored,
// even NaN. Mul panics if the shapes do not agree, or if dst starts where a or
// b does: it must not overlap them.
func (w *Multiplier) Mul(dst *Dense, alpha float64, a *Dense, opA Op, b *Dense, opB Op, beta float64) {
	left, right := a.as(opA), b.as(opB)
	if left.Cols != right.Rows || dst.rows != left.Rows || dst.cols != right.Cols {
		panic(panicShape)
	}
	dst.checkApart(a)
	dst.checkApart(b)
	w.work.Threads = w.Threads
	w.work.Product(dst.as(Plain), alpha, left, right, beta)
}

// Gram sets dst = α·op(a)·op(a)ᵀ + β·dst, at half the cost of Mul. It reads the
// lower triangle of dst, unless β is 0, and writes both triangles, so that dst
// is symmetric bit for bit. It panics as [Multiplier.Mul] does.
func (w *Multiplier) Gram(dst *Dense, alpha float64, a *Dense, op Op, beta float64) {
	left := a.as(op)
	if dst.rows != left.Rows || dst.cols != left.Rows {
		panic(panicShape)
	}
	dst.checkApart(a)
	w.work.Threads = w.Threads
	w.work.GramProduct(dst.as(Plain), alpha, left, beta)
}

// checkApart catches the usual overlap, a result written over an operand.
func (m *Dense) checkApart(a *Dense) {
	if len(m.data) > 0 && len(a.data) > 0 && &m.data[0] == &a.data[0] {
		panic("mat: the result overlaps an operand")
	}
}
