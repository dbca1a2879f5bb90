package asm

import "unsafe"

// productGo computes rows lo to hi−1 of p.
func productGo(p *Product, lo, hi int) {
	height, width := Tile()
	var a, b []float64 // which need not exist if K is 0
	for i := lo; i < hi; i += height {
		for j, panel := 0, 0; j < p.N; j += 4 {
			if j > 0 && j&(width-1) == 0 {
				panel += p.BPanel
			}
			if p.K > 0 {
				a, b = p.A[i*p.ARow:], p.B[panel+j&(width-1):]
			}
			tileGo(p, a, b, p.C[i*p.CRow+j:], min(height, hi-i), min(4, p.N-j))
		}
	}
}

// tileGo computes a rows×cols tile of p, cols ≤ 4, from the starts of a, b and c.
// It works on two rows at a time: eight sums and their operands are what fits
// in the sixteen registers of the smaller processors.
func tileGo(p *Product, a, b, c []float64, rows, cols int) {
	for i := 0; i < rows; i += 2 {
		first, second := i*p.ARow, min(i+1, rows-1)*p.ARow
		var sums [2][4]float64
		if p.K > 0 && cols == 4 {
			sumBlock(&sums, &a[first], &a[second], &b[0], p.K, 8*p.ACol, 8*p.BRow)
		} else {
			for j := range cols {
				var s0, s1 float64
				for k := range p.K {
					v := b[k*p.BRow+j]
					s0 += a[first+k*p.ACol] * v
					s1 += a[second+k*p.ACol] * v
				}
				sums[0][j], sums[1][j] = s0, s1
			}
		}
		for r := range min(2, rows-i) {
			row := c[(i+r)*p.CRow:][:cols]
			for j, sum := range sums[r][:cols] {
				if p.Beta == 0 {
					row[j] = p.Alpha * sum
				} else {
					row[j] = float64(p.Alpha*sum) + p.Beta*row[j]
				}
			}
		}
	}
}

// sumBlock sets sums to the product of the rows at a0 and a1 with the four
// columns at b. The steps are in bytes, and [Product.Run] has checked the
// bounds; checking them again here would halve the speed.
func sumBlock(sums *[2][4]float64, a0, a1, b *float64, depth, aStep, bStep int) {
	var s00, s01, s02, s03, s10, s11, s12, s13 float64
	ia, ib := 0, 0
	for ; depth >= 4; depth -= 4 {
		v0, v1, v2, v3 := four(b, ib), four(b, ib+bStep), four(b, ib+2*bStep), four(b, ib+3*bStep)
		s00, s01, s02, s03 = addScaled(s00, s01, s02, s03, one(a0, ia), v0)
		s10, s11, s12, s13 = addScaled(s10, s11, s12, s13, one(a1, ia), v0)
		s00, s01, s02, s03 = addScaled(s00, s01, s02, s03, one(a0, ia+aStep), v1)
		s10, s11, s12, s13 = addScaled(s10, s11, s12, s13, one(a1, ia+aStep), v1)
		s00, s01, s02, s03 = addScaled(s00, s01, s02, s03, one(a0, ia+2*aStep), v2)
		s10, s11, s12, s13 = addScaled(s10, s11, s12, s13, one(a1, ia+2*aStep), v2)
		s00, s01, s02, s03 = addScaled(s00, s01, s02, s03, one(a0, ia+3*aStep), v3)
		s10, s11, s12, s13 = addScaled(s10, s11, s12, s13, one(a1, ia+3*aStep), v3)
		ia, ib = ia+4*aStep, ib+4*bStep
	}
	for ; depth > 0; depth-- {
		s00, s01, s02, s03 = addScaled(s00, s01, s02, s03, one(a0, ia), four(b, ib))
		s10, s11, s12, s13 = addScaled(s10, s11, s12, s13, one(a1, ia), four(b, ib))
		ia, ib = ia+aStep, ib+bStep
	}
	sums[0][0], sums[0][1], sums[0][2], sums[0][3] = s00, s01, s02, s03
	sums[1][0], sums[1][1], sums[1][2], sums[1][3] = s10, s11, s12, s13
}

func one(p *float64, offset int) float64 { return *(*float64)(unsafe.Add(unsafe.Pointer(p), offset)) }

func four(p *float64, offset int) *[4]float64 {
	return (*[4]float64)(unsafe.Add(unsafe.Pointer(p), offset))
}

func addScaled(s0, s1, s2, s3, u float64, v *[4]float64) (_, _, _, _ float64) {
	return s0 + u*v[0], s1 + u*v[1], s2 + u*v[2], s3 + u*v[3]
}

func packGo(dst, src []float64, stride, rows, cols int) {
	_, width := Tile()
	for i := range rows {
		for j := 0; j < cols; j += width {
			to := dst[j*rows+i*width:]
			for k, v := range src[i*stride+j : i*stride+min(j+width, cols)] {
				to[k] = v
			}
		}
	}
}

func transposeGo(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	const band = 8 // rows of src read together, to fill a cache line of dst
	for first := 0; first < rows; first += band {
		for j := range cols {
			to := dst[j*dstStride+first : j*dstStride+min(first+band, rows)]
			for i := range to {
				to[i] = src[(first+i)*srcStride+j]
			}
		}
	}
}
