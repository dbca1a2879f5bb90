// Package simd holds what the kernels of packages asm and kernel share: the
// choice of an instruction set, and the checks that precede assembly.
package simd

// Family is an instruction set for which there are kernels.
type Family uint8

// The families. Plain is Go without assembly.
const (
	Plain Family = iota
	SIMD128
	NEON
	AVX2
	AVX512
)

// families gives the name of each family and the size of its tile: the block
// of a product that it keeps in registers.
var families = [...]struct {
	name       string
	rows, cols int
}{
	Plain:   {"go", 6, 4},
	SIMD128: {"simd128", 6, 8},
	NEON:    {"neon", 6, 8},
	AVX2:    {"avx2", 6, 8},
	AVX512:  {"avx512", 6, 32},
}

// Active is the family in use: the best that the processor and the build
// allow. Only tests change it, and not from SIMD128.
var Active = detect()

// Name returns the family's name, in lower case.
func (f Family) Name() string { return families[f].name }

// Tile returns the size of the block of a product that f keeps in registers.
func (f Family) Tile() (rows, cols int) { return families[f].rows, families[f].cols }
