package gemm

import "github.com/procrustes/procrustes/asm"

// Matrix is a view with entry (i, j) at Data[i*RowStep+j*ColStep]. One of the
// two steps is 1.
//
// Views are passed by pointer, which is faster than copying seven words. The
// functions that return one are inlined, so that it lives on the caller's stack.
type Matrix struct {
	Data             []float64
	Rows, Cols       int
	RowStep, ColStep int
}

// ByRows returns the view of data as a matrix stored by rows.
func ByRows(rows, cols, stride int, data []float64) Matrix {
	return Matrix{data, rows, cols, stride, 1}
}

// Packed returns the view of data, from offset on, as rows with no gaps.
func Packed(rows, cols int, data []float64, offset int) *Matrix {
	return &Matrix{data[offset:], rows, cols, cols, 1}
}

// Transposed returns the view of mᵀ.
func (m *Matrix) Transposed() *Matrix { return &Matrix{m.Data, m.Cols, m.Rows, m.ColStep, m.RowStep} }

// Block returns the view of the rows×cols block whose first entry is (i, j).
func (m *Matrix) Block(i, j, rows, cols int) *Matrix {
	return &Matrix{m.Data[min(i*m.RowStep+j*m.ColStep, len(m.Data)):], rows, cols, m.RowStep, m.ColStep}
}

// Row returns row i of a matrix stored by rows.
func (m *Matrix) Row(i int) []float64 { return m.Tail(i, 0) }

// Tail returns row i from column j on.
func (m *Matrix) Tail(i, j int) []float64 { return m.Data[i*m.RowStep+j : i*m.RowStep+m.Cols] }

// SwapRows exchanges two rows of a matrix stored by rows.
func (m *Matrix) SwapRows(i, j int) {
	if i == j {
		return
	}
	x, y := m.Row(i), m.Row(j)
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}

// SwapCols exchanges two columns of a matrix stored by rows.
func (m *Matrix) SwapCols(i, j int) {
	for k := range m.Rows {
		row := m.Data[k*m.RowStep:]
		row[i], row[j] = row[j], row[i]
	}
}

// Clear sets a matrix stored by rows to zero.
func (m *Matrix) Clear() {
	count, length := m.lines()
	for i := range count {
		clear(m.Data[i*m.RowStep:][:length])
	}
}

// SetIdentity sets m to ones on the diagonal and zeros elsewhere.
func (m *Matrix) SetIdentity() {
	if m.ColStep != 1 {
		m = m.Transposed()
	}
	m.Clear()
	for i := range min(m.Rows, m.Cols) {
		m.Data[i*m.RowStep+i] = 1
	}
}

// plainSide is the size up to which a plain loop transposes faster than a kernel.
const plainSide = 4

// Copy sets dst = src. The two have the same shape, and do not overlap.
func Copy(dst, src *Matrix) {
	if dst.ColStep != 1 {
		dst, src = dst.Transposed(), src.Transposed()
	}
	if src.ColStep == 1 {
		if size := src.Rows * src.Cols; src.RowStep == src.Cols && dst.RowStep == src.Cols {
			copy(dst.Data[:size], src.Data[:size])
			return
		}
		for i := 0; i < src.Rows && src.Cols > 0; i++ {
			copy(dst.Row(i), src.Row(i))
		}
		return
	}
	if src.Rows <= plainSide && src.Cols <= plainSide {
		for i := range dst.Rows {
			row := dst.Row(i)
			for j := range row {
				row[j] = src.Data[i+j*src.ColStep]
			}
		}
		return
	}
	const side = 64 // two such blocks stay in the nearest caches
	for i := 0; i < src.Rows; i += side {
		for j := 0; j < src.Cols; j += side {
			asm.Transpose(dst.Data[i*dst.RowStep+j:], dst.RowStep, src.Data[i+j*src.ColStep:], src.ColStep,
				min(side, src.Cols-j), min(side, src.Rows-i))
		}
	}
}

// Mirror copies the lower triangle of the square matrix m onto its upper
// triangle.
func Mirror(m *Matrix) {
	const band = 8
	for lo := 0; lo < m.Rows; lo += band {
		size := min(band, m.Rows-lo)
		from, to := m.Data[lo*m.RowStep:], m.Data[lo*m.ColStep:]
		stride, rows, cols := m.RowStep, size, lo
		if m.ColStep != 1 {
			stride, rows, cols = m.ColStep, lo, size
		}
		if lo > 0 {
			asm.Transpose(to, stride, from, stride, rows, cols)
		}
		corner := from[lo*m.ColStep:]
		for i := 1; i < size; i++ {
			for from, to := i*m.RowStep, i*m.ColStep; from != to; from, to = from+m.ColStep, to+m.RowStep {
				corner[to] = corner[from]
			}
		}
	}
}
