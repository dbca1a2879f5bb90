package eig

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/mat"
)

const (
	// groupSize is the number of reflectors that are stored and applied as one.
	groupSize = 4
	// maxParts bounds the parts into which a pass over the matrix is split.
	maxParts = 4
	// minSplit is the least order at which a pass is split into parts.
	minSplit = 192
	// From these orders on, a pass is long enough for two threads, and for maxParts.
	twoPartOrder, maxPartOrder = 320, 1200
)

// reduction is Householder's reduction S = Q·T·Qᵀ to tridiagonal form, where
// Q = H₀H₁⋯ and Hₖ = I − τvvᵀ clears row k beyond its coupling.
//
// Step k needs A·v and then changes A by −vwᵀ − wvᵀ. That change is put off
// until the next step, whose product it shares a pass with, so that each entry
// is loaded once for four multiply-adds.
type reduction struct {
	*workspace
	// The pass under way: on the rows from first on, subtract pqᵀ + qpᵀ and
	// multiply by v. Each of the parts adds into its own vector of sums. These
	// are the numbers of the vectors.
	first, parts int
	p, q, v      int
	sums         [maxParts]int

	// The back-transformation under way.
	sources []int
	column  int
	lengths []float64
	keep    bool
	// spareStrips has a strip for each worker but the first.
	spareStrips []float64
}

// partCount depends on n alone, so that the order of the sums does too.
func partCount(n int) int {
	switch {
	case n < twoPartOrder:
		return 1
	case n < maxPartOrder:
		return 2
	}
	return maxParts
}

// reduce fills the workspace's diagonal, coupling and reflectors from s, scaled
// as size says. Each pass over a large enough matrix is split into parts.
func (r *reduction) reduce(w *workspace, s *mat.Dense, size magnitude, parts int) {
	r.workspace = w
	r.load(s, size.factor())
	n := w.n
	clear(w.vectors.Data[:scratchVectors*w.stride])
	r.v, r.q = groupSize-1, groupSize
	r.parts = parts
	for i := range r.sums {
		r.sums[i] = groupSize + 1 + i
	}
	helpers := startCrew(w.products.Limits, r, parts, 2*float64(n)*float64(n))
	var taus [groupSize]float64
	previous := 0.0
	for k := range n {
		cancelled := w.products.Err() != nil
		if r.parts > 1 && (n-k < minSplit || cancelled) {
			if helpers != nil {
				helpers.stop()
			}
			helpers, r.parts = nil, 1
		}
		if cancelled {
			return
		}
		r.p, r.v = r.v, k%groupSize
		tau := r.nextReflector(k, size.tinySquare)
		if k == n-1 {
			break
		}
		if tau != 0 || previous != 0 {
			r.first = k + 1
			r.pass(helpers)
			r.nextUpdate(tau)
		}
		taus[k%groupSize], previous = tau, tau
		if k < n-2 && (k%groupSize == groupSize-1 || k == n-3) {
			r.storeGroup(k-k%groupSize, taus[:k%groupSize+1])
		}
	}
}

// load copies the lower triangle of s, times factor, into the upper triangle of
// work. The 8×8 blocks on the diagonal get both triangles, and padding is zero.
func (r *reduction) load(s *mat.Dense, factor float64) {
	n, end := r.n, padded(r.n)
	stride, data := s.Raw()
	for i := range end {
		*(*[lanes]float64)(r.work.Data[i*r.stride+end-lanes:]) = [lanes]float64{}
	}
	for i := 0; i < n; i += lanes {
		rows := min(lanes, n-i)
		asm.Transpose(r.work.Data[i:], r.stride, data[i*stride:], stride, rows, i)
		block := r.work.Data[i*r.stride+i:]
		for k := range rows {
			for j, v := range data[(i+k)*stride+i:][:k+1] {
				block[j*r.stride+k], block[k*r.stride+j] = v, v
			}
		}
	}
	for i := 0; i < n && factor != 1; i++ {
		asm.Scale(factor, r.work.Tail(i, i&^(lanes-1)))
	}
}

// nextReflector brings row k up to date, takes the tridiagonal's entries from
// it, and leaves its reflector in r.v. It returns τ, or 0 if none is needed.
func (r *reduction) nextReflector(k int, tinySquare float64) (tau float64) {
	base := k &^ (lanes - 1)
	v, p, q := r.vectors.Tail(r.v, base), r.vectors.Tail(r.p, base), r.vectors.Tail(r.q, base)
	copy(v, r.work.Tail(k, base))
	j := k - base
	asm.Axpy(-p[j], q, v)
	asm.Axpy(-q[j], p, v)
	r.diagonal[k] = v[j]
	if k == r.n-1 {
		return 0
	}
	alpha := v[j+1]
	clear(v[:j+2])
	rest := asm.Dot(v, v)
	if rest <= tinySquare {
		r.coupling[k] = alpha
		clear(v)
		return 0
	}
	r.coupling[k], v[j+1], tau = reflector(alpha, rest)
	return tau
}

// reflector takes the first entry of a vector x, and the sum of the squares of
// the others. I − τvvᵀ maps x to image·e₁, where v is x with first in that place.
func reflector(alpha, rest float64) (image, first, tau float64) {
	beta := math.Copysign(math.Sqrt(alpha*alpha+rest), alpha)
	return -beta, alpha + beta, 1 / (beta * (alpha + beta))
}

func (r *reduction) pass(helpers *crew) {
	if helpers != nil {
		helpers.run()
		return
	}
	for part := range r.parts {
		if r.first%2 == 0 {
			part = r.parts - 1 - part
		}
		r.do(0, part)
	}
}

// do runs one part of the pass: every parts-th band of eight rows. Passes
// alternate in direction, so that each starts on what is still in the cache.
func (r *reduction) do(_, part int) {
	base, end := r.first&^(lanes-1), padded(r.n)
	clear(r.vectors.Tail(r.sums[part], base))
	if r.parts == 1 {
		r.passOver(base, end, part)
		return
	}
	// A band stays with the same part, and so in one core's cache.
	step := r.parts * lanes
	start := base + (part*lanes-base%step+step)%step
	bands := (end - start + step - 1) / step
	for b := range bands {
		if r.first%2 == 0 {
			b = bands - 1 - b
		}
		i := start + b*step
		r.passOver(i, i+lanes, part)
	}
}

// passOver does the pass on those of the rows lo to hi−1 that are still in use.
func (r *reduction) passOver(lo, hi, part int) {
	all := &r.vectors
	p, q, v, y := all.Tail(r.p, lo), all.Tail(r.q, lo), all.Tail(r.v, lo), all.Tail(r.sums[part], lo)
	asm.UpdateSym(r.work.Data[lo*r.stride+lo:], r.stride, max(0, r.first&^3-lo), min(hi, (r.n+3)&^3)-lo, p, q, v, y)
}

// nextUpdate sets q = τy − ½τ²(yᵀv)v, where y = A·v, so that HAH = A − vqᵀ − qvᵀ.
func (r *reduction) nextUpdate(tau float64) {
	base := r.first &^ (lanes - 1)
	y, v := r.vectors.Tail(r.sums[0], base), r.vectors.Tail(r.v, base)
	for _, more := range r.sums[1:r.parts] {
		asm.Axpy(1, r.vectors.Tail(more, base), y)
	}
	asm.Axpy(-tau/2*asm.Dot(y, v), v, y)
	asm.Scale(tau, y)
	r.q, r.sums[0] = r.sums[0], r.q
}
