//go:build wasm

// Package bridge moves values between Go and JavaScript for the WebAssembly
// programs. Its other half is lib/host.js.
//
// Package syscall/js would start a goroutine for each call, and give each value a
// finalizer, which costs more than a small solve. Here a call is an exported
// function, its values are dropped together when it returns, and a matrix is
// copied once, straight into Go's memory or out of it.
package bridge

import "github.com/procrustes/procrustes/mat"

// A Value stands for a JavaScript value until the call from JavaScript returns.
type Value uint32

// Absent is undefined. It reads as a zero value, which to the solvers means the
// default, and so does each of its fields.
const Absent Value = 0

// A Key names a field. It must be a constant: the host decodes it once, and then
// knows it by its address.
type Key string

// Get returns a field of an object.
func (v Value) Get(key Key) Value {
	if v == Absent {
		return Absent
	}
	return get(v, string(key))
}

// Has reports whether an object has the field.
func (v Value) Has(key Key) bool { return v.Get(key) != Absent }

// Float returns a number, or 1 for true.
func (v Value) Float() float64 {
	if v == Absent {
		return 0
	}
	return number(v)
}

// Int returns a whole number.
func (v Value) Int() int { return int(v.Float()) }

// Bool returns a truth value.
func (v Value) Bool() bool { return v.Float() != 0 }

// Text returns a string.
func (v Value) Text() string {
	if v == Absent {
		return ""
	}
	return string(encode(v).Bytes())
}

// Bytes copies a Uint8Array.
func (v Value) Bytes() []byte { return read(v, readBytes) }

// Floats copies an array of numbers.
func (v Value) Floats() []float64 { return read(v, readFloats) }

func read[T byte | float64](list Value, copyTo func(Value, *T)) []T {
	if list == Absent {
		return nil
	}
	items := make([]T, length(list))
	copyTo(list, first(items))
	return items
}

func first[T byte | float64](items []T) *T {
	if len(items) == 0 {
		return nil
	}
	return &items[0]
}

// Dense copies a {rows, cols, data}.
func (v Value) Dense() *mat.Dense {
	if v == Absent {
		return nil
	}
	cols := v.Get("cols").Int()
	return mat.Wrap(v.Get("rows").Int(), cols, cols, v.Get("data").Floats())
}

// Items converts each item of an array.
func Items[T any](list Value, convert func(Value) T) []T {
	if list == Absent {
		return nil
	}
	items := make([]T, length(list))
	for i := range items {
		items[i] = convert(at(list, uint32(i)))
	}
	return items
}

// Invoke calls a function, and reports whether its result is truthy.
func (v Value) Invoke(a, b, c float64) bool { return invoke(v, a, b, c) }

// Object returns a new, empty object.
func Object() Value { return newObject() }

// Set gives an object a field, unless the field's value is absent.
func (v Value) Set(key Key, field Value) {
	if field != Absent {
		set(v, string(key), field)
	}
}

// Number returns v as a JavaScript number.
func Number[T int | float64](v T) Value { return newNumber(float64(v)) }

// Bool returns v as a JavaScript boolean.
func Bool(v bool) Value { return newBool(v) }

// Text returns v as a JavaScript string.
func Text[T ~string](v T) Value { return newText(string(v)) }

// Bytes returns a Uint8Array with a copy of data.
func Bytes(data []byte) Value { return newBytes(first(data), uint32(len(data))) }

// Floats returns an array with a copy of values, which is absent if they are nil.
func Floats(values []float64) Value {
	if values == nil {
		return Absent
	}
	return newFloats(first(values), uint32(len(values)))
}

// Dense returns a copy of m, in the form that the caller asked for. It is absent
// if m is nil.
func Dense(m *mat.Dense) Value {
	if m == nil {
		return Absent
	}
	rows, cols := m.Dims()
	out := newMatrix(uint32(rows), uint32(cols))
	for i := range rows {
		setRow(out, uint32(i), first(m.Row(i)), uint32(cols))
	}
	return out
}

// List returns an array of convert(item) for each item.
func List[T any](items []T, convert func(T) Value) Value {
	out := newList()
	for _, item := range items {
		push(out, convert(item))
	}
	return out
}
