package matio

import (
	"fmt"
	"math"
	"strings"
)

// A level 4 MAT-file is a series of variables. Each has five 32-bit words (type,
// rows, columns, whether it is complex, and the length of its name), the name,
// and the real and the imaginary parts by columns. The decimal digits MOPT of
// the type are the byte order, 0, the precision, and one of the forms below.
const (
	mat4HeaderLength = 20

	mat4Text   = 1
	mat4Sparse = 2 // a table of row, column and value, whose last row is the shape
)

type mat4Variable struct {
	name   string
	scalar scalar
	form   int
	size   size
	data   string
}

// parseMAT4 reads a header and a name, and returns all that follows as data.
func parseMAT4(data string) (v mat4Variable, ok bool) {
	if len(data) < mat4HeaderLength {
		return v, false
	}
	// Types are below 2000, so the first byte of a big-endian one is zero.
	order := scalar{'u', 4, data[:2] == "\x00\x00" && data[2] != 0}
	word := func(k int) int64 { return int64(order.bits([]byte(data[4*k : 4*k+4]))) }
	kind, nameLength := word(0)-1000*int64(oneIf(order.bigEndian)), word(4)
	if kind < 0 || kind > 52 || kind%10 > mat4Sparse || word(3) > 1 ||
		nameLength < 1 || nameLength > int64(len(data)-mat4HeaderLength) || data[mat4HeaderLength+nameLength-1] != 0 {
		return v, false
	}
	v.name, _, _ = strings.Cut(data[mat4HeaderLength:], "\x00")
	v.scalar = scalar{"ffiiuu"[kind/10], int("844221"[kind/10] - '0'), order.bigEndian}
	v.form, v.size, v.data = int(kind%10), size{word(1), word(2), word(3) == 1}, data[mat4HeaderLength+nameLength:]
	return v, true
}

func isMAT4(data string) bool {
	_, ok := parseMAT4(data)
	return ok
}

func listMAT4(data string, limit int64) (variables []variable, _ *Error) {
	for data != "" {
		v, ok := parseMAT4(data)
		if !ok {
			return nil, failf("the file is damaged or truncated: variable %d lacks its header", len(variables)+1)
		}
		length := float64(v.size.rows) * float64(v.size.cols) * float64(v.scalar.size<<oneIf(v.size.isComplex))
		if length > float64(len(v.data)) {
			return nil, truncated(fmt.Sprintf("inside variable %d", len(variables)+1))
		}
		v.data, data = v.data[:int(length)], v.data[int(length):]
		found := variable{name: v.name, load: func(Kind) (*Matrix, *Error) { return v.load(limit) }}
		if v.form == mat4Text {
			found.other = "text"
		}
		variables = append(variables, found)
	}
	return variables, nil
}

func (v mat4Variable) load(limit int64) (*Matrix, *Error) {
	m, err := v.size.allocate(limit)
	r := strings.NewReader(v.data)
	for part := 0; part <= oneIf(v.size.isComplex) && err == nil; part++ {
		next := denseWalk(m, true)
		err = v.scalar.each(r, int(v.size.rows*v.size.cols), func(x float64) {
			i, j := next()
			m.setPart(i, j, part, x)
		})
	}
	if err != nil || v.form != mat4Sparse {
		return m, err
	}
	return expandMAT4(m, limit)
}

// expandMAT4 turns the table of a sparse matrix into the matrix. A fourth column
// holds imaginary parts.
func expandMAT4(list *Matrix, limit int64) (*Matrix, *Error) {
	n, cols := list.Dims()
	if list.Real == nil || cols != 3 && cols != 4 {
		return nil, failf("the file is damaged: the sparse matrix is not a table of 3 or 4 columns")
	}
	within := func(v, most float64) bool { return v >= 1 && v <= most && v == math.Trunc(v) }
	shape := list.Real.Row(n - 1)
	if !within(shape[0], math.MaxInt32) || !within(shape[1], math.MaxInt32) {
		return nil, failf("the sparse matrix is empty or damaged: its shape is %g×%g", shape[0], shape[1])
	}
	m, err := size{int64(shape[0]), int64(shape[1]), cols == 4}.allocate(limit)
	for k := 0; k < n-1 && err == nil; k++ {
		entry := list.Real.Row(k)
		if !within(entry[0], shape[0]) || !within(entry[1], shape[1]) {
			return nil, errSparseIndex()
		}
		m.add(int(entry[0])-1, int(entry[1])-1, complex(entry[2], entry[cols-1])) // a real matrix keeps the real part
	}
	return m, err
}
