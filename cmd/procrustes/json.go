package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strconv"

	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/matio"
)

// A value can write itself as JSON. Unlike encoding/json, these keep the order
// of keys, put null for a number that is not finite, and stream a large matrix.
type value interface{ encode(w *bufio.Writer) error }

type (
	object []member
	member struct {
		key   string
		value value
	}
	array      []value
	number     float64
	whole      int
	truth      bool
	text       string
	jsonMatrix struct{ *matio.Matrix }
)

func (o object) encode(w *bufio.Writer) error {
	return encodeList(w, '{', '}', o)
}

func (l array) encode(w *bufio.Writer) error { return encodeList(w, '[', ']', l) }

func encodeList[T value](w *bufio.Writer, open, close byte, items []T) error {
	w.WriteByte(open)
	for i, item := range items {
		if i > 0 {
			w.WriteString(", ")
		}
		if err := item.encode(w); err != nil {
			return err
		}
	}
	return w.WriteByte(close)
}

func (m member) encode(w *bufio.Writer) error {
	text(m.key).encode(w)
	w.WriteString(": ")
	return m.value.encode(w)
}

func encodeRaw(w *bufio.Writer, s string) error {
	_, err := w.WriteString(s)
	return err
}

func (n number) encode(w *bufio.Writer) error {
	if !fault.Finite(float64(n)) {
		return encodeRaw(w, "null")
	}
	return encodeRaw(w, fault.Number(float64(n)))
}

func (n whole) encode(w *bufio.Writer) error { return encodeRaw(w, strconv.Itoa(int(n))) }
func (t truth) encode(w *bufio.Writer) error { return encodeRaw(w, strconv.FormatBool(bool(t))) }

func (t text) encode(w *bufio.Writer) error {
	quoted, _ := json.Marshal(string(t)) // a string cannot fail
	return encodeRaw(w, string(quoted))
}

func (m jsonMatrix) encode(w *bufio.Writer) error {
	return matio.Write(oneLine{w}, m.Matrix, matio.JSON)
}

// oneLine drops line ends, so that a report is one line of JSON.
type oneLine struct{ io.Writer }

func (w oneLine) Write(p []byte) (int, error) {
	_, err := w.Writer.Write(bytes.ReplaceAll(p, []byte("\n"), nil))
	return len(p), err
}

func numbers(items []float64) array {
	return arrayOf(items, func(v float64) value { return number(v) })
}

// entryValue returns an entry, which if it is complex is [real, imaginary].
func entryValue(m *matio.Matrix, i, j int) value {
	if v := m.At(i, j); m.Complex != nil {
		return array{number(real(v)), number(imag(v))}
	}
	return number(m.Real.At(i, j))
}

func texts(items []string) array { return arrayOf(items, func(s string) value { return text(s) }) }

func arrayOf[T any](items []T, convert func(T) value) array { return mapped(items, convert) }
