package mat

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
)

const (
	// choleskyBlock is the number of rows brought up to date by one product.
	choleskyBlock = 96
	// substitutionRows is the size of a triangle below which products do not pay.
	substitutionRows = 6
	// smallCholesky is the order up to which plain loops beat the calls of kernels.
	smallCholesky = 12
)

// Cholesky is the factorisation A = LLᵀ of a symmetric positive definite
// matrix, with L lower triangular. The zero value is ready to use.
type Cholesky struct {
	// Threads is the most threads to use. 0 means GOMAXPROCS. The result does
	// not depend on it.
	Threads int

	l    Dense
	work gemm.Work
}

// CholeskyMemory returns an upper bound on the bytes that [Cholesky.Reserve]
// allocates.
func CholeskyMemory(n int) int64 {
	n = max(n, 0)
	return gemm.Bytes(float64(n)*float64(n)+gemm.Words(n), 3)
}

// Reserve allocates memory, so that on one thread nothing allocates for a
// matrix of order n or less, with up to n right-hand sides. It discards the
// factorisation.
func (c *Cholesky) Reserve(n int) {
	n = max(n, 0)
	c.l.Reset(n, n)
	c.l.Reset(0, 0)
	c.work.Reserve(n)
}

// Factorize computes L from the lower triangle of a. It returns
// [ErrNotPositiveDefinite] itself, without allocating, if a pivot is not
// positive; an error that matches [ErrNotFinite] for a NaN or an infinity; and
// one that matches [ErrShape] if a is nil or not square. After an error, L is
// empty. a must not share memory with L.
func (c *Cholesky) Factorize(a *Dense) error {
	c.l.Reset(0, 0)
	if a == nil {
		return errNil
	}
	n := a.rows
	if a.cols != n {
		return errNotSquare(a)
	}
	c.l.Reset(n, n)
	if n <= smallCholesky && c.factorSmall(a) || n > smallCholesky && c.factorLarge(a) {
		return nil
	}
	c.l.Reset(0, 0)
	// Whatever is not finite reaches a pivot, so look for it only now.
	if err := checkFinite(a, true); err != nil {
		return err
	}
	return ErrNotPositiveDefinite
}

// isPivot reports whether a pivot is positive and finite.
func isPivot(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

// factorSmall finds L row by row, and reports whether it exists.
func (c *Cholesky) factorSmall(a *Dense) bool {
	n, l := a.rows, c.l.data
	var inverse [smallCholesky]float64
	for i := range n {
		source, row := a.data[i*a.stride:][:i+1], l[i*n:][:i+1]
		pivot := source[i]
		for j, v := range source[:i] {
			for k, above := range l[j*n:][:j] {
				v -= row[k] * above
			}
			row[j] = v * inverse[j]
			pivot -= row[j] * row[j]
		}
		if !isPivot(pivot) {
			return false
		}
		row[i] = math.Sqrt(pivot)
		inverse[i] = 1 / row[i]
	}
	return true
}

// factorLarge does the same on U = Lᵀ, whose rows are long vectors for the kernels.
func (c *Cholesky) factorLarge(a *Dense) bool {
	c.work.Threads = c.Threads
	n, u := a.rows, c.l.as(Plain)
	for lo := 0; lo < n; lo += choleskyBlock {
		rows := min(choleskyBlock, n-lo)
		gemm.Copy(u.Block(lo, lo, rows, n-lo), a.as(Transposed).Block(lo, lo, rows, n-lo))
		c.eliminate(u, 0, lo, lo+rows)
		if !c.factorRows(u, lo, lo+rows) {
			return false
		}
	}
	transposeUpper(u)
	return true
}

// eliminate subtracts from rows [mid, hi) of u the part that the finished rows
// [lo, mid) account for.
func (c *Cholesky) eliminate(u *gemm.Matrix, lo, mid, hi int) {
	if lo < mid {
		done := u.Block(lo, mid, mid-lo, u.Cols-mid)
		c.work.Product(u.Block(mid, mid, hi-mid, done.Cols), -1, done.Block(0, 0, mid-lo, hi-mid).Transposed(), done, 1)
	}
}

// factorRows finishes rows [lo, hi) of u, from which the earlier rows have been
// eliminated. It reports whether every pivot was positive and finite.
func (c *Cholesky) factorRows(u *gemm.Matrix, lo, hi int) bool {
	if hi-lo > substitutionRows {
		mid := lo + splitTriangle(hi-lo)
		if !c.factorRows(u, lo, mid) {
			return false
		}
		c.eliminate(u, lo, mid, hi)
		return c.factorRows(u, mid, hi)
	}
	for i := lo; i < hi; i++ {
		row := u.Tail(i, i)
		for k := lo; k < i; k++ {
			above := u.Tail(k, i)
			asm.Axpy(-above[0], above, row)
		}
		if !isPivot(row[0]) {
			return false
		}
		pivot := math.Sqrt(row[0])
		asm.Scale(1/pivot, row)
		row[0] = pivot
	}
	return true
}

// splitTriangle returns about half of n, in whole tiles.
func splitTriangle(n int) int {
	return (n/2 + substitutionRows - 1) / substitutionRows * substitutionRows
}

// transposeUpper moves the upper triangle of u to the lower, and leaves zeros.
func transposeUpper(u *gemm.Matrix) {
	gemm.Mirror(u.Transposed())
	for i := range u.Rows {
		clear(u.Tail(i, i+1))
	}
}

// L returns the factor, with zeros above the diagonal. It belongs to c, and is
// valid until the next Factorize.
func (c *Cholesky) L() *Dense { return &c.l }

// Solve overwrites b with A⁻¹b. It panics unless b has as many rows as L.
func (c *Cholesky) Solve(b *Dense) {
	if b.rows != c.l.rows {
		panic(panicShape)
	}
	c.work.Threads = c.Threads
	if b.cols > 0 {
		c.substitute(c.l.as(Plain), b.as(Plain), true)
		c.substitute(c.l.as(Transposed), b.as(Plain), false)
	}
}

// substitute overwrites b with t⁻¹b, where t is lower or upper triangular.
func (c *Cholesky) substitute(t, b *gemm.Matrix, lower bool) {
	n := t.Rows
	if n > substitutionRows {
		size := splitTriangle(n)
		first, rest := 0, size
		if !lower {
			first, rest = n-size, 0
		}
		solved, open := b.Block(first, 0, size, b.Cols), b.Block(rest, 0, n-size, b.Cols)
		c.substitute(t.Block(first, first, size, size), solved, lower)
		c.work.Product(open, -1, t.Block(rest, first, n-size, size), solved, 1)
		c.substitute(t.Block(rest, rest, n-size, n-size), open, lower)
		return
	}
	for step := range n {
		i, from := step, 0
		if !lower {
			i, from = n-1-step, n-step
		}
		for k := from; k < from+step; k++ {
			asm.Axpy(-t.Data[i*t.RowStep+k*t.ColStep], b.Row(k), b.Row(i))
		}
		asm.Scale(1/t.Data[i*(t.RowStep+t.ColStep)], b.Row(i))
	}
}
