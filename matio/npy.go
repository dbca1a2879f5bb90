package matio

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
)

// A .npy file is the magic string, two bytes of version, the length of a header,
// the header, which is a Python dictionary, and the entries.
const npyMagic = "\x93NUMPY"

// An npyArray is a .npy stream whose header has been read.
type npyArray struct {
	r         io.Reader
	bytes     int64 // that follow the header
	descr     string
	shape     []int64
	byColumns bool
}

// openNPY reads the header of a stream of the given length.
func openNPY(r io.Reader, length int64) (*npyArray, *Error) {
	const maxHeader = 1 << 16
	start := make([]byte, len(npyMagic)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return nil, damaged(err)
	}
	major := start[len(npyMagic)]
	if !strings.HasPrefix(string(start), npyMagic) || major < 1 || major > 3 {
		return nil, failf("the array is not in version 1, 2 or 3 of the .npy format")
	}
	lengthType, headerLength := scalar{kind: 'u', size: 2 * int(min(major, 2))}, 0.0
	if err := lengthType.each(r, 1, func(v float64) { headerLength = v }); err != nil {
		return nil, err
	}
	if headerLength > maxHeader {
		return nil, failf("the .npy header claims %.0f bytes, far more than a matrix needs", headerLength)
	}
	header := make([]byte, int(headerLength))
	if _, err := io.ReadFull(r, header); err != nil {
		return nil, damaged(err)
	}
	a := &npyArray{r: r, bytes: length - int64(len(start)+lengthType.size+len(header))}
	if !a.parseHeader(string(header)) {
		return nil, failf("the .npy header is damaged: %s", quote(string(header)))
	}
	return a, nil
}

// parseHeader reads {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), },
// with the keys in any order.
func (a *npyArray) parseHeader(header string) bool {
	header = strings.NewReplacer(" ", "", "\t", "", "\n", "", `"`, "'").Replace(header)
	value := func(key string) string {
		_, rest, _ := strings.Cut(header, "'"+key+"':")
		return rest
	}
	descr, order, shape := value("descr"), value("fortran_order"), value("shape")
	if a.descr = "a structured type"; strings.HasPrefix(descr, "'") {
		a.descr, _, _ = strings.Cut(descr[1:], "'")
	}
	a.byColumns = strings.HasPrefix(order, "True")
	sizes, _, closed := strings.Cut(shape, ")")
	if descr == "" || !a.byColumns && !strings.HasPrefix(order, "False") || !closed || !strings.HasPrefix(sizes, "(") {
		return false
	}
	if sizes == "(" {
		return true
	}
	for text := range strings.SplitSeq(strings.TrimSuffix(sizes[1:], ","), ",") {
		n, ok := parseCount(strings.TrimSuffix(text, "L")) // as Python 2 wrote
		if !ok {
			return false
		}
		a.shape = append(a.shape, n)
	}
	return true
}

// scalar returns the type of an entry, or of each part of a complex one.
func (a *npyArray) scalar() (t scalar, isComplex bool, err *Error) {
	code := strings.TrimLeft(a.descr, "<>|=")
	t.bigEndian = strings.HasPrefix(a.descr, ">")
	switch code {
	case "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8":
		t.kind, t.size = code[0], int(code[1]-'0')
	case "b1":
		t.kind, t.size = 'u', 1
	case "c8":
		t.kind, t.size, isComplex = 'f', 4, true
	case "c16":
		t.kind, t.size, isComplex = 'f', 8, true
	default:
		err = failf("the array's type, %s, is not supported: save array.astype(float)", quote(a.descr))
	}
	return t, isComplex, err
}

// values hands the n entries of the array to use, and checks that it ends there.
func (a *npyArray) values(n int, use func(v complex128)) *Error {
	t, isComplex, err := a.scalar()
	if err != nil {
		return err
	}
	take := func(v float64) { use(complex(v, 0)) }
	if isComplex {
		re, haveRe := 0.0, false
		n, take = 2*n, func(v float64) {
			if haveRe {
				use(complex(re, v))
			}
			re, haveRe = v, !haveRe
		}
	}
	if err := t.each(a.r, n, take); err != nil {
		return err
	}
	return expectEnd(a.r)
}

func loadNPY(r io.Reader, length, limit int64, kind Kind) (*Matrix, *Error) {
	a, err := openNPY(r, length)
	if err != nil {
		return nil, err
	}
	t, isComplex, err := a.scalar()
	isStack := len(a.shape) == 3 && kind == Basis
	if len(a.shape) > 2 && !isStack || err != nil {
		return nil, cmp.Or(err, tooManyDimensions(int64(len(a.shape))))
	}
	shape := append([]int64{1, 1}, a.shape...)[len(a.shape):]
	s := size{shape[0], shape[1], isComplex}
	if isStack {
		s = folded(a.shape[0], a.shape[1], a.shape[2], isComplex)
	}
	m, err := s.allocateDense(limit, a.bytes/int64(t.size<<oneIf(isComplex)))
	if err != nil {
		return nil, err
	}
	if len(a.shape) == 1 {
		m.noteVector()
	}
	next := denseWalk(m, a.byColumns)
	err = a.values(int(s.rows*s.cols), func(v complex128) {
		i, j := next()
		m.set(i, j, v)
	})
	if err == nil && isStack {
		return m.stack(int(a.shape[0]), a.byColumns, limit)
	}
	return m, err
}

func writeNPY(w *bufio.Writer, m *Matrix) {
	rows, cols := m.Dims()
	descr := "<f8"
	if m.Complex != nil {
		descr = "<c16"
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", descr, rows, cols)
	header += strings.Repeat(" ", -(len(npyMagic)+4+len(header)+1)&63) + "\n" // the data start at a multiple of 64
	w.Write(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))))
	w.WriteString(header)
	for i := range rows {
		for j := range cols {
			v := m.At(i, j)
			if writeFloat(w, real(v)); m.Complex != nil {
				writeFloat(w, imag(v))
			}
		}
	}
}
