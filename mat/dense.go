package mat

import "github.com/procrustes/procrustes/internal/gemm"

// Dense is a real matrix stored by rows. The zero value is an empty matrix.
type Dense struct {
	shape
	data []float64
}

// New returns a rows×cols matrix of zeros.
func New(rows, cols int) *Dense {
	s, size := packedShape(rows, cols)
	return &Dense{s, make([]float64, size)}
}

// Wrap returns a matrix that shares data, with entry (i, j) at
// data[i*stride+j]. This is the layout of gonum's RawMatrix.
func Wrap(rows, cols, stride int, data []float64) *Dense {
	m := new(Dense) // Wrap is inlined, so m can stay on the caller's stack
	m.wrap(rows, cols, stride, data)
	return m
}

func (m *Dense) wrap(rows, cols, stride int, data []float64) {
	s, size := stridedShape(rows, cols, stride, len(data))
	*m = Dense{s, data[:size:size]}
}

// Dims returns the number of rows and columns.
func (m *Dense) Dims() (rows, cols int) { return m.rows, m.cols }

// At returns entry (i, j), counting from zero.
func (m *Dense) At(i, j int) float64 { return m.data[m.index(i, j)] }

// Set sets entry (i, j) to v.
func (m *Dense) Set(i, j int, v float64) { m.data[m.index(i, j)] = v }

// Row returns row i. The slice shares the matrix's memory.
func (m *Dense) Row(i int) []float64 {
	lo, hi := m.rowSpan(i)
	return m.data[lo:hi:hi]
}

// Raw returns the arguments that Wrap would need to share m's memory.
func (m *Dense) Raw() (stride int, data []float64) { return m.stride, m.data }

// View returns the rows×cols block whose first entry is (i, j). It shares m's
// memory, and is a value so that taking it allocates nothing.
func (m *Dense) View(i, j, rows, cols int) Dense {
	s, lo, hi := m.block(i, j, rows, cols)
	return Dense{s, m.data[lo:hi:hi]}
}

// Reset makes m a rows×cols matrix of zeros with stride cols. It reuses m's
// memory if that is large enough, unless m is a strided view of another matrix.
func (m *Dense) Reset(rows, cols int) { m.shape, m.data = reset(m.shape, m.data, rows, cols) }

// Clone returns a copy of m that shares no memory with it.
func (m *Dense) Clone() *Dense {
	c := New(m.rows, m.cols)
	Copy(c, m)
	return c
}

// Copy sets dst = a. The shapes must agree.
func Copy(dst, a *Dense) {
	if dst.rows != a.rows || dst.cols != a.cols {
		panic(panicShape)
	}
	gemm.Copy(dst.as(Plain), a.as(Plain))
}

// Transpose sets dst = aᵀ. The two must not overlap.
func Transpose(dst, a *Dense) {
	if dst.rows != a.cols || dst.cols != a.rows {
		panic(panicShape)
	}
	dst.checkApart(a)
	gemm.Copy(dst.as(Plain), a.as(Transposed))
}

// as returns the view of op(m) that the internal packages work on.
func (m *Dense) as(op Op) *gemm.Matrix {
	if op == Transposed {
		return &gemm.Matrix{Data: m.data, Rows: m.cols, Cols: m.rows, RowStep: 1, ColStep: m.stride}
	}
	return &gemm.Matrix{Data: m.data, Rows: m.rows, Cols: m.cols, RowStep: m.stride, ColStep: 1}
}
