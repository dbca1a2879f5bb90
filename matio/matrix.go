package matio

import (
	"fmt"
	"slices"

	"github.com/procrustes/procrustes/internal/bytesize"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// A Matrix is a real or a complex matrix, with what its file says about it.
type Matrix struct {
	// Real is the matrix, or nil if it is complex.
	Real *mat.Dense
	// Complex is the matrix, or nil if it is real.
	Complex *mat.Complex
	// Name is the variable's name, in the formats that have variables.
	Name string
	// RowNames and ColumnNames are a table's labels and header. Each is nil, or
	// has one name for each row or column.
	RowNames, ColumnNames []string
	// Notes lists what the reader skipped or assumed. Show them to the user.
	Notes []Note
	// Dropped lists the rows of the table, counted from 0 below its header, that
	// [Options.DropGaps] left out.
	Dropped []int
	// Infinite lets the writers pass entries that are ±Inf, such as the standard
	// error of what the data do not determine. JSON has null for them. Package
	// matio does not read such a file back.
	Infinite bool
}

// A Note tells of something that the reader skipped or assumed.
type Note struct {
	// Text is a phrase such as "skipped the header on line 1".
	Text string
	// Option is empty unless another reading is plausible. It then names the
	// field of [Options] that selects it, or is "Columns" for the lists given to
	// [File.Select].
	Option string
}

// Dims returns the number of rows and columns.
func (m *Matrix) Dims() (rows, cols int) {
	if m.Complex != nil {
		return m.Complex.Dims()
	}
	return m.Real.Dims()
}

// At returns entry (i, j), counting from zero, of either kind of matrix.
func (m *Matrix) At(i, j int) complex128 {
	if m.Complex != nil {
		return m.Complex.At(i, j)
	}
	return complex(m.Real.At(i, j), 0)
}

func (m *Matrix) set(i, j int, v complex128) {
	if m.Complex != nil {
		m.Complex.Set(i, j, v)
	} else {
		m.Real.Set(i, j, real(v))
	}
}

// setPart sets the real part of an entry for part 0, and then the imaginary for 1.
func (m *Matrix) setPart(i, j, part int, v float64) {
	if part == 0 {
		m.set(i, j, complex(v, 0))
	} else {
		m.set(i, j, complex(real(m.At(i, j)), v))
	}
}

// add adds v to an entry: sparse formats may list one several times.
func (m *Matrix) add(i, j int, v complex128) {
	if old := m.At(i, j); old != 0 {
		v += old
	}
	m.set(i, j, v)
}

// store sets an entry of a matrix in text, which is real until its first
// complex entry comes.
func (m *Matrix) store(i, j int, n number, limit int64) *Error {
	if n.isComplex && m.Complex == nil {
		rows, cols := m.Dims()
		wide, err := size{int64(rows), int64(cols), true}.allocate(limit)
		if err != nil {
			return err
		}
		for r := range i + 1 {
			for c, v := range m.Real.Row(r) {
				wide.set(r, c, complex(v, 0))
			}
		}
		m.Real, m.Complex = nil, wide.Complex
	}
	m.set(i, j, n.value)
	return nil
}

// part returns a copy of the given rows and columns, with their names.
func (m *Matrix) part(rows, columns []int) *Matrix {
	pick := func(names []string, places []int) (picked []string) {
		for i := 0; names != nil && i < len(places); i++ {
			picked = append(picked, names[places[i]])
		}
		return picked
	}
	p := size{int64(len(rows)), int64(len(columns)), m.Complex != nil}.zeros()
	p.RowNames, p.ColumnNames, p.Notes = pick(m.RowNames, rows), pick(m.ColumnNames, columns), slices.Clip(m.Notes)
	for i, row := range rows {
		for j, column := range columns {
			p.set(i, j, m.At(row, column))
		}
	}
	return p
}

func notef(option, format string, args ...any) Note {
	return Note{fmt.Sprintf(format, args...), option}
}

func (m *Matrix) note(option, format string, args ...any) {
	m.Notes = append(m.Notes, notef(option, format, args...))
}

func (m *Matrix) hasNote(option string) bool {
	return slices.ContainsFunc(m.Notes, func(n Note) bool { return n.Option == option })
}

func (m *Matrix) noteVector() { m.note("", "took the one-dimensional array as a row") }

// checkFinite names the first entry that is not finite, unless it is of a sort
// that is allowed, such as a gap. allowed may be nil.
func (m *Matrix) checkFinite(allowed func(i, j int) bool) *Error {
	rows, cols := m.Dims()
	for i := range rows {
		if m.Real != nil && !slices.ContainsFunc(m.Real.Row(i), func(v float64) bool { return !fault.Finite(v) }) {
			continue
		}
		for j := range cols {
			if allowed == nil || !allowed(i, j) {
				if err := m.checkEntry(i, j); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (m *Matrix) checkEntry(i, j int) *Error {
	v := m.At(i, j)
	for _, part := range [2]float64{real(v), imag(v)} {
		if !fault.Finite(part) {
			return notFinite("row %d, column %d is %v", i+1, j+1, part)
		}
	}
	return nil
}

func notFinite(format string, args ...any) *Error {
	e := failf(format+": every entry must be a finite number", args...)
	e.kind = mat.ErrNotFinite
	return e
}

// A size is the shape that a file claims. Nothing may be computed from it in
// integers before check has passed.
type size struct {
	rows, cols int64
	isComplex  bool
}

func (s size) check(limit int64) *Error {
	if s.rows <= 0 || s.cols <= 0 {
		return failf("the matrix is empty (%d×%d)", s.rows, s.cols)
	}
	bytes := 8 * float64(s.rows) * float64(s.cols)
	if s.isComplex {
		bytes *= 2
	}
	if bytes > float64(limit) {
		return tooLarge(fmt.Sprintf("a %d×%d matrix needs %s", s.rows, s.cols, bytesize.Format(bytes)), limit)
	}
	return nil
}

// allocate returns a matrix of zeros, if the limit allows.
func (s size) allocate(limit int64) (*Matrix, *Error) {
	if err := s.check(limit); err != nil {
		return nil, err
	}
	return s.zeros(), nil
}

func (s size) zeros() *Matrix {
	if s.isComplex {
		return &Matrix{Complex: mat.NewComplex(int(s.rows), int(s.cols))}
	}
	return &Matrix{Real: mat.New(int(s.rows), int(s.cols))}
}

// allocateDense is allocate for a file that lists every entry, and has room
// for at most the given number. A short file thus takes no memory.
func (s size) allocateDense(limit, room int64) (*Matrix, *Error) {
	if s.check(limit) == nil && s.rows*s.cols > room {
		return nil, truncated(fmt.Sprintf("before the end of its %d×%d matrix", s.rows, s.cols))
	}
	return s.allocate(limit)
}
