package asm

import "github.com/procrustes/procrustes/internal/simd"

// line is the number of entries in a cache line. The kernels of the symmetric
// eigenproblem work on whole lines.
const line = 8

// UpdateSym subtracts pqᵀ + qpᵀ from rows lo to hi−1 of a symmetric matrix A,
// and adds to y those rows' share of the new A·v. Over all the rows, the shares
// add up to the whole product.
//
// A's entry (i, j) is a[i*stride+j]. Only the 8×8 blocks on and above the
// diagonal are used, so those on it must hold both triangles. UpdateSym panics
// unless the vectors have the same length n, a multiple of 8, and lo and hi are
// multiples of 4 with 0 ≤ lo ≤ hi ≤ n.
func UpdateSym(a []float64, stride, lo, hi int, p, q, v, y []float64) {
	n := len(y)
	switch {
	case len(p) != n || len(q) != n || len(v) != n:
		panic(simd.PanicLength)
	case n%line != 0 || (lo|hi)&3 != 0:
		panic(simd.PanicMultiple)
	case lo < 0 || lo > hi || hi > n:
		panic(simd.PanicBounds)
	case lo == hi:
		return
	}
	simd.CheckBlock(len(a), hi, stride, n, 1)
	updateSym(a, stride, lo, hi, p, q, v, y)
}

// Reflect sets Z = (I − VTVᵀ)Z, which applies four Householder reflectors. All
// are stored by rows with no gaps: V has 4 columns, Z has cols columns, and T
// is 4×4 and upper triangular. It panics unless cols is a positive multiple of
// 8 and Z has as many rows as V.
func Reflect(z []float64, cols int, v []float64, t *[16]float64) {
	rows := len(v) / 4
	if cols <= 0 || cols%line != 0 || len(v)%4 != 0 {
		panic(simd.PanicMultiple)
	}
	if rows > 0 {
		simd.CheckBlock(len(z), rows, cols, cols, 1)
		reflect(z, cols, v, t)
	}
}

// RotateRows applies a sequence of plane rotations to the first cols columns of
// a matrix stored by rows. For k = 0, 1, … it does what [Rotate] does to rows k
// and k+1, with c = turns[2k] and s = turns[2k+1]. It panics unless cols is a
// positive multiple of 8, turns holds whole pairs and a holds all the rows.
func RotateRows(a []float64, stride, cols int, turns []float64) {
	if cols <= 0 || cols%line != 0 || len(turns)%2 != 0 {
		panic(simd.PanicMultiple)
	}
	if len(turns) > 0 {
		simd.CheckBlock(len(a), len(turns)/2+1, stride, cols, 1)
		rotateRows(a, stride, cols, turns)
	}
}
