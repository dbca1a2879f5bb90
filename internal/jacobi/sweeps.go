package jacobi

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/householder"
	"github.com/procrustes/procrustes/mat"
)

const (
	maxSweeps = 80

	// Up to this many vectors, with this many entries in all, rotations alone
	// are faster than going through Gram matrices.
	plainVectors, plainEntries = 5, 4096
	// Up to this many vectors, of this length, one eigendecomposition and a sweep
	// of rotations are fastest.
	smallVectors, smallLength = 8, 64
	// linearAngle is an angle whose square is lost beside 1.
	linearAngle = 0x1p-27
	// parallelSquare is the squared cosine from which a rotation cancels so much
	// of a vector that its length must be summed afresh.
	parallelSquare = 0.99
)

// sweeper makes the rows of a matrix orthogonal by plane rotations, and
// accumulates the rotations in an orthogonal W.
type sweeper struct {
	both    gemm.Matrix // vectors and turns side by side, to be rotated as one
	vectors gemm.Matrix
	turns   gemm.Matrix // W; empty if only the values are wanted
	squares []float64   // of the lengths of the vectors
	floor   float64     // a smaller square counts as zero

	// A pair is rotated if its squared cosine is above target. Below noise, the
	// cosine may be no more than the error of the inner product.
	target, noise float64
	// The largest squared cosine and squared angle of a pair turned in this sweep.
	cosine2, angle2 float64

	gramState
	eig  *eig.Sym
	work householder.Work
}

// run leaves WA = ΣZ, where A is what vectors held: the rows of Z in vectors,
// and Σ, descending, in squares. Only the first rank rows of Z are set. If the
// floor is above zeroSquare, run gives up as soon as the rank is short.
func (j *sweeper) run() (rank int, err error) {
	k := j.vectors.Rows
	j.levels, j.nextLevel = 0, 0
	j.target = float.Epsilon * float.Epsilon * max(1, float64(k)/4)
	j.noise = max(j.target, float.Epsilon*float.Epsilon*float64(j.vectors.Cols+8))
	plain := k == 1 || (k <= plainVectors && j.vectors.Cols <= plainEntries/k)
	small := 2 < k && k <= smallVectors && j.vectors.Cols <= smallLength && j.reach == 0
	if !small {
		j.turns.SetIdentity()
	} else if err := j.turnSmall(); err != nil {
		return 0, err
	}
	for sweep := 0; ; sweep++ {
		if err := j.work.Products.Err(); err != nil {
			return 0, err
		}
		if rank = j.measure(); rank < k && j.floor > zeroSquare {
			return rank, nil
		}
		if sweep > 0 && j.settled() {
			break
		}
		switch sweep {
		case maxSweeps:
			return 0, fault.New("the Jacobi sweeps of the SVD did not converge", mat.ErrNoConvergence)
		case maxSweeps / 2:
			// The rounding errors of an inner product may all have one sign.
			j.noise *= float64(j.vectors.Cols)
		}
		j.cosine2, j.angle2 = 0, 0
		if plain || small {
			for p := range k - 1 {
				j.rotateWith(p, k)
			}
		} else if err := j.gramSweep(sweep == 0); err != nil {
			return 0, err
		}
	}
	// Rounding leaves each row of W a little off unit length, and its row of WA
	// off by the same factor.
	for i, square := range j.squares {
		length := math.Sqrt(square)
		if j.squares[i] = length; j.turns.Rows == 0 {
			continue
		}
		j.squares[i] /= normalize(j.turns.Row(i))
		if square > 0 {
			asm.Scale(1/length, j.vectors.Row(i))
		}
	}
	j.sort()
	return rank, nil
}

// turnSmall turns the vectors by the eigenvectors of their Gram matrix, which
// become W. So few of them are orthogonal enough as they are. That is faster than
// the first sweeps, whose rotations are chains of roots and divisions.
func (j *sweeper) turnSmall() error {
	j.work.Products.GramProduct(dense.View(&j.gram), gramFactor, &j.vectors, 0)
	if err := j.eig.Factorize(&j.gram); err != nil {
		return err
	}
	turn := dense.View(j.eig.Vectors()).Transposed()
	if j.turns.Rows > 0 {
		gemm.Copy(&j.turns, turn)
	}
	j.mix(&j.vectors, 1, turn, 0, turn.Rows, false)
	return nil
}

// measure sums the squares afresh, clears the vectors below the floor, and
// returns the number of the others.
func (j *sweeper) measure() (rank int) {
	for i := range j.squares {
		if j.measureRow(i); j.squares[i] > 0 {
			rank++
		}
	}
	return rank
}

func (j *sweeper) measureRow(i int) {
	x := j.vectors.Row(i)
	if j.squares[i] = asm.Dot(x, x); j.squares[i] < j.floor {
		j.squares[i] = 0
		clear(x)
	}
}

// sort puts the longest vectors first.
func (j *sweeper) sort() {
	for i := range j.squares {
		longest := i + householder.Largest(j.squares[i:])
		j.squares[i], j.squares[longest] = j.squares[longest], j.squares[i]
		j.both.SwapRows(i, longest)
	}
}

// squaredCosine returns g²/(ab) without leaving the range. It is NaN, and so
// above no threshold, if a vector is zero.
func squaredCosine(a, b, g float64) float64 { return (g / a) * (g / b) }

// note records that a pair with this squared cosine is turned by the angle.
func (j *sweeper) note(cosine2, angle float64) {
	if cosine2 > j.cosine2 {
		j.cosine2 = cosine2
	}
	if angle*angle > j.angle2 {
		j.angle2 = angle * angle
	}
}

// settled reports whether the last sweep has left every pair orthogonal. Turning
// one pair disturbs another by a cosine of the sweep times a cosine or an angle.
func (j *sweeper) settled() bool {
	return j.cosine2 <= j.noise || j.cosine2*max(j.cosine2, j.angle2) <= (float.Epsilon/16)*(float.Epsilon/16)
}

// rotateWith makes vector p orthogonal to each later one before end, in turn.
func (j *sweeper) rotateWith(p, end int) {
	if j.work.Products.Err() != nil {
		return
	}
	x, both := j.vectors.Row(p), j.both.Row(p)
	for q := p + 1; q < end; q++ {
		a, b, g := j.squares[p], j.squares[q], asm.Dot(x, j.vectors.Row(q))
		cosine2 := squaredCosine(a, b, g)
		if !(cosine2 > j.target) {
			continue
		}
		// The angle has tan 2θ = 2g/(a−b), and t = tan θ.
		t, c := g/(a-b), 1.0
		if !(math.Abs(t) < linearAngle) {
			cot := (a - b) / (2 * g)
			t = math.Copysign(1/(math.Abs(cot)+math.Sqrt(1+cot*cot)), cot)
			c = 1 / math.Sqrt(1+t*t)
		}
		asm.Rotate(both, j.both.Row(q), c, c*t)
		j.note(cosine2, t)
		j.squares[p], j.squares[q] = a+t*g, b-t*g
		if cosine2 > parallelSquare {
			j.measureRow(p)
			j.measureRow(q)
		}
	}
}
