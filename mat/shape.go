package mat

import "math"

const (
	panicShape = "mat: shapes do not agree"
	panicSize  = "mat: size is negative or too large"
	panicIndex = "mat: index out of range"
	panicWrap  = "mat: stride or data too short for the shape"
)

// safeSide is a size whose square fits any int, so that no division need check it.
const safeSide = 1<<15 - 1

// shape is the index arithmetic that Dense and Complex share.
type shape struct{ rows, cols, stride int }

// packedShape returns the shape with no gap between rows, and its length.
func packedShape(rows, cols int) (shape, int) {
	if rows < 0 || cols < 0 || (rows|cols > safeSide && cols > 0 && rows > math.MaxInt/cols) {
		panic(panicSize)
	}
	return shape{rows, cols, cols}, rows * cols
}

// stridedShape checks a shape against the entries available, and returns how
// many it spans.
func stridedShape(rows, cols, stride, available int) (shape, int) {
	if rows < 0 || cols < 0 {
		panic(panicSize)
	}
	if rows == 0 || cols == 0 {
		return shape{rows, cols, cols}, 0
	}
	if stride < cols || float64(rows-1)*float64(stride)+float64(cols) > float64(available) { // which cannot overflow
		panic(panicWrap)
	}
	return shape{rows, cols, stride}, (rows-1)*stride + cols
}

func (s *shape) index(i, j int) int {
	if uint(i) >= uint(s.rows) || uint(j) >= uint(s.cols) {
		panic(panicIndex)
	}
	return i*s.stride + j
}

func (s *shape) rowSpan(i int) (lo, hi int) {
	if uint(i) >= uint(s.rows) {
		panic(panicIndex)
	}
	return i * s.stride, i*s.stride + s.cols
}

// block returns the shape of a sub-matrix and the span of its entries.
func (s *shape) block(i, j, rows, cols int) (b shape, lo, hi int) {
	if i < 0 || j < 0 || rows < 0 || cols < 0 || rows > s.rows-i || cols > s.cols-j {
		panic(panicIndex)
	}
	if rows == 0 || cols == 0 {
		return shape{rows, cols, cols}, 0, 0
	}
	lo = i*s.stride + j
	return shape{rows, cols, s.stride}, lo, lo + (rows-1)*s.stride + cols
}

// reset returns zeroed storage for a rows×cols matrix. The gaps between the
// rows of a strided matrix belong to someone else, so its memory is not reused.
func reset[T float64 | complex128](old shape, data []T, rows, cols int) (shape, []T) {
	s, size := packedShape(rows, cols)
	if size > cap(data) || old.stride != old.cols {
		return s, make([]T, size)
	}
	data = data[:size]
	clear(data)
	return s, data
}
