package asm

import (
	"testing"

	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestKernelsStayInsideTheirSlices(t *testing.T) {
	a, b, c := simdtest.BeforeGuard(t), simdtest.BeforeGuard(t), simdtest.BeforeGuard(t)
	simdtest.EachFamily(t, func(*testing.T) {
		_, width := Tile()
		for n := 1; n <= 40; n++ {
			x, y := a(n), b(n)
			Axpy(Dot(x, y), x, y)
			Scale(MaxAbs(x), y)
			Rotate(x, y, 1, 0)
			for m := 1; m <= 9; m++ {
				p := Product{M: m, N: n, K: 2, Alpha: 1, Beta: 1, A: a(2 * m), B: b(2 * n), C: c(m * n),
					ARow: 2, ACol: 1, BRow: n, BPanel: width, CRow: n}
				p.Run()
				Transpose(a(m*n), m, p.C, n, m, n)
			}
			Pack(c(2*((n+width-1)/width*width)), b(2*n), n, 2, n)
			var points [line]float64
			SecularSums(new([4][line]float64), x, y, &points, &points)
			SecularProducts(&points, &points, x, y[1:], y[1:])
			SecularVectors(c(n*line), line, x, y, &points, &points)
		}
		for n := line; n <= 2*line; n += line {
			UpdateSym(a(n*n), n, 0, n, b(n), b(n), b(n), c(n))
			Reflect(a(3*n), n, b(3*4), (*[16]float64)(c(16)))
			RotateRows(a(3*n), n, n, b(4))
		}
	})
}
