package matio

import (
	"bufio"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
)

// A level 5 MAT-file is a header of 128 bytes and a series of elements, each a
// tag (its type and length) and data. A variable is a miMATRIX element, perhaps
// inside a miCOMPRESSED one, whose data are elements again: flags, dimensions,
// name, and the real and the imaginary parts by columns. The names below are
// those of MathWorks' "MAT-File Format".
const (
	matHeaderLength = 128

	miINT8       = 1
	miINT32      = 5
	miUINT32     = 6
	miDOUBLE     = 9
	miMATRIX     = 14
	miCOMPRESSED = 15

	mxCELL   = 1
	mxSTRUCT = 2
	mxCHAR   = 4
	mxSPARSE = 5
	mxDOUBLE = 6
	mxUINT64 = 15
	mxOPAQUE = 17 // a table, a string or another object; it has no dimensions

	flagLogical = 0x200
	flagComplex = 0x800
)

// matScalar returns the layout of the numeric element types.
func matScalar(kind uint32, bigEndian bool) (t scalar, ok bool) {
	const kinds, sizes = " iuiuiuf f  iu", "01122444080088"
	if kind >= uint32(len(kinds)) || kinds[kind] == ' ' {
		return t, false
	}
	return scalar{kinds[kind], int(sizes[kind] - '0'), bigEndian}, true
}

func isMAT(data string) bool {
	if strings.HasPrefix(data, "MATLAB 5.0 MAT-file") {
		return true
	}
	return len(data) >= matHeaderLength && (data[124:128] == "\x00\x01IM" || data[124:128] == "\x01\x00MI")
}

// A matStream reads the elements of one variable.
type matStream struct {
	r         io.Reader
	bigEndian bool
	left      int64 // the most that r can still give within the variable
	length    int64 // what left was at the start of the variable
	inflater  io.Reader

	class, flags uint32
	dims         []int
	name         string
}

func listMAT(data string, limit int64) (variables []variable, _ *Error) {
	if len(data) < matHeaderLength {
		return nil, truncated("inside its header")
	}
	if version := data[124:128]; version != "\x00\x01IM" && version != "\x01\x00MI" {
		return nil, failf("the MAT-file's header is damaged, or is not that of level 5")
	}
	bigEndian := data[126] == 'M'
	s := matStream{bigEndian: bigEndian}
	members := matMembers{limit: limit, budget: limit}
	for rest := data[matHeaderLength:]; rest != ""; {
		if len(rest) < 8 || int64(s.word([]byte(rest[4:8]))) > int64(len(rest)-8) {
			return nil, truncated(fmt.Sprintf("inside variable %d", len(variables)+1))
		}
		element := rest[:8+int(s.word([]byte(rest[4:8])))]
		rest = rest[len(element):]
		if err := s.open(element); err != nil {
			return nil, err
		}
		if s.name == "" { // MATLAB's own data about objects
			continue
		}
		variables = append(variables, variable{name: s.name, other: s.other(), load: func(kind Kind) (*Matrix, *Error) {
			s := matStream{bigEndian: bigEndian}
			if err := s.open(element); err != nil {
				return nil, err
			}
			m, err := s.load(limit, kind)
			if err != nil {
				return nil, err
			}
			return m, expectEnd(s.r)
		}})
		if s.class == mxSTRUCT {
			found, err := members.list(&s, element)
			if err != nil { // which is no reason to refuse the other variables
				variables[len(variables)-1].unlisted = err.Reason
			}
			variables = append(variables, found...)
		}
	}
	return variables, nil
}

func (s *matStream) word(b []byte) uint32 { return uint32(scalar{'u', 4, s.bigEndian}.bits(b)) }

func (s *matStream) read(n int64) ([]byte, *Error) {
	b := make([]byte, n)
	if _, err := io.ReadFull(s.r, b); err != nil {
		return nil, damaged(err)
	}
	return b, nil
}

