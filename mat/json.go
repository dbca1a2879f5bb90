package mat

import (
	"errors"
	"math"
	"strconv"
)

// MarshalJSON writes m as an array of rows, with the shortest digits that read
// back exactly. JSON has no numbers that are not finite, so NaN is null, and the
// infinities are the strings "Infinity" and "-Infinity".
func (m Dense) MarshalJSON() ([]byte, error) { return marshal(m.shape, m.data, appendJSON), nil }

// MarshalJSON is [Dense.MarshalJSON], with a pair [real, imaginary] for each entry.
func (m Complex) MarshalJSON() ([]byte, error) {
	return marshal(m.shape, m.data, func(b []byte, v complex128) []byte {
		b = appendJSON(append(b, '['), real(v))
		return append(appendJSON(append(b, ','), imag(v)), ']')
	}), nil
}

// UnmarshalJSON reads what [Dense.MarshalJSON] writes, into new memory. Rows of
// different lengths give an error that matches [ErrShape]. An error, null and {}
// leave m as it is.
func (m *Dense) UnmarshalJSON(text []byte) error {
	return unmarshal(&m.shape, &m.data, text, (*jsonReader).real)
}

// UnmarshalJSON is [Dense.UnmarshalJSON] for entries that are pairs
// [real, imaginary], or real.
func (m *Complex) UnmarshalJSON(text []byte) error {
	return unmarshal(&m.shape, &m.data, text, func(r *jsonReader) complex128 {
		if !r.take("[") {
			return complex(r.real(), 0)
		}
		re := r.real()
		r.expect(",")
		im := r.real()
		r.expect("]")
		return complex(re, im)
	})
}

func marshal[T float64 | complex128](s shape, data []T, appendEntry func([]byte, T) []byte) []byte {
	b := []byte{'['}
	for i := range s.rows {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, '[')
		for j := range s.cols {
			if j > 0 {
				b = append(b, ',')
			}
			b = appendEntry(b, data[i*s.stride+j])
		}
		b = append(b, ']')
	}
	return append(b, ']')
}

func appendJSON(b []byte, v float64) []byte {
	switch {
	case math.IsNaN(v):
		return append(b, "null"...)
	case math.IsInf(v, 1):
		return append(b, `"Infinity"`...)
	case math.IsInf(v, -1):
		return append(b, `"-Infinity"`...)
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}

func unmarshal[T float64 | complex128](s *shape, data *[]T, text []byte, entry func(*jsonReader) T) error {
	r := &jsonReader{text: text}
	if r.take("{") { // which is how a matrix without these methods is stored
		r.expect("}")
		return r.finish()
	} else if r.take("null") {
		return r.finish()
	}
	var entries []T
	rows, cols := 0, 0
	r.array(func() {
		r.array(func() { entries = append(entries, entry(r)) })
		if rows++; rows == 1 {
			cols = len(entries)
		} else if r.err == nil && len(entries) != rows*cols {
			r.err = raggedError(rows)
		}
	})
	if r.finish() == nil {
		*s, *data = shape{rows, cols, cols}, entries
	}
	return r.err
}

// A raggedError is the row, counted from 1, whose length is not the first's.
type raggedError int

func (e raggedError) Error() string {
	return "mat: row " + strconv.Itoa(int(e)) + " of the JSON array is not as long as row 1"
}

func (raggedError) Unwrap() error { return ErrShape }

// A jsonReader takes nothing after its first error.
type jsonReader struct {
	text []byte
	pos  int
	err  error
}

// take passes over blanks, and then over a token if it comes next.
func (r *jsonReader) take(token string) bool {
	for r.pos < len(r.text) && r.text[r.pos] <= ' ' {
		r.pos++
	}
	end := r.pos + len(token)
	if r.err != nil || end > len(r.text) || string(r.text[r.pos:end]) != token {
		return false
	}
	r.pos = end
	return true
}

func (r *jsonReader) fail(want string) {
	if r.err == nil {
		r.err = errors.New("mat: a matrix in JSON is an array of rows: expected " + want + " at byte " + strconv.Itoa(r.pos))
	}
}

func (r *jsonReader) expect(token string) {
	if !r.take(token) {
		r.fail(token)
	}
}

func (r *jsonReader) finish() error {
	if r.take(""); r.pos < len(r.text) {
		r.fail("the end")
	}
	return r.err
}

func (r *jsonReader) array(item func()) {
	if r.expect("["); r.take("]") {
		return
	}
	for item(); r.take(","); {
		item()
	}
	r.expect("]")
}

func (r *jsonReader) real() float64 {
	switch {
	case r.take("null"):
		return math.NaN()
	case r.take(`"Infinity"`):
		return math.Inf(1)
	case r.take(`"-Infinity"`):
		return math.Inf(-1)
	}
	end := r.pos
	for end < len(r.text) && isNumberByte(r.text[end]) {
		end++
	}
	v, err := strconv.ParseFloat(string(r.text[r.pos:end]), 64)
	if err != nil {
		r.fail("a number within the range of float64")
	}
	r.pos = end
	return v
}

func isNumberByte(c byte) bool {
	return c >= '0' && c <= '9' || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E'
}
