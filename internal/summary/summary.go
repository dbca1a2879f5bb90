// Package summary keeps a running QR factorisation of [Xᵀ Bᵀ]: all that a
// Procrustes problem needs of its measurements, in O(n²) memory and without
// squaring the condition number.
package summary

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/kernel"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

const (
	// Block is the most measurements that AddBlock takes at once.
	Block = 256
	// panel is the number of reflectors applied as one product.
	panel = 16
)

// Summary stands for n measurements and a constant: for every A, the
// measurements seen so far have ‖AX−B‖² = ‖A·R₁ᵀ − R₂ᵀ‖² + Rest². The same holds
// for each row of B by itself, with its entry of Rests.
type Summary struct {
	// R is [R₁ R₂], with R₁ upper triangular. It has a row for each row of X,
	// and a column for each of [X; B].
	R mat.Dense
	// Rest is the norm of the part of B that no A can reach.
	Rest float64
	// Rests holds the norm of each row of that part.
	Rests []float64

	gram, update mat.Dense
}

// Plan plans the summary of vectors of length n.
func (s *Summary) Plan(p *space.Plan, n int) {
	p.Dense(n, n+n, &s.R)
	p.Dense(min(n, panel), n+n, &s.update)
	p.Dense(min(n, panel), panel, &s.gram)
	p.Floats(n, 1, &s.Rests)
}

// Reset empties the summary, for X and B of n rows each.
func (s *Summary) Reset(n int) { s.ResetShape(n, 2*n) }

// ResetShape empties the summary, for width variables of which the first lead
// are X. With lead = width, R is the whole triangular factor.
func (s *Summary) ResetShape(lead, width int) {
	s.R.Reset(lead, width)
	space.Resize(width-lead, &s.Rests)
	clear(s.Rests)
	s.Rest = 0
}

// Add takes one measurement, x followed by b, by Givens rotations. It
// overwrites v.
func (s *Summary) Add(v []float64) {
	n, _ := s.R.Dims()
	for k := range n {
		if v[k] == 0 {
			continue
		}
		r := s.R.Row(k)
		a, b := r[k], v[k]
		if max(math.Abs(a), math.Abs(b)) < 0x1p-900 {
			a, b = a*0x1p200, b*0x1p200 // subnormals would spoil c²+s² = 1
		}
		h := math.Hypot(a, b)
		asm.Rotate(r[k:], v[k:], a/h, b/h)
	}
	for i, e := range v[n:] {
		s.Rests[i] = math.Hypot(s.Rests[i], e)
	}
	s.Rest = math.Hypot(s.Rest, mat.Wrap(1, len(v)-n, len(v)-n, v[n:]).Norm())
}

// AddBlock takes the columns of the matrix [X; B] by Householder
// reflections, and overwrites it. Its entries and the summary's must be scaled
// so that their squares do not overflow; what underflows counts as zero.
func (s *Summary) AddBlock(block *mat.Dense, mul *mat.Multiplier) {
	n, width := s.R.Dims()
	var tau [panel]float64
	for lo := 0; lo < n; lo += panel {
		hi := min(lo+panel, n)
		reach := hi
		if n < panel {
			reach = width // too narrow for products to pay
		}
		for k := lo; k < hi; k++ {
			tau[k-lo] = s.reflect(block, k, reach)
		}
		if reach < width {
			s.applyPanel(block, lo, tau[:hi-lo], mul)
		}
	}
	_, p := block.Dims()
	var rest float64
	for i := range s.Rests {
		row := block.View(n+i, 0, 1, p)
		norm := row.Norm()
		s.Rests[i], rest = math.Hypot(s.Rests[i], norm), math.Hypot(rest, norm)
	}
	s.Rest = math.Hypot(s.Rest, rest)
}

// reflect folds row k of block into R[k,k] by I − τ(1,u)(1,u)ᵀ, leaves u in that
// row, and applies the reflector to the rows before reach.
func (s *Summary) reflect(block *mat.Dense, k, reach int) (tau float64) {
	r, u := s.R.Row(k), block.Row(k)
	squares := asm.Dot(u, u)
	if squares < 0x1p-900 {
		return 0
	}
	beta := -math.Copysign(math.Sqrt(r[k]*r[k]+squares), r[k])
	tau = (beta - r[k]) / beta
	asm.Scale(1/(r[k]-beta), u)
	r[k] = beta
	if stride, data := block.Raw(); k+1 < reach {
		kernel.ReflectRows(r[k+1:reach], data[(k+1)*stride:], stride, u, tau)
	}
	return tau
}

// applyPanel applies the reflectors in the rows from lo on to all later rows.
func (s *Summary) applyPanel(block *mat.Dense, lo int, tau []float64, mul *mat.Multiplier) {
	rows, p := block.Dims()
	k, hi := len(tau), lo+len(tau)
	u, later := block.View(lo, 0, k, p), block.View(hi, 0, rows-hi, p)
	gram, update := &s.gram, &s.update
	gram.Reset(k, k)
	update.Reset(k, rows-hi)
	mul.Gram(gram, 1, &u, mat.Plain, 0)
	mul.Mul(update, 1, &u, mat.Plain, &later, mat.Transposed, 0)
	for i := range k {
		t, r := update.Row(i), s.R.Row(lo + i)[hi:]
		asm.Axpy(1, r, t)
		for j, g := range gram.Row(i)[:i] {
			asm.Axpy(-g, update.Row(j), t)
		}
		asm.Scale(tau[i], t)
		asm.Axpy(-1, t, r)
	}
	mul.Mul(&later, -1, update, mat.Transposed, &u, mat.Plain, 1)
}

// Scale multiplies X by x and B by b.
func (s *Summary) Scale(x, b float64) {
	n, _ := s.R.Dims()
	for k := range n {
		r := s.R.Row(k)
		asm.Scale(x, r[k:n])
		asm.Scale(b, r[n:])
	}
	asm.Scale(b, s.Rests)
	s.Rest *= b
}

// ScaleVariable multiplies row i of [X; B] by factor.
func (s *Summary) ScaleVariable(i int, factor float64) {
	n, _ := s.R.Dims()
	for k := range n {
		s.R.Row(k)[i] *= factor
	}
	if i >= n {
		s.Rests[i-n] *= factor
		s.Rest = mat.Wrap(1, len(s.Rests), len(s.Rests), s.Rests).Norm()
	}
}

// Measurements writes R₁ᵀ and R₂ᵀ.
func (s *Summary) Measurements(x, b *mat.Dense) {
	n, width := s.R.Dims()
	half := s.R.View(0, 0, n, n)
	mat.Transpose(x, &half)
	half = s.R.View(0, n, n, width-n)
	mat.Transpose(b, &half)
}