// open reads a top-level element up to the variable's name.
func (s *matStream) open(element string) *Error {
	s.r, s.left = strings.NewReader(element), int64(len(element))
	if s.word([]byte(element[:4])) == miCOMPRESSED {
		var err error
		if packed := strings.NewReader(element[8:]); s.inflater == nil {
			s.inflater, err = zlib.NewReader(packed)
		} else {
			err = s.inflater.(zlib.Resetter).Reset(packed, nil)
		}
		if err != nil {
			return damaged(err)
		}
		s.r, s.left = s.inflater, maxInflation*s.left
	}
	return s.openArray()
}

// openArray reads a miMATRIX element up to its name.
func (s *matStream) openArray() *Error {
	tag, err := s.read(8)
	if err != nil {
		return err
	}
	if s.word(tag) != miMATRIX {
		return failf("the file is damaged: it has an element of type %d in place of a variable", s.word(tag))
	}
	s.left, s.name, s.dims = min(s.left, int64(s.word(tag[4:]))), "", nil
	if s.length = s.left; s.left == 0 {
		return nil
	}
	flags, err := s.short(8)
	if err != nil || len(flags) != 8 {
		return cmp.Or(err, failf("the file is damaged: a variable lacks its flags"))
	}
	s.flags = s.word(flags)
	if s.class = s.flags & 0xff; s.class != mxOPAQUE {
		if s.dims, err = s.indices(1024, 1<<31); err != nil {
			return failf("the file is damaged or truncated: a variable lacks its dimensions")
		}
	}
	name, err := s.short(4096)
	s.name = strings.TrimRight(string(name), "\x00")
	return err
}

// element reads the next element, and passes its type, length and data to use,
// which must take all the data.
func (s *matStream) element(use func(kind uint32, length int64, r io.Reader) *Error) *Error {
	tag, err := s.read(8)
	if err != nil {
		return err
	}
	s.left -= 8
	kind, length := s.word(tag), int64(s.word(tag[4:]))
	if small := int64(kind >> 16); small > 0 && small <= 4 { // the data are in the tag
		return use(kind&0xffff, small, strings.NewReader(string(tag[4:])))
	}
	if length > s.left {
		return failf("the file is damaged or truncated: an element is longer than its variable")
	}
	if err := use(kind, length, s.r); err != nil {
		return err
	}
	padding := min(-length&7, s.left-length)
	s.left -= length + padding
	_, err = s.read(padding)
	return err
}

// short reads an element of flags or names.
func (s *matStream) short(most int64) (data []byte, _ *Error) {
	err := s.element(func(_ uint32, length int64, r io.Reader) *Error {
		if length > most {
			return failf("the file is damaged: a variable's header is too long")
		}
		data = make([]byte, length)
		if _, err := io.ReadFull(r, data); err != nil {
			return damaged(err)
		}
		return nil
	})
	return data, err
}

// numbers reads a numeric element of least to most numbers.
func (s *matStream) numbers(least, most int64, use func(t scalar, n int, r io.Reader) *Error) *Error {
	return s.element(func(kind uint32, length int64, r io.Reader) *Error {
		t, ok := matScalar(kind, s.bigEndian)
		if !ok {
			return failf("the file is damaged: it has an element of type %d in place of numbers", kind)
		}
		// MATLAB stores a logical sparse matrix as bytes, but tags them as doubles.
		if s.class == mxSPARSE && s.flags&flagLogical != 0 && kind == miDOUBLE && length < 8*least {
			t = scalar{kind: 'u', size: 1}
		}
		n := length / int64(t.size)
		if n < least || n > most || length%int64(t.size) != 0 {
			return failf("the file is damaged: an element of %d bytes does not fit the variable's shape", length)
		}
		return use(t, int(n), r)
	})
}

func (s *matStream) indices(most, bound int64) (list []int, _ *Error) {
	err := s.numbers(0, most, func(t scalar, n int, r io.Reader) (err *Error) {
		list, err = t.indices(r, n, bound)
		return err
	})
	return list, err
}

