package matio

import (
	"math"
	"math/cmplx"
)

// A Kind says what a matrix is for, which settles how to read a file that
// could mean several things. The zero Kind assumes nothing.
type Kind int

const (
	anyKind Kind = iota
	// Measurements are data to be fitted. A table's time, case or index column
	// is skipped, and so are last rows such as Mean and Total.
	Measurements
	// Symmetric is a symmetric or Hermitian matrix. An entry that is blank or
	// NA is taken from its mirror image, so one triangle is enough. A table may
	// have percentages, brackets for negatives and significance stars.
	Symmetric
	// Covariance is [Symmetric], except that an entry off the diagonal that is
	// missing on both sides is NaN.
	Covariance
	// Correlation is [Covariance], with 1 for a missing entry on the diagonal.
	Correlation
	// Known is a square matrix in which every missing entry is NaN. It may be
	// written as a [Symmetric] one is, but nothing is mirrored.
	Known
	// Basis is q matrices of n×n, stacked by rows. An array of q×n×n or n×n×q
	// is returned in that form, as qn×n.
	Basis
)

// admitsGaps reports whether a reader should give NaN for a missing entry. The
// same kinds are square.
func (k Kind) admitsGaps() bool { return k >= Symmetric && k <= Known }

// gap stands for a missing entry.
func gap() number { return number{value: complex(math.NaN(), 0)} }

func (m *Matrix) isGapAt(i, j int) bool { return math.IsNaN(real(m.At(i, j))) }

func (m *Matrix) isSquare() bool {
	rows, cols := m.Dims()
	return rows == cols
}

// conform fills the gaps that the kind allows to be filled, and refuses those
// that it does not allow.
func (m *Matrix) conform(kind Kind, triangle Choice) *Error {
	if !kind.admitsGaps() || !m.isSquare() {
		return m.checkFinite(nil)
	}
	if err := m.checkFinite(m.isGapAt); err != nil || kind == Known {
		return err
	}
	if triangle != No {
		if err := m.mirror(triangle == Yes); err != nil {
			return err
		}
	}
	n, _ := m.Dims()
	ones, free := 0, 0
	for i := range n {
		for j := range n {
			switch {
			case !m.isGapAt(i, j):
			case i == j && kind == Correlation:
				m.set(i, i, 1)
				ones++
			case i == j:
				return notFinite("row %d, column %d, on the diagonal, is missing", i+1, j+1)
			case !m.isGapAt(j, i):
				return notFinite("row %d, column %d is missing", i+1, j+1).settledBy(optionTriangle)
			case kind == Symmetric:
				return notFinite("row %d, column %d is missing, and so is its mirror image", i+1, j+1)
			default:
				free++
			}
		}
	}
	if ones > 0 {
		m.note("", "took 1 for %s on the diagonal", count(ones, "missing value"))
	}
	if free > 0 {
		m.note("", "found %s of missing entries", count(free/2, "pair"))
	}
	return nil
}

// rounding is how far, relatively, the two sides of a computed symmetric matrix
// may differ. It allows for single precision.
const rounding = 1e-6

// A side is the part of a square matrix above or below its diagonal.
type side bool

const above, below side = true, false

// all reports whether every entry on one side of a square matrix passes a test.
func (m *Matrix) all(s side, test func(i, j int) bool) bool {
	n, _ := m.Dims()
	for i := range n {
		for j := range i {
			if s == below && !test(i, j) || s == above && !test(j, i) {
				return false
			}
		}
	}
	return true
}

