package simd

import "math/bits"

// The values with which a kernel panics.
const (
	PanicLength   = "asm: lengths do not agree"
	PanicBounds   = "asm: block is out of bounds"
	PanicMultiple = "asm: size is not a whole number of blocks"
)

// CheckBlock panics unless rows and cols are positive, the steps are not
// negative, and (rows−1)·rowStep + (cols−1)·colStep < length without overflow.
func CheckBlock(length, rows, rowStep, cols, colStep int) {
	over1, down := bits.Mul(uint(rows-1), uint(rowStep))
	over2, across := bits.Mul(uint(cols-1), uint(colStep))
	if over1|over2 != 0 || rows|(rows-1)|cols|(cols-1)|rowStep|colStep|int(down|across) < 0 || down+across >= uint(length) {
		panic(PanicBounds)
	}
}