// other says what the variable is, if it holds no numbers.
func (s *matStream) other() string {
	switch {
	case s.class >= mxSPARSE && s.class <= mxUINT64:
		return ""
	case s.class == mxCELL:
		return "a cell array"
	case s.class == mxSTRUCT:
		return "a struct"
	case s.class == mxCHAR:
		return "text"
	}
	return "an object"
}

func (s *matStream) load(limit int64, kind Kind) (*Matrix, *Error) {
	isStack := len(s.dims) == 3 && kind == Basis && s.class != mxSPARSE
	if len(s.dims) != 2 && !isStack {
		return nil, tooManyDimensions(int64(len(s.dims)))
	}
	shape := size{int64(s.dims[0]), int64(s.dims[1]), s.flags&flagComplex != 0}
	if isStack {
		shape = folded(shape.rows, shape.cols, int64(s.dims[2]), shape.isComplex)
	}
	if err := shape.check(limit); err != nil {
		return nil, err
	}
	var m *Matrix
	stored, most := shape.rows*shape.cols, shape.rows*shape.cols
	positions := func() walk { return denseWalk(m, true) }
	if s.class == mxSPARSE {
		most += 1 << 16 // the arrays may have room to spare
		rows, starts, err := s.sparsePattern(shape, most)
		if err != nil {
			return nil, err
		}
		stored, positions = int64(starts[shape.cols]), func() walk { return sparseWalk(starts, rows, true) }
	}
	for part := range 1 + oneIf(shape.isComplex) {
		err := s.numbers(stored, most, func(t scalar, n int, r io.Reader) *Error {
			if m == nil { // only now is it known that the data are there
				m, _ = shape.allocate(limit)
			}
			next, left := positions(), stored
			return t.each(r, n, func(v float64) {
				if left--; left >= 0 {
					i, j := next()
					m.setPart(i, j, part, v)
				}
			})
		})
		if err != nil {
			return nil, err
		}
	}
	if isStack {
		return m.stack(s.dims[0], true, limit)
	}
	return m, nil
}

// sparsePattern reads the row of each stored entry, and where each column starts.
func (s *matStream) sparsePattern(shape size, most int64) (rows, starts []int, err *Error) {
	if rows, err = s.indices(most, shape.rows); err != nil {
		return nil, nil, err
	}
	if starts, err = s.indices(shape.cols+1, int64(len(rows))+1); err != nil {
		return nil, nil, err
	}
	return rows, starts, checkStarts(starts, shape.cols)
}

// isMATLABName reports whether MATLAB accepts s as the name of a variable.
func isMATLABName(s string) bool {
	valid := s != "" && len(s) <= 63 && !isDigit(s[0]) && s[0] != '_'
	for i := range len(s) {
		valid = valid && isIdentifierByte(s[i])
	}
	return valid
}

// matLength returns the length of the miMATRIX element for m.
func matLength(m *Matrix, name string) int64 {
	rows, cols := m.Dims()
	part := 8 + 8*int64(rows)*int64(cols)
	return 16 + 16 + 8 + int64(len(name)+7)&^7 + part<<oneIf(m.Complex != nil)
}

func writeMAT(w *bufio.Writer, m *Matrix) {
	rows, cols := m.Dims()
	name := cmp.Or(m.Name, "A")
	words := func(list ...uint32) { binary.Write(w, binary.LittleEndian, list) }
	fmt.Fprintf(w, "%-116s\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01IM", "MATLAB 5.0 MAT-file, written by procrustes")
	words(miMATRIX, uint32(matLength(m, name)))
	words(miUINT32, 8, uint32(mxDOUBLE+flagComplex*oneIf(m.Complex != nil)), 0)
	words(miINT32, 8, uint32(rows), uint32(cols))
	words(miINT8, uint32(len(name)))
	w.WriteString(name + strings.Repeat("\x00", -len(name)&7))
	for part := range 1 + oneIf(m.Complex != nil) {
		words(miDOUBLE, uint32(8*rows*cols))
		for j := range cols {
			for i := range rows {
				v := m.At(i, j)
				writeFloat(w, [2]float64{real(v), imag(v)}[part])
			}
		}
	}
}
