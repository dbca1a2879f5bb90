package mat

import (
	"math"
	"strconv"

	"github.com/procrustes/procrustes/asm"
)

// inputError names the cause of one of the sentinel errors.
type inputError struct {
	text string
	kind error
}

func (e *inputError) Error() string { return e.text }
func (e *inputError) Unwrap() error { return e.kind }

var errNil error = &inputError{"A is nil", ErrShape}

func errNotSquare(a *Dense) error {
	return &inputError{"A is " + strconv.Itoa(a.rows) + "×" + strconv.Itoa(a.cols) + " but must be square", ErrShape}
}

// checkFinite returns an error that names the first NaN or infinity in a, or in
// its lower triangle.
func checkFinite(a *Dense, lowerOnly bool) error {
	if a.MaxAbs() <= math.MaxFloat64 {
		return nil
	}
	for i := range a.rows {
		row := a.Row(i)
		if lowerOnly {
			row = row[:i+1]
		}
		if asm.MaxAbs(row) <= math.MaxFloat64 {
			continue
		}
		for j, v := range row {
			if math.Abs(v) <= math.MaxFloat64 {
				continue
			}
			name := "NaN"
			if v > 0 {
				name = "+Inf"
			} else if v < 0 {
				name = "-Inf"
			}
			return &inputError{"A[" + strconv.Itoa(i) + "," + strconv.Itoa(j) + "] is " + name, ErrNotFinite}
		}
	}
	return nil
}
