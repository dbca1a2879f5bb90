// Package householder computes and applies products of Householder reflectors
// Hᵢ = I − τᵢvᵢvᵢᵀ.
//
// Vectors are rows here, so that the kernels see them contiguous: the QR
// factorisation of a matrix is computed on its transpose. Reflector i is row i
// of a matrix, with its leading zeros and its 1 in column i written out.
package householder

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
)

const (
	// blockSize is the number of reflectors applied by one product.
	blockSize = 48
	// singly is the number of reflectors or of vectors up to which products do
	// not pay.
	singly = 6
	// squareRange bounds the numbers whose squares are safely in range, and so
	// does its inverse.
	squareRange = 0x1p500
)

// Work holds the memory for blocks of reflectors. The zero value is ready to use.
type Work struct {
	// Products is the workspace of the products. Callers may use it between
	// calls. Its limits bound all the work here.
	Products gemm.Work
	scratch  []float64
}

// Words returns the number of float64s that [Work.Reserve] allocates, in three
// slices.
func Words(reflectors, vectors, length int) float64 {
	return scratchWords(reflectors, vectors) + gemm.Words(max(vectors, length))
}

func scratchWords(reflectors, vectors int) float64 {
	size := float64(min(reflectors, blockSize))
	return 2 * size * (size + float64(vectors))
}

// Reserve allocates all that one thread needs to apply that many reflectors to
// that many vectors of the given length.
func (w *Work) Reserve(reflectors, vectors, length int) {
	w.scratch = gemm.Grow(w.scratch, int(scratchWords(reflectors, vectors)))
	w.Products.Reserve(max(vectors, length))
}

// Make overwrites x with the v of the reflector that maps x to βe₁, and returns
// τ and β. If x is already such a multiple, τ is 0.
func Make(x []float64) (tau, beta float64) {
	head, tail := x[0], x[1:]
	x[0] = 1
	rest := gemm.Norm(gemm.Packed(1, len(tail), tail, 0))
	if rest == 0 {
		return 0, head
	}
	if size := max(math.Abs(head), rest); size < 1/squareRange || (size > squareRange && size <= math.MaxFloat64) {
		// The reflector does not depend on the scale, but β² must be in range.
		scale := gemm.Rescue
		if size > 1 {
			scale = 1 / gemm.Rescue
		}
		x[0] = head
		asm.Scale(scale, x)
		tau, beta = Make(x)
		return tau, beta / scale
	}
	beta = -math.Copysign(math.Sqrt(head*head+rest*rest), head)
	asm.Scale(1/(head-beta), tail)
	return (beta - head) / beta, beta
}

// Factor computes aᵀ = QR with Q = H₀H₁⋯, where a is stored by rows. With k the
// smaller dimension of a, it leaves the k reflectors in the first rows of a and
// in tau, and sets the k×a.Rows matrix r to R, unless r is nil.
func (w *Work) Factor(a, r *gemm.Matrix, tau []float64) {
	k := len(tau)
	for lo := 0; lo < k && w.Products.Err() == nil; lo += blockSize {
		hi := min(lo+blockSize, k)
		w.factorRows(a, r, tau, lo, hi)
		w.reflectRows(a, tau, lo, hi, a.Rows)
	}
	if r != nil {
		gemm.Copy(r.Block(0, k, k, a.Rows-k), a.Block(k, 0, a.Rows-k, k).Transposed())
	}
}

// factorRows turns rows [lo, hi) of a, to which the earlier reflectors have
// been applied, into reflectors.
func (w *Work) factorRows(a, r *gemm.Matrix, tau []float64, lo, hi int) {
	if hi-lo > 2*singly {
		mid := (lo + hi) / 2
		w.factorRows(a, r, tau, lo, mid)
		w.reflectRows(a, tau, lo, mid, hi)
		w.factorRows(a, r, tau, mid, hi)
		return
	}
	for i := lo; i < hi; i++ {
		finishRow(a, r, tau, i)
		reflect(a.Block(i+1, i, hi-i-1, a.Cols-i), a.Tail(i, i), tau[i])
	}
}

