package splitting

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/mat"
)

// tangent is the derivative of the projection at QDQᵀ. It maps M to
// Q(Ω∘QᵀMQ)Qᵀ, where Ωᵢⱼ = (Dᵢ⁺+Dⱼ⁺)/(|Dᵢ|+|Dⱼ|). Ω is 1 between positive
// eigenvalues and 0 between negative ones, so only the rows of the smaller side
// are needed. With S the eigenvectors of that side, N the others and L = SᵀM, its
// part of M is H + Hᵀ for
//
//	H = S(L + (C∘LN)Nᵀ)/2,   Cᵢⱼ = (Dᵢ+Dⱼ)/(Dᵢ−Dⱼ).
type tangent struct {
	side, other gemm.Matrix // S and N
	own, others []float64   // their eigenvalues; own is to be multiplied by stretch
	stretch     float64
	negative    bool // S is the negative side
}

// prepare takes the eigenpairs of e, with the negative
// eigenvalues multiplied by stretch.
func (t *tangent) prepare(e *eig.Sym, stretch float64) {
	q, d := dense.View(e.Vectors()), e.Values()
	n, k := len(d), 0
	for k < n && d[k] <= 0 {
		k++
	}
	t.side, t.other, t.own, t.others, t.stretch = *q.Block(0, 0, n, k), *q.Block(0, k, n, n-k), d[:k], d[k:], stretch
	if t.negative = k <= n-k; !t.negative {
		t.side, t.other, t.own, t.others, t.stretch = t.other, t.side, t.others, t.own, 1/stretch
	}
}

// applyTangent sets Y to the linearised projection of M, and overwrites the step.
// If single is set, it works on the change since the anchor, for which float32 is
// accurate enough.
func (s *Splitter) applyTangent(single bool) {
	t, square, m := &s.tangent, &s.scratch.Square, s.m
	if single {
		m = s.step
		copy(m, s.m)
		asm.Axpy(-1, s.anchor.m, m)
	}
	if s.unpack(m); s.n <= maxPlainTangent {
		t.applyPlainly(s.y, square)
	} else {
		t.apply(s.y, s.step, square, single, &s.products)
	}
	if t.negative {
		if asm.Axpy(1, s.m, s.y); single {
			asm.Axpy(-1, s.anchor.m, s.y)
		}
		if s.face.null != nil {
			s.unpack(s.y)
			pack(s.y, square)
		}
	}
	if single {
		asm.Axpy(1, s.anchor.y, s.y)
	}
}

// half returns the factor of H, with the sign that makes the negative side's
// part positive.
func (t *tangent) half() float64 {
	if t.negative {
		return -0.5
	}
	return 0.5
}

// weigh multiplies row i of LN by that of C.
func (t *tangent) weigh(i int, row []float64) {
	di := t.own[i] * t.stretch
	for j, dj := range t.others[:len(row)] {
		row[j] *= (di + dj) / (di - dj)
	}
}

// apply sets packed to the smaller side's part of m, negated if that is the
// negative side. It overwrites m, and spare, which is as long as packed.
func (t *tangent) apply(packed, spare []float64, m *mat.Dense, single bool, w *gemm.Work) {
	square, k := dense.View(m), len(t.own)
	left, right := gemm.Packed(k, square.Cols, packed, 0), gemm.Packed(k, len(t.others), spare, 0)
	multiply(w, single, left, 1, t.side.Transposed(), square, 0)
	multiply(w, single, right, 1, left, &t.other, 0)
	for i := range k {
		t.weigh(i, right.Row(i))
	}
	multiply(w, single, left, 1, right, t.other.Transposed(), 1)
	multiply(w, single, square, t.half(), &t.side, left, 0)
	fold(packed, m)
}

// multiply sets c = α·a·b + β·c, in float32 if single is set.
func multiply(w *gemm.Work, single bool, c *gemm.Matrix, alpha float64, a, b *gemm.Matrix, beta float64) {
	if single {
		w.SingleProduct(c, alpha, a, b, beta)
	} else {
		w.Product(c, alpha, a, b, beta)
	}
}

// maxPlainTangent is the order up to which the calls of the products take longer
// than plain loops do.
const maxPlainTangent = 4

// applyPlainly is apply, for one eigenvector of S at a time.
func (t *tangent) applyPlainly(packed []float64, m *mat.Dense) {
	n, entries := m.Raw()
	stride, side, other := t.side.RowStep, t.side.Data, t.other.Data
	clear(packed)
	for p := range t.own {
		var s, left, right [maxPlainTangent]float64
		for i := range n {
			s[i] = side[i*stride+p]
			for j, v := range entries[i*n:][:n] {
				left[j] += s[i] * v
			}
		}
		r := right[:len(t.others)]
		for i, l := range left[:n] {
			for j, v := range other[i*stride:][:len(r)] {
				r[j] += l * v
			}
		}
		t.weigh(p, r)
		for i, l := range left[:n] {
			for j, v := range other[i*stride:][:len(r)] {
				l += r[j] * v
			}
			left[i] = t.half() * l
			out := row(packed, i)
			for j := range out {
				out[j] += s[i]*left[j] + left[i]*s[j]
			}
		}
	}
}
