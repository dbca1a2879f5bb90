package eig

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// shape stands in for a matrix in a message, which keeps the matrix off the heap.
type shape struct{ rows, cols int }

func (s shape) Dims() (rows, cols int) { return s.rows, s.cols }

func checkShape(s *mat.Dense) error {
	if s == nil {
		return fault.Matrix("S", s)
	}
	rows, cols := s.Dims()
	switch {
	case rows == 0 || cols == 0:
		return fault.Matrix("S", s)
	case rows != cols:
		return fault.Square("S", shape{rows, cols})
	}
	return nil
}

// safeSquares bounds the squared norms of the matrices that need no scaling, and
// so does its inverse. Fourth powers of their negligible entries are in range.
const safeSquares = 0x1p200

// magnitude says how to bring a matrix into a range where products of a few
// entries neither overflow nor underflow.
type magnitude struct {
	// exponent is the power of two to divide by. It is zero for most input.
	exponent int
	// tinySquare is the square of a negligible entry, after that division.
	tinySquare float64
}

// factor returns 2^−exponent.
func (m magnitude) factor() float64 {
	return dense.Power(-m.exponent)
}

// measure returns the magnitude of the lower triangle of s, or an error that
// names its first entry that is not finite.
func measure(s *mat.Dense) (magnitude, error) {
	n, _ := s.Dims()
	sum := 0.0
	for i := range n {
		row := s.Row(i)[:i+1]
		if i >= lanes {
			sum += asm.Dot(row, row)
			continue
		}
		for _, v := range row {
			sum += v * v
		}
	}
	if 1/safeSquares < sum && sum < safeSquares {
		return magnitude{0, sum * (negligible * negligible)}, nil
	}
	largest := 0.0
	for i := range n {
		for j, v := range s.Row(i)[:i+1] {
			if !fault.Finite(v) {
				return magnitude{}, fault.New(fault.Place("S", i, j)+" is "+fault.Number(v), mat.ErrNotFinite)
			}
			largest = max(largest, math.Abs(v))
		}
	}
	// The limits keep the factor itself a normal number.
	_, exponent := math.Frexp(largest)
	exponent = min(max(exponent, -1022), 1022)
	tiny := math.Ldexp(largest, -exponent) * negligible
	return magnitude{exponent, tiny * tiny}, nil
}
