package asm

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

func TestUpdateSym(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 1))
		for n := line; n <= 4*line; n += line {
			for lo := 0; lo <= n; lo += 4 {
				for hi := lo; hi <= n; hi += 4 {
					stride := n + lo%3
					a, y := simdtest.SmallIntegers(r, n*stride+9), simdtest.SmallIntegers(r, n+9)
					p, q, v := simdtest.SmallIntegers(r, n), simdtest.SmallIntegers(r, n), simdtest.SmallIntegers(r, n)
					wantA, wantY := slices.Clone(a), slices.Clone(y)
					for i := lo; i < hi; i++ {
						for j := i / line * line; j < n; j++ {
							wantA[i*stride+j] -= p[i]*q[j] + q[i]*p[j]
							wantY[i] += wantA[i*stride+j] * v[j]
							if j/line > i/line {
								wantY[j] += wantA[i*stride+j] * v[i]
							}
						}
					}
					if UpdateSym(a, stride, lo, hi, p, q, v, y[:n]); !simdtest.SameValues(a, wantA) || !simdtest.SameValues(y, wantY) {
						t.Errorf("wrong for rows %d to %d of %d", lo, hi, n)
					}
				}
			}
		}
	})
}

func TestReflect(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(4, 1))
		for cols := line; cols <= 9*line; cols += line {
			for rows := range 7 {
				z, v, factor := simdtest.SmallIntegers(r, rows*cols+9), simdtest.SmallIntegers(r, 4*rows), simdtest.SmallIntegers(r, 16)
				want := slices.Clone(z)
				for i := range rows {
					for m := range rows {
						h := 0.0 // entry (i, m) of VTVᵀ
						for k := range 16 {
							if k%4 >= k/4 {
								h += v[4*i+k/4] * factor[k] * v[4*m+k%4]
							}
						}
						for j := range cols {
							want[i*cols+j] -= h * z[m*cols+j]
						}
					}
				}
				if Reflect(z, cols, v, (*[16]float64)(factor)); !simdtest.SameValues(z, want) {
					t.Errorf("wrong for %d×%d", rows, cols)
				}
			}
		}
	})
}

func TestRotateRows(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(5, 1))
		for cols := line; cols <= 7*line; cols += line {
			for count := range 6 {
				stride := cols + count%3
				a, turns := simdtest.SmallIntegers(r, (count+1)*stride+9), simdtest.SmallIntegers(r, 2*count)
				want := slices.Clone(a)
				for k := range count {
					c, s := turns[2*k], turns[2*k+1]
					for j := k * stride; j < k*stride+cols; j++ {
						want[j], want[j+stride] = c*want[j]+s*want[j+stride], c*want[j+stride]-s*want[j]
					}
				}
				if RotateRows(a, stride, cols, turns); !simdtest.SameValues(a, want) {
					t.Errorf("wrong for %d rotations of %d columns", count, cols)
				}
			}
		}
	})
}

func TestSymmetricKernelsCheckBounds(t *testing.T) {
	a, x, factor := make([]float64, 64), make([]float64, 8), new([16]float64)
	odd := slices.Clone(x[:3])
	for name, call := range map[string]func(){
		"short vector":    func() { UpdateSym(a, 8, 0, 8, x, x[:7], x, x) },
		"ragged order":    func() { UpdateSym(a, 8, 0, 4, x[:4], x[:4], x[:4], x[:4]) },
		"ragged rows":     func() { UpdateSym(a, 8, 2, 8, x, x, x, x) },
		"negative row":    func() { UpdateSym(a, 8, -4, 8, x, x, x, x) },
		"rows reversed":   func() { UpdateSym(a, 8, 8, 4, x, x, x, x) },
		"rows past order": func() { UpdateSym(a, 0, 0, 12, x, x, x, x) },
		"short matrix":    func() { UpdateSym(a[:63], 8, 0, 8, x, x, x, x) },
		"negative stride": func() { UpdateSym(a, -8, 0, 8, x, x, x, x) },
		"short Z":         func() { Reflect(a[:15], 8, x, factor) },
		"ragged Z":        func() { Reflect(a, 12, x, factor) },
		"ragged V":        func() { Reflect(a, 8, x[:7], factor) },
		"too few rows":    func() { RotateRows(a[:39], 8, 8, x) },
		"half a turn":     func() { RotateRows(a, 8, 8, odd) },
		"no columns":      func() { RotateRows(a, 8, 0, x) },
	} {
		simdtest.WantPanic(t, name, call)
	}
}
