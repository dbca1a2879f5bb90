package asm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

// byLoops returns what p.C should become.
func byLoops(p *Product) []float64 {
	_, w := Tile()
	want := slices.Clone(p.C)
	for i := range p.M {
		for j := range p.N {
			sum := 0.0
			for k := range p.K {
				sum += p.A[i*p.ARow+k*p.ACol] * p.B[j/w*p.BPanel+k*p.BRow+j%w]
			}
			if want[i*p.CRow+j] = p.Alpha * sum; p.Beta != 0 {
				want[i*p.CRow+j] += p.Beta * p.C[i*p.CRow+j]
			}
		}
	}
	return want
}

func upTo(n int) (all []int) {
	for i := range n + 1 {
		all = append(all, i)
	}
	return all
}

func TestProductAtEveryEdge(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 1))
		height, width := Tile()
		for _, m := range append(upTo(2*height+1), productBand, productBand+1, 2*productBand+height+1) {
			for n := range 2*width + 2 {
				for variant, k := range []int{0, 1, 2, 5} {
					p := Product{M: m, N: n, K: k, Alpha: -2, Beta: 3, ARow: k + 1, ACol: 1, BRow: n + 2, BPanel: width, CRow: n + 1}
					p.A, p.B, p.C = simdtest.SmallIntegers(r, (m+1)*(k+1)), simdtest.SmallIntegers(r, k*(n+2)), simdtest.SmallIntegers(r, (m+1)*(n+1))
					if variant%2 == m%2 {
						p.ARow, p.ACol = 1, m+1
						packed := make([]float64, k*(n+width))
						Pack(packed, p.B, p.BRow, k, n)
						want := byLoops(&p)
						p.B, p.BRow, p.BPanel = packed, width, k*width
						if !simdtest.SameValues(byLoops(&p), want) {
							t.Fatalf("Pack is wrong at %d×%d", k, n)
						}
					}
					if variant/2 == m/2%2 {
						p.Beta, p.C[0], p.C[max(m*(n+1)-2, 0)] = math.Copysign(0, -1), math.NaN(), math.NaN()
					}
					want := byLoops(&p)
					if p.Run(); !simdtest.SameValues(p.C, want) {
						t.Fatalf("wrong at M = %d, N = %d, K = %d", m, n, k)
					}
				}
			}
		}
	})
}

// Threads rely on this: they cut a product in different places.
func TestProductBitsDoNotDependOnTheTile(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		const size = 35
		r := rand.New(rand.NewPCG(4, 1))
		data := make([]float64, size*size)
		for i := range data {
			data[i] = r.NormFloat64()
		}
		_, width := Tile()
		whole := Product{M: size, N: size, K: size, Alpha: 0.3, Beta: 0.7, A: data, B: data, C: slices.Clone(data),
			ARow: size, ACol: 1, BRow: size, BPanel: width, CRow: size}
		whole.Run()
		single, got := whole, slices.Clone(data)
		for i := range got {
			single.M, single.N, single.A, single.B, single.C = 1, 1, data[i-i%size:], data[i%size:], got[i:]
			single.Run()
		}
		if !slices.Equal(got, whole.C) {
			t.Error("entries computed one by one differ from the whole product")
		}
	})
}

func TestTransposeAtEveryEdge(t *testing.T) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(5, 1))
		for rows := range 19 {
			for cols := range 19 {
				src, dst := simdtest.SmallIntegers(r, rows*(cols+2)), simdtest.SmallIntegers(r, (cols+1)*(rows+1))
				want := slices.Clone(dst)
				for i := range rows {
					for j := range cols {
						want[j*(rows+1)+i] = src[i*(cols+2)+j]
					}
				}
				if Transpose(dst, rows+1, src, cols+2, rows, cols); !simdtest.SameValues(dst, want) {
					t.Fatalf("wrong at %d×%d", rows, cols)
				}
			}
		}
	})
}

func TestBlocksAreChecked(t *testing.T) {
	_, width := Tile()
	n := width + 1
	for name, spoil := range map[string]func(*Product){
		"short A":           func(p *Product) { p.A = p.A[:len(p.A)-1] },
		"short B":           func(p *Product) { p.B = p.B[:len(p.B)-1] },
		"short C":           func(p *Product) { p.C = p.C[:len(p.C)-1] },
		"short first panel": func(p *Product) { p.BPanel, p.B = 0, p.B[:3*n-2] },
		"negative size":     func(p *Product) { p.K = -1 },
		"negative step":     func(p *Product) { p.ACol = -1 },
		"negative panel":    func(p *Product) { p.BPanel = -1 },
		"step that wraps":   func(p *Product) { p.ARow = math.MaxInt/2 + 1 },
	} {
		p := Product{M: 5, N: n, K: 3, A: make([]float64, 15), B: make([]float64, 3*n), C: make([]float64, 5*n),
			ARow: 3, ACol: 1, BRow: n, BPanel: width, CRow: n}
		p.Run()
		spoil(&p)
		simdtest.WantPanic(t, name, p.Run)
	}
	x := make([]float64, 4*width)
	simdtest.WantPanic(t, "Pack into too little", func() { Pack(x[1:], x, n, 2, n) })
	simdtest.WantPanic(t, "Pack from too little", func() { Pack(x, x[:2*n-1], n, 2, n) })
	simdtest.WantPanic(t, "Transpose into too little", func() { Transpose(x[:5], 2, x[6:], 3, 2, 3) })
	simdtest.WantPanic(t, "Transpose from too little", func() { Transpose(x[6:], 2, x[:5], 3, 2, 3) })
	simdtest.WantPanic(t, "Transpose of a negative size", func() { Transpose(x[6:], 2, x, 3, -2, 3) })
}
