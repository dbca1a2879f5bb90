package matio

import (
	"bufio"
	"math"
	"strings"
	"unicode"
)

// A tableStyle is a kind of delimited text.
type tableStyle struct {
	delimiter, imaginaryUnit byte
	named                    bool
}

func (t tableStyle) write(w *bufio.Writer, m *Matrix) {
	rows, cols := m.Dims()
	rowNames, columnNames := m.RowNames, m.ColumnNames
	if !t.named {
		rowNames, columnNames = nil, nil
	}
	if t.delimiter == ' ' && rowNames != nil && columnNames != nil {
		w.WriteString(`""`) // or the corner would leave no trace
	}
	for j, name := range columnNames {
		if j > 0 || rowNames != nil {
			w.WriteByte(t.delimiter)
		}
		if writeName(w, name); j == cols-1 {
			w.WriteByte('\n')
		}
	}
	for i := range rows {
		if rowNames != nil {
			writeName(w, rowNames[i])
			w.WriteByte(t.delimiter)
		}
		for j := range cols {
			v := m.At(i, j)
			b := appendReal(w.AvailableBuffer(), real(v))
			if m.Complex != nil {
				if !math.Signbit(imag(v)) {
					b = append(b, '+')
				}
				b = append(appendReal(b, imag(v)), t.imaginaryUnit)
			} else if i == 0 && j == 0 && startsLikeIndex(m) {
				b = append(b, ".0"...)
			}
			if j < cols-1 {
				w.Write(append(b, t.delimiter))
			} else {
				w.Write(append(b, '\n'))
			}
		}
	}
}

// startsLikeIndex reports whether a reader could take the first row or column
// of a real matrix for an index. A point in the first number prevents that.
func startsLikeIndex(m *Matrix) bool {
	rows, cols := m.Dims()
	a := m.Real
	first := a.At(0, 0)
	if !isDigits(string(appendReal(nil, first))) {
		return false
	}
	if cols > 1 && len(m.ColumnNames) > 0 && m.RowNames == nil && isIndexName(m.ColumnNames[0]) {
		return true
	}
	if rows == 1 || cols == 1 || isInteger(string(appendReal(nil, a.At(1, 1)))) {
		return false
	}
	return first <= 1 && (a.At(0, 1) == first+1 || a.At(1, 0) == first+1)
}

// writeName quotes every name but a plain word, so that it reads back as text.
func writeName(w *bufio.Writer, name string) {
	name = protect(name)
	plain := isName(name) && !strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_'
	})
	if !plain {
		name = quoteCell(name)
	}
	w.WriteString(name)
}

func quoteCell(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
