package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

// Term adds V·(eᵢeⱼᵀ + eⱼeᵢᵀ) to the matrix Fₖ of a block.
type Term struct {
	K, I, J int32
	V       float64
}

// Block is the constraint F(θ) = F₀ + Σ θₖFₖ ⪰ 0. [Model.Begin] replaces F by
// DFD, for a diagonal D that takes the units out of it.
type Block struct {
	// Constant is the symmetric F₀.
	Constant mat.Dense
	// Terms make up the Fₖ, in the order of K.
	Terms []Term
	// Margin, if positive, bounds how far rounding may take an eigenvalue of F
	// below zero.
	Margin float64
	// Cap, if positive, bounds the diagonal of a feasible F. It only guides the scaling.
	Cap float64

	scale []float64 // the diagonal of D

	// padding is a multiple of the projector on the vectors that every F(θ)
	// maps to zero. F + padding ⪰ 0 says the same as F ⪰ 0, and has an interior.
	padding mat.Dense
	padded  bool

	// level is the largest diagonal entry of F(θ₀) − F₀, whose rounding every F(θ) shares.
	level float64

	// Where bounded, every feasible θ has Σ weightᵢ·Fᵢᵢ(θ) ≤ 1.
	weight  []float64
	bounded bool
}

// Reset makes b a block of zeros, of order n.
func (b *Block) Reset(n int) {
	b.Constant.Reset(n, n)
	b.Terms, b.Margin, b.Cap, b.padded, b.bounded = b.Terms[:0], 0, 0, false, false
}

// AddMatrix gives the block the symmetric Fₖ whose lower triangle is in f. k must
// be above that of its other terms.
func (b *Block) AddMatrix(k int, f *mat.Dense) {
	for i := range b.order() {
		for j, v := range f.Row(i)[:i+1] {
			if i == j {
				v /= 2
			}
			if v != 0 {
				b.Terms = append(b.Terms, Term{int32(k), int32(i), int32(j), v})
			}
		}
	}
}

func (b *Block) order() int {
	n, _ := b.Constant.Dims()
	return n
}

// value sets dst = F(θ).
func (b *Block) value(dst *mat.Dense, theta []float64) {
	copy(dense.Flat(dst), dense.Flat(&b.Constant))
	b.add(dst, theta)
}

// linear sets dst = Σ θₖFₖ.
func (b *Block) linear(dst *mat.Dense, theta []float64) {
	clear(dense.Flat(dst))
	b.add(dst, theta)
}

func (b *Block) add(dst *mat.Dense, theta []float64) {
	n, f := dst.Raw()
	for _, t := range b.Terms {
		v := t.V * theta[t.K]
		f[int(t.I)*n+int(t.J)] += v
		f[int(t.J)*n+int(t.I)] += v
	}
}

// magnitude sets dst to the sum of the absolute values of the terms of Σ θₖFₖ,
// and of F₀ if constant is true. Rounding errors are in proportion to it.
func (b *Block) magnitude(dst *mat.Dense, theta []float64, constant bool) {
	n, f := dst.Raw()
	clear(f)
	if constant {
		for i, v := range dense.Flat(&b.Constant) {
			f[i] = math.Abs(v)
		}
	}
	for _, t := range b.Terms {
		v := math.Abs(t.V * theta[t.K])
		f[int(t.I)*n+int(t.J)] += v
		f[int(t.J)*n+int(t.I)] += v
	}
}

// adjoint adds ⟨Z, Fₖ⟩ to dstₖ.
func (b *Block) adjoint(dst []float64, z *mat.Dense) { pair(dst, b.Terms, z) }

// pair adds to dstₖ the inner product of z and the given terms of Fₖ.
func pair(dst []float64, terms []Term, z *mat.Dense) {
	n, f := z.Raw()
	for i := 0; i < len(terms); {
		k, sum := terms[i].K, 0.0
		for ; i < len(terms) && terms[i].K == k; i++ {
			t := &terms[i]
			sum += t.V * (f[int(t.I)*n+int(t.J)] + f[int(t.J)*n+int(t.I)])
		}
		dst[k] += sum
	}
}

// bilinear sets dstₖ = α·xᵀFₖy.
func (b *Block) bilinear(dst []float64, alpha float64, x, y []float64) {
	clear(dst)
	for _, t := range b.Terms {
		dst[t.K] += alpha * t.V * (x[t.I]*y[t.J] + x[t.J]*y[t.I])
	}
}

const (
	// productSpeedup is about how many multiply-adds of a matrix product take the
	// time of one pair of terms, and productCall how many pairs take that of a call.
	productSpeedup, productCall = 24, 50
)

// schur adds tr(FₖWFₗW) to entry (k, l) of the lower triangle of m. It goes through
// the pairs of terms, or forms WFₖW if that is faster. u and v are scratch.
func (b *Block) schur(m, w, u, v *mat.Dense, mul *mat.Multiplier) {
	n, ws := w.Raw()
	q, ms := m.Raw()
	for lo, hi := 0, 0; lo < len(b.Terms); lo = hi {
		k, first, last := b.Terms[lo].K, n, 0
		for ; hi < len(b.Terms) && b.Terms[hi].K == k; hi++ {
			first, last = min(first, int(b.Terms[hi].I)), max(last, int(b.Terms[hi].I)+1)
		}
		row, own, earlier := ms[int(k)*q:][:q], b.Terms[lo:hi], b.Terms[:hi]
		size, count := float64(n), float64(len(own))
		if (count-1)*float64(hi)/2 <= productCall+count*size/4+size*size*(2+float64(last-first))/productSpeedup {
			pairTerms(row, own, earlier, ws, n)
			continue
		}
		// WFₖW is the symmetric part of WU, where U is zero outside a range of rows.
		us := dense.Flat(u)
		clear(us[first*n : last*n])
		for _, s := range own {
			axpy(2*s.V, ws[int(s.J)*n:][:n], us[int(s.I)*n:][:n])
		}
		left, right := w.View(first, 0, last-first, n), u.View(first, 0, last-first, n)
		mul.Mul(v, 1, &left, mat.Transposed, &right, mat.Plain, 0)
		pair(row, earlier, v)
	}
}

// pairTerms adds to dstₗ the sum of tr(sWtW) over s in own and t in others, for the
// n×n matrix w. It takes two of own at a time, as a complex entry has them.
func pairTerms(dst []float64, own, others []Term, w []float64, n int) {
	rows := func(s Term) (wi, wj []float64, twice float64) {
		return w[int(s.I)*n:][:n], w[int(s.J)*n:][:n], 2 * s.V
	}
	for ; len(own) > 1; own = own[2:] {
		a, b, first := rows(own[0])
		c, d, second := rows(own[1])
		for _, t := range others {
			i, j := t.I, t.J
			dst[t.K] += t.V * (first*(a[i]*b[j]+a[j]*b[i]) + second*(c[i]*d[j]+c[j]*d[i]))
		}
	}
	if len(own) == 1 {
		a, b, twice := rows(own[0])
		for _, t := range others {
			dst[t.K] += t.V * twice * (a[t.I]*b[t.J] + a[t.J]*b[t.I])
		}
	}
}

// rows passes on the rows of a matrix whose Gram matrix is that of schur, for
// W = RᵀR: one for each entry of a triangle of RFₖRᵀ.
func (b *Block) rows(out *Rows, r *mat.Dense) {
	for i := range b.order() {
		for j := 0; j <= i && !out.Stopped(); j++ {
			alpha := math.Sqrt2
			if i == j {
				alpha = 1
			}
			b.bilinear(out.Row, alpha, r.Row(i), r.Row(j))
			out.Add()
		}
	}
}
