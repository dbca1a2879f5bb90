package eig

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/float"
)

// merge finds the eigenvalues of the block from those of its halves. The roots
// of the secular equation take the first rows, and deflated pairs the rest.
func (c *divider) merge(beta float64) bool {
	lo, hi := c.lo, c.hi
	z, sides := c.vector(0, 0, hi), c.indices(1, 0, hi)
	for i := lo; i < hi; i++ {
		side, column, factor := upperHalf, c.mid-1, 1/math.Sqrt2
		if i >= c.mid {
			side, column, factor = lowerHalf, c.mid, math.Copysign(factor, beta)
		}
		sides[i], z[i] = side, c.work.Data[i*c.stride+column]*factor
	}
	rho := 2 * math.Abs(beta)
	kept, deflated := c.deflate(z, sides, rho)

	k := len(kept)
	q := &c.equation
	q.resize(c.workspace, lo, k)
	c.save(kept, sides, z, rho)
	values := c.vector(1, lo, len(deflated))
	for i, row := range deflated {
		values[i] = c.diagonal[row]
		copySpan(&c.saved, lo+k+i, &c.work, row, lo, hi)
	}
	for i, value := range values {
		c.diagonal[lo+k+i], deflated[i] = value, lo+k+i
		copySpan(&c.work, lo+k+i, &c.saved, lo+k+i, lo, hi)
	}
	if !q.solve() {
		return false
	}
	for i := range k {
		c.diagonal[lo+i], kept[i] = q.origins[i]+q.offsets[i], lo+i
	}
	mergeIndices(c.indices(0, lo, hi), kept, deflated, c.diagonal)
	return true
}

// The halves of a block in which a row is not zero.
const (
	upperHalf = 1 << iota
	lowerHalf
	bothHalves = upperHalf | lowerHalf
)

// deflate separates the rows that are eigenvectors already, to within rounding,
// from those that the secular equation must combine. Each list ascends.
func (c *divider) deflate(z []float64, sides []int, rho float64) (kept, deflated []int) {
	d, sorted := c.diagonal, c.indices(2, c.lo, c.hi)
	mergeIndices(sorted, c.indices(0, c.lo, c.mid), c.indices(0, c.mid, c.hi), d)
	tol := 2*float.Epsilon*max(-d[sorted[0]], d[sorted[len(sorted)-1]], rho) + negligible
	// The rows that are kept take the place of those already seen.
	count, deflated := 0, c.indices(3, c.lo, c.lo)
	for _, j := range sorted {
		done := j
		if rho*math.Abs(z[j]) > tol {
			if count == 0 || !c.absorb(sorted[count-1], j, z, tol) {
				sorted[count] = j
				count++
				continue
			}
			done, sorted[count-1] = sorted[count-1], j
			sides[j] |= sides[done]
		}
		deflated = deflated[:len(deflated)+1]
		insertIndex(deflated, done, d)
	}
	return sorted[:count], deflated
}

// absorb rotates rows i and j so that all of z[i] moves into z[j], unless that
// would leave more than tol off the diagonal. It reports whether it did.
func (c *divider) absorb(i, j int, z []float64, tol float64) bool {
	d, x, y := c.diagonal, z[i], z[j]
	gap, square := d[j]-d[i], x*x+y*y
	if math.Abs(gap*x*y) > tol*square { // cos·sin·gap > tol
		return false
	}
	length, moved := math.Sqrt(square), gap*x*x/square
	d[i], d[j], z[j] = d[i]+moved, max(d[j]-moved, d[i]), length
	asm.Rotate(span(&c.work, j, c.lo, c.hi), span(&c.work, i, c.lo, c.hi), y/length, x/length)
	return true
}

// save sets up the secular equation of the kept rows, and copies them to saved,
// grouped so that combine can skip their zeros.
func (c *divider) save(kept, sides []int, z []float64, rho float64) {
	q := &c.equation
	var counts [bothHalves + 1]int
	for _, row := range kept {
		counts[sides[row]]++
	}
	c.upperEnd, c.lowerStart = counts[upperHalf], counts[upperHalf]+counts[bothHalves]
	next := [...]int{upperHalf: 0, bothHalves: c.upperEnd, lowerHalf: c.lowerStart}
	from := [...]int{upperHalf: c.lo, bothHalves: c.lo, lowerHalf: c.mid}
	to := [...]int{upperHalf: c.mid, bothHalves: c.hi, lowerHalf: c.hi}
	for i, row := range kept {
		h := sides[row]
		place := next[h]
		next[h]++
		q.poles[i], q.weights[i] = c.diagonal[row], rho*z[row]*z[row]
		q.grouped[place], q.z[place] = c.diagonal[row], z[row]
		copySpan(&c.saved, c.lo+place, &c.work, row, from[h], to[h])
	}
}

// combine forms the eigenvectors of roots first to end−1 of the latest merge.
func (c *divider) combine(first, end int) {
	if first == end {
		return
	}
	c.equation.vectors(c.out.Data[c.lo*c.stride+c.lo:], c.stride, first, end)
	c.combineHalf(first, end, 0, c.lowerStart, c.lo, c.mid)
	c.combineHalf(first, end, c.upperEnd, len(c.equation.poles), c.mid, c.hi)
}

// combineHalf forms their entries left to right−1, in which only the saved rows
// top to bottom−1 are not zero.
func (c *divider) combineHalf(first, end, top, bottom, left, right int) {
	coefficients := c.out.Block(c.lo+top, c.lo+first%lanes, bottom-top, end-first)
	old := c.saved.Block(c.lo+top, left, bottom-top, right-left)
	c.multiplier.Product(c.work.Block(c.lo+first, left, end-first, right-left), 1, coefficients.Transposed(), old, 0)
}
