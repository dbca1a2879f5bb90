package lowrank

import (
	"cmp"
	"context"
	"slices"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

const (
	plain      = mat.Plain
	transposed = mat.Transposed
)

// Algebra holds the reusable factorisations, and sizes each result itself.
type Algebra struct {
	// Context, if not nil, ends a factorisation early with its error.
	Context  context.Context
	Product  mat.Multiplier
	Cholesky mat.Cholesky

	qr    mat.QR
	eig   eig.Sym
	svd   svd.Thin
	spare mat.Dense
}

// SetThreads limits the threads of every operation. Zero means GOMAXPROCS.
func (w *Algebra) SetThreads(n int) {
	w.Product.Threads, w.Cholesky.Threads, w.qr.Threads, w.eig.Threads, w.svd.Threads = n, n, n, n, n
}

// Err returns the error of the context, if that has ended.
func (w *Algebra) Err() error {
	if w.Context == nil {
		return nil
	}
	return w.Context.Err()
}

// Mul sets dst = op(a)·op(b).
func (w *Algebra) Mul(dst, a *mat.Dense, opA mat.Op, b *mat.Dense, opB mat.Op) {
	rows, _ := dims(a, opA)
	_, cols := dims(b, opB)
	dense.Resize(dst, rows, cols)
	w.Product.Mul(dst, 1, a, opA, b, opB, 0)
}

// Gram sets dst = op(a)·op(a)ᵀ.
func (w *Algebra) Gram(dst, a *mat.Dense, op mat.Op) {
	n, _ := dims(a, op)
	dense.Resize(dst, n, n)
	w.Product.Gram(dst, 1, a, op, 0)
}

// Correlations sets dst = ffᵀ for an f with rows of length 1. Its diagonal is
// exactly 1, and no entry lies beyond ±1.
func (w *Algebra) Correlations(dst, f *mat.Dense) {
	w.Gram(dst, f, plain)
	n, _ := dst.Dims()
	for i := range n {
		row := dst.Row(i)
		for j, v := range row {
			row[j] = max(-1, min(1, v))
		}
		row[i] = 1
	}
}

// Rotate replaces a by a·q.
func (w *Algebra) Rotate(a, q *mat.Dense) {
	w.Mul(&w.spare, a, plain, q, plain)
	dense.Assign(a, &w.spare)
}

// Eigen factorises the symmetric a. The result is valid until the next call.
func (w *Algebra) Eigen(a *mat.Dense) (*eig.Sym, error) {
	return &w.eig, w.eig.FactorizeContext(w.Context, a)
}

// SVD factorises a. The result is valid until the next call.
func (w *Algebra) SVD(a *mat.Dense) (*svd.Thin, error) {
	return &w.svd, w.svd.FactorizeContext(w.Context, a)
}

// Triangle sets dst to the R of a = QR, with no negative entry on its diagonal.
// dst may be a.
func (w *Algebra) Triangle(dst, a *mat.Dense) error {
	if err := w.qr.FactorizeContext(w.Context, a); err != nil {
		return err
	}
	rows, cols := a.Dims()
	dense.Resize(dst, min(rows, cols), cols)
	w.qr.R(dst)
	for i := range min(rows, cols) {
		if dst.At(i, i) < 0 {
			asm.Scale(-1, dst.Row(i))
		}
	}
	return nil
}

// Basis sets dst to the first columns of the Q of y = QR, up to their signs:
// those that span y, and then those that span its complement. dst may be y.
func (w *Algebra) Basis(dst, y *mat.Dense, cols int) error {
	if err := w.qr.FactorizeContext(w.Context, y); err != nil {
		return err
	}
	n, _ := y.Dims()
	dense.Resize(dst, n, cols)
	w.qr.Q(dst)
	return nil
}

// Complement sets dst to an orthonormal basis of what y does not span.
func (w *Algebra) Complement(dst, y *mat.Dense) error {
	n, r := y.Dims()
	if err := w.Basis(&w.spare, y, n); err != nil {
		return err
	}
	rest := w.spare.View(0, r, n, n-r)
	dense.Assign(dst, &rest)
	return nil
}

func dims(a *mat.Dense, op mat.Op) (rows, cols int) {
	if rows, cols = a.Dims(); op == transposed {
		return cols, rows
	}
	return rows, cols
}

// AddTranspose replaces m by m + mᵀ.
func AddTranspose(m *mat.Dense) {
	n, _ := m.Dims()
	stride, data := m.Raw()
	for i := range n {
		for j := range i + 1 {
			sum := data[i*stride+j] + data[j*stride+i]
			data[i*stride+j], data[j*stride+i] = sum, sum
		}
	}
}

// ColumnSquares returns the squared norm of each column.
func ColumnSquares(m *mat.Dense) []float64 {
	_, cols := m.Dims()
	sums := make([]float64, cols)
	dense.ColumnSquares(sums, m)
	return sums
}

// columnProducts returns the inner product of each column of a with that of b.
func columnProducts(a, b *mat.Dense) []float64 {
	rows, cols := a.Dims()
	sums := make([]float64, cols)
	for i := range rows {
		other := b.Row(i)
		for j, v := range a.Row(i) {
			sums[j] += v * other[j]
		}
	}
	return sums
}

// Columns returns the chosen columns of m.
func Columns(m *mat.Dense, chosen []int) *mat.Dense {
	rows, _ := m.Dims()
	out := mat.New(rows, len(chosen))
	for i := range rows {
		from, to := m.Row(i), out.Row(i)
		for k, j := range chosen {
			to[k] = from[j]
		}
	}
	return out
}

// Beside returns [a b].
func Beside(a, b *mat.Dense) *mat.Dense {
	rows, left := a.Dims()
	_, right := b.Dims()
	out := mat.New(rows, left+right)
	for i := range rows {
		copy(out.Row(i), a.Row(i))
		copy(out.Row(i)[left:], b.Row(i))
	}
	return out
}

// Ascending returns the indices that sort keys.
func Ascending(keys []float64) []int {
	order := make([]int, len(keys))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	return order
}

// Multiply sets dst = x∘y.
func Multiply(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func square(x float64) float64 { return x * x }
