package gemm

import (
	"math"

	"github.com/procrustes/procrustes/asm"
)

const (
	// leastSum is the least sum of squares to which those that underflow, below
	// 2⁻¹⁰²², add less than its rounding error, however many they are.
	leastSum = 0x1p-900
	// Rescue is a factor that brings a number whose square overflows or
	// underflows into range, by multiplying or dividing it.
	Rescue = 0x1p600
)

// lines returns the number and the length of the runs of consecutive entries in
// m, which is stored by rows.
func (m *Matrix) lines() (count, length int) {
	if m.RowStep == m.Cols || m.Cols == 0 {
		return 1, m.Rows * m.Cols
	}
	return m.Rows, m.Cols
}

// MaxAbs returns the largest magnitude in m, which is stored by rows, or NaN if
// an entry is NaN.
func MaxAbs(m *Matrix) (largest float64) {
	count, length := m.lines()
	for i := range count {
		largest = max(largest, asm.MaxAbs(m.Data[i*m.RowStep:][:length]))
	}
	return largest
}

// Norm returns the Frobenius norm of m, which is stored by rows. No square
// overflows, and none that matters underflows.
func Norm(m *Matrix) float64 {
	count, length := m.lines()
	sum := 0.0
	for i := range count {
		x := m.Data[i*m.RowStep:][:length]
		sum += asm.Dot(x, x)
	}
	if sum >= leastSum && sum <= math.MaxFloat64 {
		return math.Sqrt(sum)
	}
	scale := 1 / Rescue
	if sum < 1 {
		scale = Rescue
	}
	sum = 0
	for i := range count {
		for _, v := range m.Data[i*m.RowStep:][:length] {
			v *= scale
			sum += v * v
		}
	}
	return math.Sqrt(sum) / scale
}
