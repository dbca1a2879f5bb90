package splitting

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/space"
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
	side, other mat.Dense // S and N
	own, others []float64 // their eigenvalues; own is to be multiplied by stretch
	stretch     float64
	negative    bool // S is the negative side

	memory      []float64 // from the pool, once it is needed
	left, right mat.Dense // in memory: L and LN
}

// tangentWords bounds the size of left and right together.
func tangentWords(n int) float64 { return 0.75 * float64(n) * float64(n) }

// prepare takes the eigenpairs that are in the scratch, with the negative
// eigenvalues multiplied by stretch.
func (t *tangent) prepare(scratch *space.Scratch, stretch float64) {
	q, d := scratch.Eig.Vectors(), scratch.Eig.Values()
	n, k := len(d), 0
	for k < n && d[k] <= 0 {
		k++
	}
	t.side, t.other, t.own, t.others, t.stretch = q.View(0, 0, n, k), q.View(0, k, n, n-k), d[:k], d[k:], stretch
	if t.negative = k <= n-k; !t.negative {
		t.side, t.other, t.own, t.others, t.stretch, k = t.other, t.side, t.others, t.own, 1/stretch, n-k
	}
	if n <= maxPlainTangent {
		return
	}
	if t.memory == nil {
		t.memory = scratch.Pool.Floats(int(tangentWords(n)))
	}
	t.left, t.right = *mat.Wrap(k, n, n, t.memory), *mat.Wrap(k, n-k, n-k, t.memory[k*n:])
}

// applyTangent sets Y to the linearised projection of M.
func (s *Splitter) applyTangent() {
	t, square := &s.tangent, &s.scratch.Square
	if s.unpack(s.m); s.n <= maxPlainTangent {
		t.applyPlainly(s.y, square)
	} else {
		t.apply(s.y, square, s.mul)
	}
	if !t.negative {
		return
	}
	if asm.Axpy(1, s.m, s.y); s.face.null != nil {
		s.unpack(s.y)
		pack(s.y, square)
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
// negative side. It overwrites m.
func (t *tangent) apply(packed []float64, m *mat.Dense, mul *mat.Multiplier) {
	mul.Mul(&t.left, 1, &t.side, mat.Transposed, m, mat.Plain, 0)
	mul.Mul(&t.right, 1, &t.left, mat.Plain, &t.other, mat.Plain, 0)
	for i := range t.own {
		t.weigh(i, t.right.Row(i))
	}
	mul.Mul(&t.left, 1, &t.right, mat.Plain, &t.other, mat.Transposed, 1)
	mul.Mul(m, t.half(), &t.side, mat.Plain, &t.left, mat.Plain, 0)
	fold(packed, m)
}

// maxPlainTangent is the order up to which the calls of the products take longer
// than plain loops do.
const maxPlainTangent = 4

// applyPlainly is apply, for one eigenvector of S at a time.
func (t *tangent) applyPlainly(packed []float64, m *mat.Dense) {
	n, entries := m.Raw()
	stride, side := t.side.Raw()
	_, other := t.other.Raw()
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
