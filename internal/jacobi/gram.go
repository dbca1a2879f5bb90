package jacobi

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/mat"
)

const (
	// maxLevels bounds the eigendecompositions in one SVD. Each resolves about
	// five decades of singular values.
	maxLevels = 8
	// smallTurn bounds the norm of the angles that are applied at once, so that
	// its fourth power is lost in rounding.
	smallTurn = 0x1p-12
	// nearSquare is the least ratio of the squares of two vectors of about the
	// same length: a Gram matrix of the longer resolves the shorter well.
	nearSquare = 0x1p-14
	// maxLean bounds the order times the sum of a vector's squared cosines with
	// the longer ones, for it to count as nearly orthogonal to them.
	maxLean = 1.0 / 16
	// gramFactor brings the Gram matrix of the whole input to about 1. Its sign
	// puts the longest vectors first.
	gramFactor = -0x1p-940 // −2^(−2·topExponent)
)

// gramState is what the sweeps through Gram matrices keep.
type gramState struct {
	gram      mat.Dense // k×k workspace
	window    mat.Dense // the part of gram given to eig; a local would escape
	reach     float64   // see narrowReach; 0 for no limit
	levels    int       // eigendecompositions so far
	nextLevel int       // the first vector at which another may start
	partners  []int     // vector p needs full rotations with those before partners[p]
	chunk     []float64

	smallAngle float64 // so small that the squares of all such angles sum to 2⁻²⁵ at most
	sumAngles2 float64 // that sum, in this sweep
}

// gramSweep is a sweep that takes all its inner products from one Gram matrix,
// and does as much as it can by matrix products:
//
//   - All rotations by small angles are applied at once.
//   - From the first vector that needs many larger ones, the rest are turned by
//     the eigenvectors of their own Gram matrix. That settles the longest of
//     them, and leaves the others to a later sweep.
//   - The few other pairs are rotated one by one.
func (j *sweeper) gramSweep(first bool) error {
	k := j.vectors.Rows
	if !first {
		j.sort()
	}
	g := dense.View(&j.gram)
	j.work.Products.GramProduct(g, 1, &j.vectors, 0)
	j.partners = gemm.Grow(j.partners, k)
	crowd := k/16 + 4 // so many rotations a vector cost what an eigendecomposition does
	if first {
		crowd = 0
	}
	level, turn := 0, false
	j.smallAngle, j.sumAngles2 = smallTurn/float64(k), 0
	for ; level < k; level++ {
		if j.nextLevel <= level && j.levels < maxLevels && j.crowded(g.Row(level), level, crowd) {
			break
		}
		turn = j.findAngles(g.Row(level), level) || turn
	}
	if turn {
		j.turnSlightly(g, level)
	}
	for p, end := range j.partners[:level] {
		j.rotateWith(p, end)
	}
	if level == k {
		return nil
	}
	j.note(1, 1) // calls for another sweep
	return j.diagonalize(level, first && level == 0)
}

// crowded reports whether vector p, with the given inner products, needs more
// than limit full rotations with later vectors of about its length.
func (j *sweeper) crowded(products []float64, p, limit int) bool {
	a := j.squares[p]
	for q := p + 1; q < len(products) && limit >= 0; q++ {
		b, g := j.squares[q], products[q]
		if math.Abs(g) > j.smallAngle*math.Abs(a-b) && b > nearSquare*a && squaredCosine(a, b, g) > 4*j.noise {
			limit--
		}
	}
	return limit < 0
}

// findAngles replaces the inner products of vector p with the later ones by the
// angles that are small, and zeros for the others. It reports whether one of
// those small rotations is needed.
func (j *sweeper) findAngles(products []float64, p int) (needed bool) {
	// Removing several vectors from a shorter one at once would overshoot unless
	// they are nearly orthogonal among themselves, however small the angles.
	a, lean, limit := j.squares[p], 0.0, j.smallAngle
	for q, g := range products[:p] {
		lean += squaredCosine(a, j.squares[q], g)
	}
	if lean*float64(len(products)) > maxLean {
		limit = 0
	}
	products[p], j.partners[p] = 0, 0
	for q := p + 1; q < len(products); q++ {
		b, g := j.squares[q], products[q]
		angle, cosine2 := g/(a-b), squaredCosine(a, b, g)
		if math.Abs(angle) < limit {
			products[q] = angle
			j.sumAngles2 += angle * angle
			needed = needed || cosine2 > j.target
			j.note(cosine2, angle)
			continue
		}
		if products[q] = 0; cosine2 > j.target {
			j.partners[p] = q + 1
		}
	}
	return needed
}