// mirror gives each gap the conjugate of its mirror image. If the caller is sure
// of the symmetry, a whole triangle of zeros counts as gaps.
func (m *Matrix) mirror(sure bool) *Error {
	isZero := func(i, j int) bool { return m.At(i, j) == 0 }
	zerosAbove, zerosBelow := sure && m.all(above, isZero), sure && m.all(below, isZero)
	n, _ := m.Dims()
	up, down, differ := 0, 0, false
	for i := range n {
		for j := range i {
			switch lowerGap, upperGap := zerosBelow || m.isGapAt(i, j), zerosAbove || m.isGapAt(j, i); {
			case upperGap && !lowerGap:
				m.set(j, i, cmplx.Conj(m.At(i, j)))
				up++
			case lowerGap && !upperGap:
				m.set(i, j, cmplx.Conj(m.At(j, i)))
				down++
			case !lowerGap:
				a, b := m.At(i, j), cmplx.Conj(m.At(j, i))
				differ = differ || cmplx.Abs(a-b) > rounding*cmplx.Abs(a)
			}
		}
	}
	switch half := n * (n - 1) / 2; {
	case up+down == 0:
		return nil
	case differ && !sure:
		return failf("some entries are missing on one side of the diagonal, but the others are not symmetric").settledBy(optionTriangle)
	case up == half:
		m.note("", "mirrored the lower triangle")
	case down == half:
		m.note("", "mirrored the upper triangle")
	default:
		m.note("", "took %s from across the diagonal", count(up+down, "missing value"))
	}
	return m.checkDiagonalNames()
}

// checkDiagonalNames refuses a triangle whose diagonal does not pair each
// variable with itself, as when a table leaves out its first row.
func (m *Matrix) checkDiagonalNames() *Error {
	if m.RowNames == nil || m.ColumnNames == nil {
		return nil
	}
	columns := make(map[string]int, len(m.ColumnNames))
	for j, name := range m.ColumnNames {
		columns[name] = j
	}
	for i, name := range m.RowNames {
		if j, ok := columns[name]; ok && name != m.ColumnNames[i] {
			return failf("%s is row %d but column %d, so the triangle cannot be mirrored: give every variable a row and a column, in one order",
				quote(name), i+1, j+1)
		}
	}
	return nil
}

// stack rearranges an a×b×c array into square matrices stacked by rows. m holds
// entry (i, j, k) in column k of row i·b+j, or if byColumns of row i+j·a.
func (m *Matrix) stack(a int, byColumns bool, limit int64) (*Matrix, *Error) {
	rows, c := m.Dims()
	b := rows / a
	first := func(i, j, k int) complex128 { return m.At(i*b+j, k) } // entry (j, k) of matrix i
	if byColumns {
		first = func(i, j, k int) complex128 { return m.At(i+j*a, k) }
	}
	last := func(k, i, j int) complex128 { return first(i, j, k) }
	entry, q, n, axis := first, a, c, "first"
	switch {
	case a != b && b != c:
		return nil, failf("the array is %d×%d×%d, but a basis is q×n×n or n×n×q", a, b, c)
	case b != c || a == b && !areHermitian(first, n) && areHermitian(last, n):
		entry, q, n, axis = last, c, a, "last"
	}
	out, err := size{int64(q) * int64(n), int64(n), m.Complex != nil}.allocate(limit)
	if err != nil {
		return nil, err
	}
	for row := range q * n {
		for j := range n {
			out.set(row, j, entry(row/n, row%n, j))
		}
	}
	out.note("", "took the %d×%d×%d array as %d of %d×%d, counted by its %s index", a, b, c, q, n, n, axis)
	return out, nil
}

// areHermitian reports whether each of n matrices of n×n is Hermitian.
func areHermitian(entry func(k, i, j int) complex128, n int) bool {
	for k := range n {
		largest, asymmetry := 0.0, 0.0
		for i := range n {
			for j := range n {
				largest = max(largest, cmplx.Abs(entry(k, i, j)))
				asymmetry = max(asymmetry, cmplx.Abs(entry(k, i, j)-cmplx.Conj(entry(k, j, i))))
			}
		}
		if asymmetry > rounding*largest {
			return false
		}
	}
	return true
}

// folded returns the size of the matrix in which a reader holds an a×b×c array
// for stack.
func folded(a, b, c int64, isComplex bool) size {
	return size{int64(min(float64(a)*float64(b), 0x1p62)), c, isComplex}
}
