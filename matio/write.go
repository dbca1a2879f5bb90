package matio

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/atomicfile"
	"github.com/procrustes/procrustes/internal/fault"
)

// A Format is a way to write a matrix. Its value is the usual extension.
type Format string

const (
	// CSV separates cells by commas, and writes complex numbers as 1.5-2i. It
	// keeps row and column names; one that a spreadsheet would run as a formula
	// gets an apostrophe before it, which reading removes.
	CSV Format = "csv"
	// TSV is [CSV] with tabs.
	TSV Format = "tsv"
	// Text separates numbers by spaces and has no names. It writes complex
	// numbers as 1.5-2j, the form that numpy.loadtxt needs.
	Text Format = "txt"
	// JSON is an array of rows. A complex entry is a pair [real, imaginary].
	JSON Format = "json"
	// NPY is NumPy's format, version 1.0, of float64 or complex128.
	NPY Format = "npy"
	// MatrixMarket is the Matrix Market array format.
	MatrixMarket Format = "mtx"
	// MAT is a MATLAB level 5 file with one variable of up to 2 GiB, named
	// [Matrix.Name] or else A.
	MAT Format = "mat"
)

func (f Format) writer() (func(*bufio.Writer, *Matrix), error) {
	switch f {
	case CSV:
		return tableStyle{',', 'i', true}.write, nil
	case TSV:
		return tableStyle{'\t', 'i', true}.write, nil
	case Text:
		return tableStyle{' ', 'j', false}.write, nil
	case JSON:
		return writeJSON, nil
	case NPY:
		return writeNPY, nil
	case MatrixMarket:
		return writeMarket, nil
	case MAT:
		return writeMAT, nil
	}
	return nil, fault.New(fmt.Sprintf("cannot write the format %q: use csv, tsv, txt, json, npy, mtx or mat", f), procrustes.ErrOption)
}

// FormatOf returns the format that a path's extension stands for, in either
// case. No extension means [CSV], and .dat means [Text]. For any other the
// error matches procrustes.ErrOption.
func FormatOf(path string) (Format, error) {
	f := cmp.Or(Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))), CSV)
	if f == "dat" {
		f = Text
	}
	_, err := f.writer()
	return f, err
}

// Write writes m so that reading it gives the same bits. It writes nothing if m
// is empty or not finite, or has names that do not fit it or the format.
func Write(w io.Writer, m *Matrix, format Format) error {
	write, err := format.writer()
	if err != nil {
		return err
	}
	return m.write(w, format, write)
}

// WriteNamed is [Write], with m's row and column names in every format that can
// hold them. [Text] has them as [CSV] does, and [JSON] becomes an object with the
// members "columns", "index" and "data", which is pandas' layout "split". For
// the other formats the error matches procrustes.ErrOption.
func WriteNamed(w io.Writer, m *Matrix, format Format) error {
	write, err := format.writer()
	switch format {
	case Text:
		write = tableStyle{' ', 'j', true}.write
	case JSON:
		write = writeSplit
	case NPY, MatrixMarket, MAT:
		err = fault.New("a ."+string(format)+" file cannot hold row and column names: use csv, tsv, txt or json", procrustes.ErrOption)
	}
	if err != nil {
		return err
	}
	return m.write(w, format, write)
}

func (m *Matrix) write(w io.Writer, format Format, write func(*bufio.Writer, *Matrix)) error {
	if err := m.checkWritable(format); err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 32<<10)
	write(buffered, m)
	return buffered.Flush() // which reports any earlier failure
}

// WriteFile writes m in the format of the path's extension. It replaces the
// file atomically: on failure the old one is left whole.
func WriteFile(path string, m *Matrix) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(atomicfile.File{Path: path, Content: func(w io.Writer) error { return Write(w, m, format) }})
}

func (m *Matrix) checkWritable(format Format) error {
	if m == nil || (m.Real == nil) == (m.Complex == nil) {
		return fault.New("exactly one of Real and Complex must be set", procrustes.ErrShape)
	}
	rows, cols := m.Dims()
	switch {
	case rows == 0 || cols == 0:
		return fault.New("the matrix is empty", procrustes.ErrShape)
	case m.RowNames != nil && len(m.RowNames) != rows || m.ColumnNames != nil && len(m.ColumnNames) != cols:
		return fault.New("the names do not fit a "+fault.Shape(rows, cols)+" matrix", procrustes.ErrShape)
	case format == MAT && m.Name != "" && !isMATLABName(m.Name):
		return fault.New(quote(m.Name)+" cannot name a MATLAB variable", procrustes.ErrOption)
	case format == MAT && matLength(m, m.Name+"A") > math.MaxInt32:
		return fault.New("a level 5 MAT-file holds at most 2 GiB: write .npy", ErrTooLarge)
	}
	isAllowed := func(i, j int) bool {
		v := m.At(i, j)
		return m.Infinite && !math.IsNaN(real(v)) && !math.IsNaN(imag(v))
	}
	if err := m.checkFinite(isAllowed); err != nil {
		return err
	}
	return nil
}
