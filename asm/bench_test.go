package asm

import (
	"fmt"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

// BenchmarkKernels times each kernel of each family on n×n matrices, or on
// vectors of length n. The kernels that work on whole lines round n up.
func BenchmarkKernels(b *testing.B) {
	simdtest.EachFamily(b, func(b *testing.B) {
		for _, n := range []int{3, 6, 7, 23, 60, 100} {
			_, width := Tile()
			wide := (n + line - 1) &^ (line - 1)
			// Zeros and unit rotations keep the entries the same from run to run.
			a, c, zeros := make([]float64, wide*wide), make([]float64, wide*(wide+width)), make([]float64, 4*wide)
			x, y, turns := slices.Repeat([]float64{1}, n), make([]float64, wide), slices.Repeat([]float64{1, 0}, n-1)
			p := Product{M: n, N: n, K: n, Alpha: 1, A: a, B: a, C: c, ARow: n, ACol: 1, BRow: n, BPanel: width, CRow: n}
			var sums [4][8]float64
			var points [8]float64
			for _, k := range []struct {
				name string
				run  func()
			}{
				{"Dot", func() { Dot(x, x) }},
				{"Axpy", func() { Axpy(0, x, y[:n]) }},
				{"MaxAbs", func() { MaxAbs(x) }},
				{"Rotate", func() { Rotate(x, y[:n], 1, 0) }},
				{"Product", p.Run},
				{"Pack", func() { Pack(c, a, n, n, n) }},
				{"Transpose", func() { Transpose(c, n, a, n, n, n) }},
				{"UpdateSym", func() { UpdateSym(a, wide, 0, wide, zeros[:wide], zeros[:wide], zeros[:wide], y) }},
				{"Reflect", func() { Reflect(a, wide, zeros, new([16]float64)) }},
				{"RotateRows", func() { RotateRows(a, wide, wide, turns) }},
				{"SecularSums", func() { SecularSums(&sums, x, x, &points, &points) }},
			} {
				b.Run(fmt.Sprint(k.name, "/", n), func(b *testing.B) {
					for range b.N {
						k.run()
					}
				})
			}
		}
	})
}
