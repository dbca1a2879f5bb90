package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/procrustes/procrustes/matio"
)

const (
	// defaultWidth is that of a terminal, unless the variable COLUMNS gives it.
	defaultWidth = 80
	// A table shows at most tableRows rows, and nameWidth columns of a name.
	tableRows, nameWidth = 20, 16
	// The significant digits of an entry and of its standard error.
	entryDigits, errorDigits = 4, 2
)

// isTerminal reports whether a person may be reading what goes to the file.
func isTerminal(info fs.FileInfo, err error) bool {
	null, _ := os.Stat(os.DevNull)
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null)
}

func terminalWidth() int {
	if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && width > 0 {
		return width
	}
	return defaultWidth
}

// table lays a matrix out for reading, under its names or else its numbers. It
// leaves out the middle rows and columns of one that is too large.
func table(m *matio.Matrix, title string, digits, width int) (text string, shortened bool) {
	rows, cols := m.Dims()
	shownRows := ends(rows, tableRows)
	// column returns the cells of column j. The gap is -1, and the names are cols.
	column := func(j int) []string {
		cells := []string{title}
		if j < cols {
			cells[0] = heading(m.ColumnNames, j)
		}
		for _, i := range shownRows {
			switch {
			case i < 0 || j < 0:
				cells = append(cells, "…")
			case j == cols:
				cells = append(cells, heading(m.RowNames, i))
			default:
				cells = append(cells, entryText(m, i, j, digits))
			}
		}
		return cells
	}
	for most := min(cols, width); ; most-- {
		lines := align(column(cols), "%[1]s%[2]s")
		for _, j := range ends(cols, most) {
			for i, cell := range align(column(j), "  %[2]s%[1]s") {
				lines[i] += cell
			}
		}
		if most <= 1 || displayWidth(lines[0]) <= width {
			return strings.Join(lines, "\n") + "\n", most < cols || rows > tableRows
		}
	}
}

func entryText(m *matio.Matrix, i, j, digits int) string {
	if m.Complex != nil {
		return strings.Trim(strconv.FormatComplex(m.At(i, j), 'g', digits, 128), "()")
	}
	return figure(m.Real.At(i, j), digits)
}

// figure rounds v to so many digits. It writes 35780 rather than 3.578e+04.
func figure(v float64, digits int) string {
	const plainDigits = 6
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return strconv.FormatFloat(cmp.Or(v, 0), 'g', max(digits, plainDigits), 64)
}

// short formats a figure of the summary.
func short(v float64) string { return figure(v, 3) }

// ends returns at most the given number of the first and last indices below n,
// with -1 for the gap between them.
func ends(n, most int) (indices []int) {
	for i := 0; i < n; i++ {
		if n > most && i == (most+1)/2 {
			indices, i = append(indices, -1), n-most/2-1
		} else {
			indices = append(indices, i)
		}
	}
	return indices
}

func heading(names []string, i int) string {
	switch {
	case i < 0:
		return "…"
	case names == nil:
		return strconv.Itoa(i + 1)
	}
	name := []rune(printable(names[i]))
	if len(name) > nameWidth { // names that are alike mostly differ at one end
		name = slices.Concat(name[:nameWidth/2], []rune("…"), name[len(name)-nameWidth/2+1:])
	}
	return string(name)
}

// align gives the cells one width. The layout places a cell and its padding.
func align(cells []string, layout string) []string {
	width := 0
	for _, cell := range cells {
		width = max(width, displayWidth(cell))
	}
	for i, cell := range cells {
		cells[i] = fmt.Sprintf(layout, cell, strings.Repeat(" ", width-displayWidth(cell)))
	}
	return cells
}

// displayWidth counts a terminal's columns: none for an accent, and two for a
// character of Chinese, Japanese or Korean.
func displayWidth(s string) (width int) {
	for _, r := range s {
		switch {
		case unicode.Is(unicode.Mn, r):
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			width += 2
		default:
			width++
		}
	}
	return width
}
