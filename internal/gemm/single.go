package gemm

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/kernel"
	"github.com/procrustes/procrustes/internal/simd"
)

// SingleProduct is Product with the accuracy and the range of float32, in little
// more than half the time. c is stored by rows.
//
// Each block of a and b is rounded as it is packed. The first half of its inner
// dimension is paired with the second, so that the sums are half as long.
func (w *Work) SingleProduct(c *Matrix, alpha float64, a, b *Matrix, beta float64) {
	_, panel := asm.Tile()
	m, n, k := c.Rows, c.Cols/panel*panel, a.Cols&^1
	if k == 0 || simd.Active == simd.Plain { // which has no more lanes for float32
		w.Product(c, alpha, a, b, beta)
		return
	}
	// What does not fill a panel or a pair is left to the ordinary product.
	left := c.Block(0, 0, m, n)
	w.spread(&job{c: left, a: a.Block(0, 0, m, k), b: b, alpha: alpha, beta: beta, paired: true})
	if k < a.Cols {
		w.Product(left, alpha, a.Block(0, k, m, 1), b.Block(k, 0, 1, n), 1)
	}
	w.Product(c.Block(0, n, m, c.Cols-n), alpha, a, b.Block(0, n, b.Rows, c.Cols-n), beta)
}

// pairA points p at the pairs of the rows×2p.K block of a at (row, k).
func (w *buffers) pairA(p *asm.Product, a *Matrix, row, k, rows int) {
	w.a = Grow(w.a, rows*p.K)
	first := a.Data[row*a.RowStep+k*a.ColStep:]
	second := first[p.K*a.ColStep:]
	if p.A = w.a; a.ColStep == 1 {
		p.ARow, p.ACol = p.K, 1
		kernel.Pair(w.a, p.K, first, second, a.RowStep, rows, p.K)
	} else {
		p.ARow, p.ACol = 1, rows
		kernel.Pair(w.a, rows, first, second, a.ColStep, p.K, rows)
	}
}

// pairB points p at the pairs of the 2p.K×cols block of b at (k, col). It
// overwrites the block of A.
func (w *buffers) pairB(p *asm.Product, b *Matrix, k, col, cols int) {
	_, panel := asm.Tile()
	w.growB(p.K * cols)
	p.B, p.BRow, p.BPanel = w.b, panel, p.K*panel
	for j := 0; j < cols; j += panel {
		first := b.Data[k*b.RowStep+(col+j)*b.ColStep:]
		second := first[p.K*b.RowStep:]
		if b.ColStep == 1 {
			kernel.Pair(w.b[j*p.K:], panel, first, second, b.RowStep, p.K, panel)
			continue
		}
		w.a = Grow(w.a, panel*p.K)
		kernel.Pair(w.a, p.K, first, second, b.ColStep, panel, p.K)
		asm.Transpose(w.b[j*p.K:], panel, w.a, p.K, panel, p.K)
	}
}
