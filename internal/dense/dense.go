// Package dense holds the entrywise operations on matrices that the solvers
// share. Shapes are the caller's to get right.
package dense

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/kernel"
	"github.com/procrustes/procrustes/mat"
)

// Resize gives m that shape, with any content.
func Resize(m *mat.Dense, rows, cols int) {
	if r, c := m.Dims(); r != rows || c != cols {
		m.Reset(rows, cols)
	}
}

// Assign makes dst a copy of a.
func Assign(dst, a *mat.Dense) {
	rows, cols := a.Dims()
	Resize(dst, rows, cols)
	mat.Copy(dst, a)
}

// Flat returns the entries of a matrix that is not a view.
func Flat(m *mat.Dense) []float64 {
	_, data := m.Raw()
	return data
}

// View returns the view of m that packages gemm and householder work on.
func View(m *mat.Dense) *gemm.Matrix {
	var v gemm.Matrix
	v.Rows, v.Cols = m.Dims()
	v.RowStep, v.Data = m.Raw()
	v.ColStep = 1
	return &v
}

// packed reports whether m has no gaps between its rows, so that one call of a
// kernel can take them all.
func packed(m *mat.Dense) bool {
	_, cols := m.Dims()
	stride, _ := m.Raw()
	return stride == cols
}

// Add sets dst += alpha·a.
func Add(dst *mat.Dense, alpha float64, a *mat.Dense) {
	if packed(dst) && packed(a) {
		asm.Axpy(alpha, Flat(a), Flat(dst)[:len(Flat(a))])
		return
	}
	rows, _ := a.Dims()
	for i := range rows {
		asm.Axpy(alpha, a.Row(i), dst.Row(i))
	}
}

// AddIdentity sets m += shift·I.
func AddIdentity(m *mat.Dense, shift float64) {
	n, _ := m.Dims()
	for i := range n {
		m.Row(i)[i] += shift
	}
}

// Inner returns Σ aᵢⱼbᵢⱼ, with no care for overflow.
func Inner(a, b *mat.Dense) (sum float64) {
	if packed(a) && packed(b) {
		return asm.Dot(Flat(a), Flat(b)[:len(Flat(a))])
	}
	rows, _ := a.Dims()
	for i := range rows {
		sum += asm.Dot(a.Row(i), b.Row(i))
	}
	return sum
}

// Squares returns Σ mᵢⱼ², with no care for overflow.
func Squares(m *mat.Dense) float64 { return Inner(m, m) }

// ColumnSquares sets sums to the squared norm of each column.
func ColumnSquares(sums []float64, m *mat.Dense) {
	rows, _ := m.Dims()
	clear(sums)
	for i := range rows {
		for j, v := range m.Row(i) {
			sums[j] += v * v
		}
	}
}

// Scale sets m = alpha·m.
func Scale(m *mat.Dense, alpha float64) {
	if packed(m) {
		asm.Scale(alpha, Flat(m))
		return
	}
	rows, _ := m.Dims()
	for i := range rows {
		asm.Scale(alpha, m.Row(i))
	}
}

// ScaleColumns multiplies column j of m by factor[j]. It leaves any later columns.
func ScaleColumns(m *mat.Dense, factor []float64) {
	rows, _ := m.Dims()
	stride, data := m.Raw()
	kernel.ScaleColumns(data, stride, data, stride, rows, factor)
}

// Congruence multiplies entry (i, j) of m by dᵢdⱼ, or divides it. A symmetric m
// stays so bit for bit.
func Congruence(m *mat.Dense, d []float64, divide bool) {
	for i, di := range d {
		row := m.Row(i)[:len(d)]
		for j, dj := range d {
			if divide {
				row[j] /= di * dj
			} else {
				row[j] *= di * dj
			}
		}
	}
}

// Exponent returns the e that brings v·2⁻ᵉ near 1, limited so that 2ᵉ and 2⁻ᵉ
// are ordinary numbers.
func Exponent(v float64) int {
	_, e := math.Frexp(v)
	return max(-1020, min(1020, e))
}

// Power returns 2ᵉ, for e from −1022 to 1023.
func Power(e int) float64 { return math.Float64frombits(uint64(1023+e) << 52) }

// Ldexp multiplies m by 2ᵉ, which need not be in range itself.
func Ldexp(m *mat.Dense, e int) {
	if packed(m) {
		LdexpSlice(Flat(m), e)
		return
	}
	rows, _ := m.Dims()
	for i := range rows {
		LdexpSlice(m.Row(i), e)
	}
}

// LdexpSlice is Ldexp for a slice.
func LdexpSlice(x []float64, e int) {
	const maxPart = 1000 // an exponent that is in range, with either sign
	for e != 0 {
		part := max(-maxPart, min(maxPart, e))
		asm.Scale(Power(part), x)
		e -= part
	}
}

// Mirror copies the lower triangle of m to the upper.
func Mirror(m *mat.Dense) { gemm.Mirror(View(m)) }

// Symmetrize replaces m by (m + mᵀ)/2.
func Symmetrize(m *mat.Dense) {
	n, _ := m.Dims()
	stride, data := m.Raw()
	for i := range n {
		for j := range i {
			mean := (data[i*stride+j] + data[j*stride+i]) / 2
			data[i*stride+j], data[j*stride+i] = mean, mean
		}
	}
}

// Split writes the symmetric part of a to sym, and leaves its skew part in a.
func Split(sym, a *mat.Dense) {
	mat.Transpose(sym, a)
	n, _ := a.Dims()
	for i := range n {
		row, s := a.Row(i), sym.Row(i)
		for j, v := range row {
			row[j], s[j] = (v-s[j])/2, (v+s[j])/2
		}
	}
}

// RealForm makes dst the real form [Re Im; −Im Re] of m.
func RealForm(dst *mat.Dense, m *mat.Complex) {
	rows, cols := m.Dims()
	Resize(dst, 2*rows, 2*cols)
	for i := range rows {
		top, bottom := dst.Row(i), dst.Row(rows+i)
		for j, v := range m.Row(i) {
			top[j], top[cols+j] = real(v), imag(v)
			bottom[j], bottom[cols+j] = -imag(v), real(v)
		}
	}
}