// turnSlightly multiplies by exp(Θ), where the skew matrix Θ has the angles right
// of the diagonal in its first rows, and zeros between the later vectors. I+Θ is
// orthogonal to within ‖Θ‖², and I+Θ+Θ²/2 to within ‖Θ‖⁴/4.
func (j *sweeper) turnSlightly(angles *gemm.Matrix, rows int) {
	k := angles.Rows
	gemm.Mirror(angles.Transposed())
	for i := range k {
		asm.Scale(-1, angles.Row(i)[:min(i, rows)])
	}
	j.mix(&j.both, 1, angles, 1, rows, j.sumAngles2 > float.Epsilon)
	if rows < k {
		j.measure() // the later vectors may have lost most of their length
	}
}

// diagonalize turns the vectors from start on, as far as the reach goes, by the
// eigenvectors of their Gram matrix. If fresh, W is still the identity and the
// Gram matrix is at hand.
func (j *sweeper) diagonalize(start int, fresh bool) error {
	j.levels, j.nextLevel = j.levels+1, start+1
	end, least := len(j.squares), j.squares[start]*j.reach*j.reach
	for end > start+1 && j.squares[end-1] <= least {
		end--
	}
	n := end - start
	j.window = j.gram.View(0, 0, n, n)
	g, vectors := dense.View(&j.window), j.vectors.Block(start, 0, n, j.vectors.Cols)
	if !fresh {
		j.work.Products.GramProduct(g, 1, vectors, 0)
	}
	for i := range n {
		asm.Scale(-1, g.Row(i)[:i+1]) // so that the longest come first
	}
	j.eig.Threads = j.work.Products.Threads
	if err := j.eig.FactorizeContext(j.work.Products.Context, &j.window); err != nil {
		return err
	}
	turn := dense.View(j.eig.Vectors()).Transposed()
	if j.turns.Rows > 0 {
		// The eigenvectors' loss of orthogonality would be most of the backward
		// error. One Newton–Schulz step, E ← E − E(EᵀE−I)/2, removes it.
		j.work.Products.GramProduct(g, 1, turn, 0)
		for i := range n {
			g.Row(i)[i]--
		}
		j.mix(turn, -0.5, g, 1, n, false)
	}
	if fresh && j.turns.Rows > 0 {
		gemm.Copy(j.turns.Block(0, 0, n, n), turn)
		j.mix(vectors, 1, turn, 0, n, false)
	} else {
		j.mix(j.both.Block(start, 0, n, j.both.Cols), 1, turn, 0, n, false)
	}
	return nil
}

// A chunk has at least the width of a product's block, and enough entries to
// outweigh the calls.
const minChunkCols, minChunkWords = 192, 8192

// chunkCols returns how many columns of k rows mix copies at a time, in whole tiles.
func chunkCols(k int) int { return max(minChunkCols, minChunkWords/max(k, 1)&^31) }

// chunkWords bounds the memory of mix for up to k vectors of up to that length.
func chunkWords(k, length int) float64 {
	return min(float64(k)*(float64(k)+float64(length)), max(minChunkCols*float64(k), minChunkWords))
}

// mix sets c = α·a·c + β·c, a few columns at a time. The entries of a that are in
// neither its first full rows nor its first full columns count as zero. With
// secondOrder, a·c is replaced by a·(c + a·c/2).
func (j *sweeper) mix(c *gemm.Matrix, alpha float64, a *gemm.Matrix, beta float64, full int, secondOrder bool) {
	width := min(c.Cols, chunkCols(c.Rows))
	for col := 0; col < c.Cols && j.work.Products.Err() == nil; col += width {
		cols := min(width, c.Cols-col)
		part, old := c.Block(0, col, c.Rows, cols), gemm.Packed(c.Rows, cols, j.chunk, 0)
		if c.ColStep != 1 {
			old.RowStep, old.ColStep = 1, c.Rows
		}
		gemm.Copy(old, part)
		if secondOrder {
			j.multiply(old, 0.5, a, part, 1, full)
		}
		j.multiply(part, alpha, a, old, beta, full)
	}
}

// multiply sets c = α·a·b + β·c, with a as in mix.
func (j *sweeper) multiply(c *gemm.Matrix, alpha float64, a, b *gemm.Matrix, beta float64, full int) {
	k, cols := c.Rows, c.Cols
	j.work.Products.Product(c.Block(0, 0, full, cols), alpha, a.Block(0, 0, full, k), b, beta)
	if full < k {
		j.work.Products.Product(c.Block(full, 0, k-full, cols), alpha, a.Block(full, 0, k-full, full), b.Block(0, 0, full, cols), beta)
	}
}
