package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/mat"
)

// lanes is the multiple to which rows are padded, so that the kernels work on
// whole cache lines.
const lanes = 8

func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// rowStride avoids strides with a large power of two, which would map a column
// onto a few sets of the cache.
func rowStride(n int) int {
	if n <= 32 {
		return padded(n)
	}
	return padded(n) | lanes
}

// workspace holds all the memory of a Sym. Each stage overwrites what it reads,
// so nothing carries over from one matrix to the next.
type workspace struct {
	n, stride, capacity int
	floats              []float64
	ints                []int
	result              mat.Dense // holds out
	products            gemm.Work
	small               *small

	// Three square arrays of the padded order. work is the matrix under
	// reduction, and then has the tridiagonal's eigenvectors in its rows. saved
	// has the rows that a merge combines. out has the coefficients that combine
	// them, and at last the result.
	work, saved, out gemm.Matrix
	// vectors has one of the vectors named below in each row.
	vectors gemm.Matrix
	// reflectors holds the reduction's orthogonal factor, and strip the columns
	// to which it is being applied.
	reflectors, strip []float64
	// diagonal and coupling are the tridiagonal matrix.
	diagonal, coupling []float64
}

// The rows of vectors. The stages share the first ones as scratch.
const (
	scratchVectors = groupSize + 1 + maxParts
	diagonalVector = scratchVectors
	couplingVector = scratchVectors + 1
	valuesVector   = scratchVectors + 2
	vectorCount    = scratchVectors + 3

	indexVectors = 4
)

// Memory returns an upper bound on the bytes that a Sym allocates for matrices
// of order n on one thread: about 28n² for large n. Each further thread adds
// up to 256n and some packing buffers. The bound saturates at the largest int64.
func Memory(n int) int64 {
	if n <= 0 {
		return 0
	}
	if n > 1<<28 {
		return math.MaxInt64
	}
	words := float64(floatCount(n)) + float64(padded(n))*float64(rowStride(n)+indexVectors) + smallWords
	if n > maxSmall {
		return gemm.Bytes(words+gemm.Words(n), 6)
	}
	return gemm.Bytes(words, 4)
}

func floatCount(n int) int64 {
	rows, stride := int64(padded(n)), int64(rowStride(n))
	return 2*rows*stride + reflectorCount(n) + rows*min(rows, int64(stripWidth())) + vectorCount*stride
}

// Reserve allocates all that matrices of order up to n need, so that no later
// call with one of them allocates on one thread. If it has to allocate, it
// discards the current decomposition.
func (e *Sym) Reserve(n int) {
	if n > e.capacity {
		e.forget()
		e.grow(n)
	}
}

func (w *workspace) grow(n int) {
	w.n, w.capacity = 0, n
	w.floats = make([]float64, floatCount(n))
	w.result.Reset(padded(n), rowStride(n))
	w.small = new(small)
	w.ints = make([]int, indexVectors*padded(n))
	if n > maxSmall {
		w.products.Reserve(n)
	}
}

// resize lays the arrays out for order n.
func (w *workspace) resize(n int) {
	if n == w.n {
		return
	}
	if n > w.capacity {
		w.grow(n)
	}
	rows, stride := padded(n), rowStride(n)
	w.n, w.stride = n, stride
	w.result.Reset(rows, stride)
	_, out := w.result.Raw()
	w.layOut(&w.out, rows, out)
	rest := w.layOut(&w.work, rows, w.floats)
	rest = w.layOut(&w.saved, rows, rest)
	rest = w.layOut(&w.vectors, vectorCount, rest)
	strip := rows * min(rows, stripWidth())
	w.strip, w.reflectors = rest[:strip], rest[strip:]
	w.diagonal, w.coupling = w.vector(diagonalVector, 0, n), w.vector(couplingVector, 0, n)
}

// layOut puts m at the start of free, and returns what is left.
func (w *workspace) layOut(m *gemm.Matrix, rows int, free []float64) []float64 {
	*m = gemm.ByRows(rows, padded(w.n), w.stride, free)
	return free[rows*w.stride:]
}

// vector returns count entries of vector i, from entry first on.
func (w *workspace) vector(i, first, count int) []float64 {
	return span(&w.vectors, i, first, first+count)
}

// indices returns entries lo to hi−1 of index vector i.
func (w *workspace) indices(i, lo, hi int) []int { return w.ints[i*w.n:][lo:hi] }

// span returns entries lo to hi−1 of row i.
func span(m *gemm.Matrix, i, lo, hi int) []float64 { return m.Data[i*m.RowStep+lo : i*m.RowStep+hi] }

// copySpan copies entries lo to hi−1 from row j of src to row i of dst.
func copySpan(dst *gemm.Matrix, i int, src *gemm.Matrix, j, lo, hi int) {
	copy(dst.Data[i*dst.RowStep+lo:], src.Data[j*src.RowStep+lo:j*src.RowStep+hi])
}
