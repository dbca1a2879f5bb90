package mat

import "strconv"

// A printed matrix has at most these many rows and columns, which fill a screen.
const (
	printedRows    = 24
	printedColumns = 12
	printedDigits  = 6
)

// String shows m to six digits, with a row on each line and the columns aligned:
//
//	[[1.5   -2]
//	 [  3 4.25]]
//
// Of a matrix above 24×12 it shows the corners and the shape. For every digit,
// use [Dense.MarshalJSON] or package matio.
func (m Dense) String() string { return m.format(m.data, nil) }

// String is [Dense.String], with entries such as 1.5-2i.
func (m Complex) String() string { return m.format(nil, m.data) }

func appendShortComplex(b []byte, v complex128) []byte {
	b = appendShort(b, real(v))
	im := appendShort(nil, imag(v))
	if im[0] != '-' && im[0] != '+' {
		b = append(b, '+')
	}
	return append(append(b, im...), 'i')
}

func appendShort(b []byte, v float64) []byte {
	return strconv.AppendFloat(b, v, 'g', printedDigits, 64)
}

// format lays out the entries of whichever slice is not nil. A program links
// String whether or not it calls it, so both types share this one body.
func (s shape) format(reals []float64, complexes []complex128) string {
	rows, cols := min(s.rows, printedRows), min(s.cols, printedColumns)
	var widths [printedColumns]int
	var out, cell []byte
	for range 2 { // the first pass finds the widths
		out = append(out[:0], '[')
		for r := 0; r < rows && cols > 0; r++ {
			if r > 0 {
				out = append(out, "\n "...)
			}
			for c := range cols {
				if i, j := shown(r, rows, s.rows), shown(c, cols, s.cols); i < 0 || j < 0 {
					cell = append(cell[:0], "..."...)
				} else if reals != nil {
					cell = appendShort(cell[:0], reals[i*s.stride+j])
				} else {
					cell = appendShortComplex(cell[:0], complexes[i*s.stride+j])
				}
				widths[c] = max(widths[c], len(cell))
				out = append(out, "[ "[min(c, 1)])
				for range widths[c] - len(cell) {
					out = append(out, ' ')
				}
				out = append(out, cell...)
			}
			out = append(out, ']')
		}
	}
	if rows < s.rows || cols < s.cols || rows*cols == 0 {
		return string(out) + "] (" + strconv.Itoa(s.rows) + "×" + strconv.Itoa(s.cols) + ")"
	}
	return string(out) + "]"
}

// shown returns which of n rows or columns stands at a place among those
// printed, or −1 for the dots.
func shown(place, printed, n int) int {
	switch {
	case printed == n || place < printed/2:
		return place
	case place == printed/2:
		return -1
	}
	return n - printed + place
}
