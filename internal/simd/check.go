package simd

// The values with which a kernel panics.
const (
	PanicLength   = "asm: lengths do not agree"
	PanicBounds   = "asm: block is out of bounds"
	PanicMultiple = "asm: size is not a whole number of blocks"
)

// CheckBlock panics unless rows and cols are positive, the steps are not
// negative, and (rows−1)·rowStep + (cols−1)·colStep < length. It takes that sum
// in float64, which cannot overflow and is exact up to any slice's length.
func CheckBlock(length, rows, rowStep, cols, colStep int) {
	if rows|(rows-1)|cols|(cols-1)|rowStep|colStep < 0 ||
		float64(rows-1)*float64(rowStep)+float64(cols-1)*float64(colStep) >= float64(length) {
		panic(PanicBounds)
	}
}
