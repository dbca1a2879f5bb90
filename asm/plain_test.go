package asm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

// The other tests compare with naive loops, mostly on integers. This one compares
// with the plain kernels, on numbers that round.
func TestKernelsAgreeWithPlainGo(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(7, 1))
		_, width := Tile()
		for n := 1; n <= 2*width+1; n++ {
			m, wide := 1+n%13, (n+line-1)&^(line-1)
			random := func(count int) []float64 {
				x := make([]float64, count)
				for i := range x {
					x[i] = 2*r.Float64() - 1
				}
				return x
			}
			start, a, x, y := random((wide+13)*(wide+width)), random(wide*(wide+13)), random(wide), random(wide)
			poles, weights, all := secularCase(r, n)
			origins, offsets := eight(r, poles, all)
			// agree runs two kernels on copies of start. Each entry is a short sum
			// of products of sums of n terms.
			agree := func(name string, run func(plain bool, out []float64)) {
				got, want := slices.Clone(start), slices.Clone(start)
				run(false, got)
				run(true, want)
				for i, w := range want {
					if !(math.Abs(got[i]-w) <= float64(16*wide)*float.Epsilon*max(1, math.Abs(w))) {
						t.Fatalf("%s at size %d: entry %d is %v, want %v", name, n, i, got[i], w)
					}
				}
			}
			agree("dot", func(p bool, out []float64) { out[0] = pick(p, dotGo, dot)(x[:n], y[:n]) })
			agree("maxAbs", func(p bool, out []float64) { out[0] = pick(p, maxAbsGo, maxAbs)(x[:n]) })
			agree("axpy", func(p bool, out []float64) { pick(p, axpyGo, axpy)(0.3, x[:n], out[:n]) })
			agree("scale", func(p bool, out []float64) { pick(p, scaleGo, scale)(0.3, out[:n]) })
			agree("rotate", func(p bool, out []float64) { pick(p, rotateGo, rotate)(out[:n], out[wide:][:n], 0.6, 0.8) })
			agree("product", func(p bool, out []float64) {
				pick(p, productGo, product)(&Product{M: m, N: n, K: n, Alpha: 0.3, Beta: 0.7, A: a, B: a, C: out,
					ARow: n, ACol: 1, BRow: n, BPanel: width, CRow: n + 1}, m/3, m)
			})
			agree("pack", func(p bool, out []float64) { pick(p, packGo, pack)(out, a, n, m, n) })
			agree("transpose", func(p bool, out []float64) { pick(p, transposeGo, transpose)(out, m+1, a, n, m, n) })
			agree("updateSym", func(p bool, out []float64) {
				pick(p, updateSymGo, updateSym)(out[wide:], wide, 0, wide, x, y, a[:wide], out[:wide])
			})
			agree("reflect", func(p bool, out []float64) { pick(p, reflectGo, reflect)(out, wide, a[:4*m], (*[16]float64)(a[4*m:])) })
			agree("rotateRows", func(p bool, out []float64) { pick(p, rotateRowsGo, rotateRows)(out, wide, wide, a[:2*m]) })
			agree("secularSums", func(p bool, out []float64) {
				var sums [4][line]float64
				pick(p, secularSumsGo, secularSums)(&sums, poles, weights, origins, offsets)
				copy(out, slices.Concat(sums[0][:], sums[1][:], sums[2][:], sums[3][:]))
			})
			agree("secularProducts", func(p bool, out []float64) {
				pick(p, secularProductsGo, secularProducts)((*[line]float64)(out), origins, poles, poles[:n-1], all[:n-1])
			})
			agree("secularVectors", func(p bool, out []float64) {
				pick(p, secularVectorsGo, secularVectors)(out, line, poles, weights, origins, offsets)
			})
		}
	})
}

func pick[F any](plain bool, ifPlain, otherwise F) F {
	if plain {
		return ifPlain
	}
	return otherwise
}
