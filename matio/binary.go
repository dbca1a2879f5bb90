package matio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// maxInflation is the most that deflate can expand its input.
const maxInflation = 1032

// A scalar is the binary layout of a real number.
type scalar struct {
	kind      byte // 'f' for floating point, 'i' for signed, 'u' for unsigned
	size      int  // in bytes: 1, 2, 4 or 8
	bigEndian bool
}

func (t scalar) bits(b []byte) (bits uint64) {
	if t.size == 8 && !t.bigEndian {
		return binary.LittleEndian.Uint64(b)
	}
	for i, c := range b[:t.size] {
		if t.bigEndian {
			bits = bits<<8 | uint64(c)
		} else {
			bits |= uint64(c) << (8 * i)
		}
	}
	return bits
}

func (t scalar) decode(b []byte) float64 {
	bits := t.bits(b)
	switch {
	case t.kind == 'u':
		return float64(bits)
	case t.kind == 'i':
		unused := 64 - 8*t.size
		return float64(int64(bits<<unused) >> unused)
	case t.size == 8:
		return math.Float64frombits(bits)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return halfFloat(uint16(bits))
}

// halfFloat decodes IEEE 754 binary16.
func halfFloat(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	v := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		v = math.Inf(1)
	case exponent == 31:
		v = math.NaN()
	}
	if bits>>15 != 0 {
		return -v
	}
	return v
}

// each reads n numbers from r, and hands them to use in order.
func (t scalar) each(r io.Reader, n int, use func(v float64)) *Error {
	const batch = 4096
	buffer := make([]byte, min(n, batch)*t.size)
	for ; n > 0; n -= batch {
		b := buffer[:min(n, batch)*t.size]
		if _, err := io.ReadFull(r, b); err != nil {
			return damaged(err)
		}
		for ; len(b) > 0; b = b[t.size:] {
			use(t.decode(b))
		}
	}
	return nil
}

// indices reads n positions, each below bound.
func (t scalar) indices(r io.Reader, n int, bound int64) (list []int, err *Error) {
	valid := true
	err = t.each(r, n, func(v float64) {
		valid = valid && v >= 0 && v < float64(bound) && v == math.Trunc(v)
		if valid {
			list = append(list, int(v))
		}
	})
	if err == nil && !valid {
		err = errSparseIndex()
	}
	return list, err
}

func errSparseIndex() *Error {
	return failf("the file is damaged: the sparse matrix has an index outside its shape")
}

// checkStarts verifies the offsets at which each of n rows or columns of a
// sparse matrix begins among its stored entries.
func checkStarts(starts []int, n int64) *Error {
	valid := int64(len(starts)) == n+1 && starts[0] == 0
	for i := 1; valid && i < len(starts); i++ {
		valid = starts[i-1] <= starts[i]
	}
	if !valid {
		return failf("the file is damaged: the sparse matrix has offsets that do not fit its shape")
	}
	return nil
}

// A walk gives the position of each stored entry in turn.
type walk func() (i, j int)

// denseWalk goes through all the entries of m, by rows or by columns.
func denseWalk(m *Matrix, byColumns bool) walk {
	_, length := m.Dims()
	if byColumns {
		length, _ = m.Dims()
	}
	major, minor := 0, -1
	return func() (i, j int) {
		if minor++; minor == length {
			major, minor = major+1, 0
		}
		if byColumns {
			return minor, major
		}
		return major, minor
	}
}

// sparseWalk goes through compressed rows or columns.
func sparseWalk(starts, minor []int, byColumns bool) walk {
	major, k := 0, -1
	return func() (i, j int) {
		for k++; k >= starts[major+1]; {
			major++
		}
		if byColumns {
			return minor[k], major
		}
		return major, minor[k]
	}
}

func damaged(err error) *Error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return truncated("in the middle of its data")
	}
	return failf("the file is damaged: %v", err)
}

// expectEnd fails if r goes on. Reaching its end also verifies a checksum.
func expectEnd(r io.Reader) *Error {
	switch _, err := io.ReadFull(r, make([]byte, 1)); err {
	case io.EOF:
		return nil
	case nil:
		return failf("there is more data than the header describes")
	default:
		return damaged(err)
	}
}

func tooManyDimensions(n int64) *Error {
	return failf("the array has %d dimensions, but a matrix has 2", n)
}

func writeFloat(w *bufio.Writer, v float64) {
	w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(v)))
}