// finishRow turns row i of a into reflector i and column i of r.
func finishRow(a, r *gemm.Matrix, tau []float64, i int) {
	row := a.Row(i)
	var diagonal float64
	tau[i], diagonal = Make(row[i:])
	if r != nil {
		for j, v := range row[:i] {
			r.Data[j*r.RowStep+i] = v
		}
		lower := r.Row(i)
		clear(lower[:i])
		lower[i] = diagonal
	}
	clear(row[:i])
}

// reflectRows applies reflectors [lo, mid) of a to its rows [mid, hi).
func (w *Work) reflectRows(a *gemm.Matrix, tau []float64, lo, mid, hi int) {
	w.applyBlock(a.Block(mid, lo, hi-mid, a.Cols-lo), a.Block(lo, lo, mid-lo, a.Cols-lo), tau[lo:mid], false)
}

// reflect applies one reflector to each row of c.
func reflect(c *gemm.Matrix, v []float64, tau float64) {
	if tau == 0 {
		return
	}
	for i := range c.Rows {
		row := c.Row(i)
		asm.Axpy(-tau*asm.Dot(row, v), v, row)
	}
}

// Apply replaces each row x of c by Qx, where Q = H₀H₁⋯ is given by the rows of
// v and by tau. For vectors in columns, pass the transposed view.
func (w *Work) Apply(c, v *gemm.Matrix, tau []float64) { w.apply(c, v, tau, false) }

// Form sets the rows of c to the first columns of Q.
func (w *Work) Form(c, v *gemm.Matrix, tau []float64) {
	c.SetIdentity()
	w.apply(c, v, tau[:min(len(tau), c.Rows)], true)
}

// apply is Apply. If c starts as the identity, a block of reflectors leaves the
// rows before its own alone.
func (w *Work) apply(c, v *gemm.Matrix, tau []float64, identity bool) {
	for hi := len(tau); hi > 0 && w.Products.Err() == nil; {
		lo, top := (hi-1)/blockSize*blockSize, 0
		if identity {
			top = lo
		}
		w.applyBlock(c.Block(top, lo, c.Rows-top, c.Cols-lo), v.Block(lo, lo, hi-lo, c.Cols-lo), tau[lo:hi], true)
		hi = lo
	}
}

// applyBlock applies the reflectors in the rows of v to each row of c: the
// first one first, or the last one first if backward.
func (w *Work) applyBlock(c, v *gemm.Matrix, tau []float64, backward bool) {
	k := len(tau)
	if c.Rows == 0 {
		return
	}
	if c.ColStep == 1 && min(k, c.Rows) <= singly {
		for i := range k {
			if backward {
				i = k - 1 - i
			}
			reflect(c.Block(0, i, c.Rows, c.Cols-i), v.Tail(i, i), tau[i])
		}
		return
	}
	// H₀H₁⋯ = I − VᵀTV with T upper triangular, so c becomes c − (cVᵀ)TV.
	w.scratch = gemm.Grow(w.scratch, 2*k*(k+c.Rows))
	t := gemm.Packed(k, k, w.scratch, 0)
	if w.triangle(t, v, tau); !backward {
		t = t.Transposed()
	}
	along, mixed := gemm.Packed(c.Rows, k, w.scratch, 2*k*k), gemm.Packed(c.Rows, k, w.scratch, k*(2*k+c.Rows))
	if c.ColStep != 1 { // store them as c is, which saves transposing it
		along.RowStep, along.ColStep, mixed.RowStep, mixed.ColStep = 1, c.Rows, 1, c.Rows
	}
	w.Products.Product(along, 1, c, v.Transposed(), 0)
	w.Products.Product(mixed, 1, along, t, 0)
	w.Products.Product(c, -1, mixed, v, 1)
}

// triangle sets the rows of columns to the columns of T. Column i is −τᵢ·T·V·vᵢ
// above the diagonal, and τᵢ on it.
func (w *Work) triangle(columns, v *gemm.Matrix, tau []float64) {
	k := len(tau)
	overlaps := gemm.Packed(k, k, w.scratch, k*k)
	w.Products.GramProduct(overlaps, 1, v, 0)
	_, panel := asm.Tile()
	p := asm.Product{M: 1, ACol: 1, B: columns.Data, BRow: k, BPanel: panel}
	for i, factor := range tau {
		p.N, p.K, p.Alpha, p.A, p.C = i, i, -factor, overlaps.Row(i), columns.Row(i)
		p.Run()
		p.C[i] = factor
		clear(p.C[i+1:])
	}
}
