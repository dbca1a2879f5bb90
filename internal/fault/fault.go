// Package fault builds errors that name a cause and match a sentinel, without
// package fmt, and checks input matrices.
package fault

import (
	"math"
	"strconv"

	"github.com/procrustes/procrustes/mat"
)

type described struct {
	text  string
	kinds []error
}

func (e *described) Error() string   { return e.text }
func (e *described) Unwrap() []error { return e.kinds }

// New returns an error that reads as text and matches each of kinds.
func New(text string, kinds ...error) error { return &described{text, kinds} }

// Number formats v for a message.
func Number(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// Shape formats a shape as "3×4".
func Shape(rows, cols int) string { return strconv.Itoa(rows) + "×" + strconv.Itoa(cols) }

// Place formats an entry's name as "X[2,5]".
func Place(name string, i, j int) string {
	return name + "[" + strconv.Itoa(i) + "," + strconv.Itoa(j) + "]"
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Matrix returns an error if m is nil or empty, or has an entry that is not
// finite.
func Matrix(name string, m *mat.Dense) error {
	if m == nil {
		return isNil(name)
	}
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return isEmpty(name, rows, cols)
	}
	if Finite(m.MaxAbs()) {
		return nil
	}
	for i := range rows {
		for j, v := range m.Row(i) {
			if !Finite(v) {
				return New(Place(name, i, j)+" is "+Number(v), mat.ErrNotFinite)
			}
		}
	}
	return nil
}

// ComplexMatrix is Matrix for a complex matrix.
func ComplexMatrix(name string, m *mat.Complex) error {
	if m == nil {
		return isNil(name)
	}
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return isEmpty(name, rows, cols)
	}
	for i := range rows {
		for j, v := range m.Row(i) {
			for _, part := range [2]float64{real(v), imag(v)} {
				if !Finite(part) {
					return New(Place(name, i, j)+" is "+Number(part), mat.ErrNotFinite)
				}
			}
		}
	}
	return nil
}

func isNil(name string) error { return New(name+" is nil", mat.ErrShape) }

func isEmpty(name string, rows, cols int) error {
	return New(name+" is empty ("+Shape(rows, cols)+")", mat.ErrShape)
}

// Shaped is a real or complex matrix.
type Shaped interface{ Dims() (rows, cols int) }

// Square returns an error unless m is square.
func Square(name string, m Shaped) error {
	if rows, cols := m.Dims(); rows != cols {
		return New(name+" is "+Shape(rows, cols)+" but must be square", mat.ErrShape)
	}
	return nil
}

// Sized returns an error unless m is rows×cols.
func Sized(name string, m Shaped, rows, cols int) error {
	if r, c := m.Dims(); r != rows || c != cols {
		return New(name+" is "+Shape(r, c)+" but must be "+Shape(rows, cols), mat.ErrShape)
	}
	return nil
}

// SameShape returns an error that gives both shapes unless they agree, with a
// hint where one is the transpose of the other.
func SameShape(nameA string, a Shaped, nameB string, b Shaped) error {
	ar, ac := a.Dims()
	br, bc := b.Dims()
	return sameDims(nameA, ar, ac, nameB, br, bc)
}

func sameDims(nameA string, ar, ac int, nameB string, br, bc int) error {
	if ar == br && ac == bc {
		return nil
	}
	text := nameA + " is " + Shape(ar, ac) + " but " + nameB + " is " + Shape(br, bc) + ": the shapes must agree"
	if ar == bc && ac == br {
		text += " (is one of them transposed?)"
	}
	return New(text, mat.ErrShape)
}

// Pair applies Matrix to both matrices, and then SameShape.
func Pair(nameA string, a *mat.Dense, nameB string, b *mat.Dense) error {
	if err := Matrix(nameA, a); err != nil {
		return err
	}
	if err := Matrix(nameB, b); err != nil {
		return err
	}
	ar, ac := a.Dims()
	br, bc := b.Dims()
	return sameDims(nameA, ar, ac, nameB, br, bc) // an interface would move a and b to the heap
}

// Addressable refuses a rows×cols matrix whose solve would take that many
// float64s, if this machine could not address them.
func Addressable(name string, rows, cols int, words float64) error {
	const addressable = min(math.MaxInt, 1<<47) // bytes; 64-bit systems give a process no more
	if 8*words > addressable {
		return New(name+" is "+Shape(rows, cols)+", which needs more workspace than this machine can address", mat.ErrShape)
	}
	return nil
}
