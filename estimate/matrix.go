package estimate

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// Matrix is a real or a complex matrix.
type Matrix interface {
	*mat.Dense | *mat.Complex
	Dims() (rows, cols int)
}

// The statistics are written once, for real matrices. A complex matrix enters
// them as its real form [Re Im; −Im Re], which turns complex products into real
// ones. The left half of that, [Re; −Im], is its stacked form.

// parts returns the number of real numbers in an entry of M.
func parts[M Matrix]() int {
	if _, isComplex := any(M(nil)).(*mat.Complex); isComplex {
		return 2
	}
	return 1
}

// checkMatrix returns an error if m is nil or empty, or is not finite.
func checkMatrix[M Matrix](name string, m M) error {
	if z, isComplex := any(m).(*mat.Complex); isComplex {
		return fault.ComplexMatrix(name, z)
	}
	return fault.Matrix(name, any(m).(*mat.Dense))
}

// checkSquare is checkMatrix for a matrix that must be n×n.
func checkSquare[M Matrix](name string, m M, n int) error {
	if err := checkMatrix(name, m); err != nil {
		return err
	}
	return fault.Sized(name, m, n, n)
}

// A rowReader fills dst with the entries of row i from column lo on.
type rowReader func(dst []float64, i, lo int)

// stackedRows reads the stacked form of m, without making it.
func stackedRows[M Matrix](m M) rowReader {
	z, isComplex := any(m).(*mat.Complex)
	if !isComplex {
		d := any(m).(*mat.Dense)
		return func(dst []float64, i, lo int) { copy(dst, d.Row(i)[lo:]) }
	}
	n, _ := z.Dims()
	return func(dst []float64, i, lo int) {
		for j, v := range z.Row(i % n)[lo:][:len(dst)] {
			if dst[j] = real(v); i >= n {
				dst[j] = -imag(v)
			}
		}
	}
}

// completeRealForm fills the right half of m from the stacked form in its left.
func completeRealForm(m *mat.Dense) {
	rows, cols := m.Dims()
	for i := range rows / 2 {
		top, bottom := m.Row(i), m.Row(rows/2+i)
		for j := range cols / 2 {
			top[cols/2+j], bottom[cols/2+j] = -bottom[j], top[j]
		}
	}
}

// realForm returns a new matrix, the real form of m.
func realForm[M Matrix](m M) *mat.Dense {
	z, isComplex := any(m).(*mat.Complex)
	if !isComplex {
		return any(m).(*mat.Dense).Clone()
	}
	form := new(mat.Dense)
	dense.RealForm(form, z)
	return form
}

// unstack returns the matrix whose stacked form is m. It may share m's memory.
func unstack[M Matrix](m *mat.Dense) M {
	if same, isReal := any(m).(M); isReal {
		return same
	}
	rows, cols := m.Dims()
	z := mat.NewComplex(rows/2, cols)
	for i := range rows / 2 {
		top, bottom := m.Row(i), m.Row(rows/2+i)
		for j := range cols {
			z.Set(i, j, complex(top[j], 0-bottom[j]))
		}
	}
	return any(z).(M)
}

// fromRealForm is the inverse of realForm.
func fromRealForm[M Matrix](m *mat.Dense) M {
	rows, cols := m.Dims()
	left := m.View(0, 0, rows, cols/parts[M]())
	return unstack[M](&left)
}

// fromReal returns m as an M. It may share m's memory.
func fromReal[M Matrix](m *mat.Dense) M {
	rows, cols := m.Dims()
	if parts[M]() == 2 {
		stacked := mat.New(2*rows, cols)
		top := stacked.View(0, 0, rows, cols)
		mat.Copy(&top, m)
		m = stacked
	}
	return unstack[M](m)
}

// scaleRows multiplies row i of m by factors[i], or divides it.
func scaleRows(m *mat.Dense, factors []float64, divide bool) {
	for i, f := range factors {
		row := m.Row(i)
		for j := range row {
			if divide {
				row[j] /= f
			} else {
				row[j] *= f
			}
		}
	}
}

func rowOf(v []float64) *mat.Dense { return mat.Wrap(1, len(v), len(v), v) }

// norm returns the Euclidean norm of v, free of overflow.
func norm(v []float64) float64 { return rowOf(v).Norm() }

// rowNorms returns the norm of each row of m.
func rowNorms(m *mat.Dense) []float64 {
	rows, _ := m.Dims()
	norms := make([]float64, rows)
	for i := range norms {
		norms[i] = norm(m.Row(i))
	}
	return norms
}

// ratio returns a/b, or 0 where both vanish.
func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}

func square(v float64) float64 { return v * v }

func isMissing(v float64) bool { return math.IsNaN(v) }
