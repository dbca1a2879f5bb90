//go:build wasm

package bridge

// The functions that lib/host.js provides. None keeps a pointer.

//go:wasmimport host get
func get(object Value, key string) Value

//go:wasmimport host at
func at(list Value, index uint32) Value

//go:wasmimport host length
func length(list Value) uint32

//go:wasmimport host number
func number(v Value) float64

//go:wasmimport host encode
func encode(text Value) Value

//go:wasmimport host readBytes
func readBytes(list Value, dst *byte)

//go:wasmimport host readFloats
func readFloats(list Value, dst *float64)

//go:wasmimport host invoke
func invoke(function Value, a, b, c float64) bool

//go:wasmimport host newObject
func newObject() Value

//go:wasmimport host newList
func newList() Value

//go:wasmimport host newNumber
func newNumber(v float64) Value

//go:wasmimport host newBool
func newBool(v bool) Value

//go:wasmimport host newText
func newText(v string) Value

//go:wasmimport host newBytes
func newBytes(src *byte, count uint32) Value

//go:wasmimport host newFloats
func newFloats(src *float64, count uint32) Value

//go:wasmimport host newMatrix
func newMatrix(rows, cols uint32) Value

//go:wasmimport host set
func set(object Value, key string, v Value)

//go:wasmimport host push
func push(list, v Value)

//go:wasmimport host setRow
func setRow(matrix Value, i uint32, src *float64, count uint32)
