package asm

import (
	"math/bits"

	"github.com/procrustes/procrustes/internal/simd"
)

// productBand is the most rows of a product in one call of its kernel, during
// which the scheduler and the collector must wait.
const productBand = 48

// Tile returns the size of the block of a product that the kernel in use keeps
// in registers. Its width is that of the panels of a [Product].
func Tile() (rows, cols int) { return simd.Active.Tile() }

// Product describes C = Alpha·A·B + Beta·C, where A is M×K and B is K×N. With
// w the width of a [Tile], the entries are at
//
//	A[i*ARow + p*ACol],   B[(j/w)*BPanel + p*BRow + j%w],   C[i*CRow + j].
//
// So A may be stored by rows or by columns, and B by rows (BPanel = w) or as
// [Pack] leaves it (BRow = w, BPanel = K·w).
type Product struct {
	M, N, K      int       // the sizes
	Alpha, Beta  float64   // the factors
	A, B, C      []float64 // the entries
	ARow, ACol   int       // the steps through A
	BRow, BPanel int       // the steps through B
	CRow         int       // the step between the rows of C
}

// Run computes the product, with no blocking for the caches. If Beta is 0, C is
// not read. Each entry is summed in the order of p, so its bits do not depend
// on M, N or the layout. Run panics if a size or a step is negative, or a slice
// is too short.
func (p *Product) Run() {
	if p.M|p.N|p.K < 0 {
		panic(simd.PanicBounds)
	}
	if p.M == 0 || p.N == 0 {
		return
	}
	simd.CheckBlock(len(p.C), p.M, p.CRow, p.N, 1)
	if p.K > 0 {
		_, width := Tile()
		simd.CheckBlock(len(p.A), p.M, p.ARow, p.K, p.ACol)
		full := (p.N - 1) >> bits.TrailingZeros(uint(width))
		simd.CheckBlock(len(p.B), full+1, p.BPanel, 1, 1)
		simd.CheckBlock(len(p.B)-full*p.BPanel, p.K, p.BRow, p.N-full*width, 1)
		if full > 0 {
			simd.CheckBlock(len(p.B)-(full-1)*p.BPanel, p.K, p.BRow, width, 1)
		}
	}
	for lo := 0; lo < p.M; lo += productBand {
		product(p, lo, min(lo+productBand, p.M))
	}
}

// Pack copies a rows×cols block, stored by rows, into the panels of a
// [Product]: dst[(j/w)*rows*w + i*w + j%w] = src[i*stride + j], where w is the
// width of a [Tile]. It panics if src is too short, or dst cannot hold whole
// panels. The rest of the last panel is left undefined.
func Pack(dst, src []float64, stride, rows, cols int) {
	if rows == 0 || cols == 0 {
		return
	}
	_, width := Tile()
	simd.CheckBlock(len(src), rows, stride, cols, 1)
	padded := (cols + width - 1) &^ (width - 1)
	simd.CheckBlock(len(dst), rows, padded, padded, 1)
	pack(dst, src, stride, rows, cols)
}

// Transpose sets dst[j*dstStride + i] = src[i*srcStride + j] for i < rows and
// j < cols. The blocks must not overlap. It panics if a slice is too short.
func Transpose(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	if rows == 0 || cols == 0 {
		return
	}
	simd.CheckBlock(len(src), rows, srcStride, cols, 1)
	simd.CheckBlock(len(dst), cols, dstStride, rows, 1)
	transpose(dst, dstStride, src, srcStride, rows, cols)
}
