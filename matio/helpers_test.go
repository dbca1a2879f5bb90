package matio

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/mat"
)

// rows is a matrix that a test expects.
type rows [][]complex128

var (
	sample          = rows{{1.5, -2, 0, 4.25}, {0.125, 3, -1024, 0}, {7, 0, 0.5, -6}}
	sampleComplex   = rows{{1.5 + 7i, -2, 0.5i, 4.25 - 6i}, {0.125 + 0.125i, 3 + 3i, -1024 - 1024i, 0}, {7 + 1.5i, -2i, 0.5, -6 + 4.25i}}
	sampleSymmetric = rows{{2, -1, 0}, {-1, 2, 0.5}, {0, 0.5, 1}}
	small           = rows{{1.5, -2}, {3, 4.25}}
)

func (r rows) isComplex() (found bool) {
	for _, row := range r {
		for _, v := range row {
			found = found || imag(v) != 0
		}
	}
	return found
}

func (r rows) matrix() *Matrix {
	m := &Matrix{Real: mat.New(len(r), len(r[0]))}
	if r.isComplex() {
		m = &Matrix{Complex: mat.NewComplex(len(r), len(r[0]))}
	}
	for i, row := range r {
		for j, v := range row {
			m.set(i, j, v)
		}
	}
	return m
}

func entriesOf(m *Matrix) (r rows) {
	n, cols := m.Dims()
	for i := range n {
		r = append(r, make([]complex128, cols))
		for j := range cols {
			r[i][j] = m.At(i, j)
		}
	}
	return r
}

// same compares two matrices entry by entry, and if exact the signs of zeros too.
func same(a, b *Matrix, exact bool) bool {
	ar, ac := a.Dims()
	if br, bc := b.Dims(); ar != br || ac != bc || (a.Complex == nil) != (b.Complex == nil) {
		return false
	}
	for k := range ar * ac {
		x, y := a.At(k/ac, k%ac), b.At(k/ac, k%ac)
		if a.isGapAt(k/ac, k%ac) && b.isGapAt(k/ac, k%ac) {
			continue
		}
		if x != y || exact && (math.Signbit(real(x)) != math.Signbit(real(y)) || math.Signbit(imag(x)) != math.Signbit(imag(y))) {
			return false
		}
	}
	return true
}

func parse(data, name string, opts *Options) (*Matrix, error) {
	return parseAs(data, name, opts, anyKind, "")
}

// parseAs reads a matrix of a kind, or if columns is not empty those columns.
func parseAs(data, name string, opts *Options, kind Kind, columns string) (*Matrix, error) {
	f, err := Read(strings.NewReader(data), opts)
	if err != nil {
		return nil, err
	}
	if columns == "" {
		return f.MatrixAs(name, kind)
	}
	parts, err := f.Select(name, columns)
	if err != nil {
		return nil, err
	}
	return parts[0], nil
}

// A readCase is a file that must give a matrix.
type readCase struct {
	label, data string
	want        rows
	note        string // part of a note; "-" for no notes at all
	name        string
	opts        Options
	kind        Kind
	columns     string
	names       string // of the columns, with spaces between them, if they matter
}

func (c readCase) check(t *testing.T) {
	t.Helper()
	m, err := parseAs(c.data, c.name, &c.opts, c.kind, c.columns)
	if err != nil {
		t.Errorf("%s: %v", c.label, err)
		return
	}
	if !same(m, c.want.matrix(), false) {
		t.Errorf("%s: got %v, want %v", c.label, entriesOf(m), c.want)
	}
	if got := strings.Join(m.ColumnNames, " "); c.names != "" && got != c.names {
		t.Errorf("%s: the names are %q, want %q", c.label, got, c.names)
	}
	var notes string
	for _, n := range m.Notes {
		notes += n.Text + " [" + n.Option + "]\n"
	}
	if c.note == "-" && notes != "" || c.note != "-" && !strings.Contains(notes, c.note) {
		t.Errorf("%s: notes are %q, want %q", c.label, notes, c.note)
	}
}

// A badCase is a file that must fail, with a message that has each part of want
// between the bars.
type badCase struct {
	label, data, want string
	name              string
	opts              Options
	kind              Kind
	columns           string
}

func (c badCase) check(t *testing.T) {
	t.Helper()
	m, err := parseAs(c.data, c.name, &c.opts, c.kind, c.columns)
	var e *Error
	if !errors.As(err, &e) {
		if m != nil {
			t.Errorf("%s: was read as %v", c.label, entriesOf(m))
		} else {
			t.Errorf("%s: got %v, want an *Error", c.label, err)
		}
		return
	}
	for part := range strings.SplitSeq(c.want, "|") {
		if !strings.Contains(e.Error(), part) {
			t.Errorf("%s: the error %q lacks %q", c.label, e, part)
		}
	}
}

func checkAll(t *testing.T, good []readCase, bad []badCase) {
	t.Helper()
	for _, c := range good {
		c.check(t)
	}
	for _, c := range bad {
		c.check(t)
	}
}

// checkCuts makes sure that no proper prefix of a file gives the variable.
func checkCuts(t *testing.T, label, data, name string) {
	t.Helper()
	for n := range len(data) {
		if m, err := parse(data[:n], name, nil); err == nil {
			t.Errorf("%s: the first %d of %d bytes were read as %v", label, n, len(data), entriesOf(m))
			return
		}
	}
}
