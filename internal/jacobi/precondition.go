package jacobi

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/householder"
)

const (
	// evenRatio is the least ratio of two scales that count as alike. Mixing
	// vectors that are alike costs their small singular values no accuracy.
	evenRatio = 1.0 / 32
	// mildRatio is the least ratio of scales for which the errors of the QR
	// factorisation outweigh those of a Gram matrix of wide reach.
	mildRatio = 0x1p-20

	// A Gram matrix takes in vectors down to these fractions of the longest.
	// Within the narrow reach it resolves them all well enough that a long
	// vector's rounding errors do not swamp a short one.
	narrowReach, wideReach = 0x1p-27, 0x1p-46

	// zeroSquare is the squared length below which products of entries
	// underflow, so that a vector counts as zero.
	zeroSquare = 0x1p-940
	// dependentSquare is a squared length so far below the rounding errors of X
	// that it only comes from vectors that are exactly dependent.
	dependentSquare = 0x1p780 // (2⁻⁸⁰·2^topExponent)²
)

// input is the matrix to decompose, with its vectors as rows.
type input struct {
	vectors gemm.Matrix
	largest float64 // magnitude of an entry
	shift   int     // the work is done on 2^shift times the matrix
}

// copyTo sets dst to the scaled matrix.
func (in *input) copyTo(dst *gemm.Matrix) {
	gemm.Copy(dst, &in.vectors)
	for i := range dst.Rows {
		dense.LdexpSlice(dst.Row(i), in.shift)
	}
}

// evenVectors reports whether every vector has an entry above ratio times the
// largest.
func (in *input) evenVectors(ratio float64) bool {
	return hasLargeRows(&in.vectors, in.vectors.Rows, ratio*in.largest)
}

// evenEntries reports the same of the positions in a vector: of all of them, or
// of twice as many as there are vectors, since the rest then decide nothing.
func (in *input) evenEntries(ratio float64) bool {
	return hasLargeRows(in.vectors.Transposed(), min(in.vectors.Cols, 2*in.vectors.Rows), ratio*in.largest)
}

// hasLargeRows reports whether count rows of a have an entry beyond ±level.
func hasLargeRows(a *gemm.Matrix, count int, level float64) bool {
	for i := 0; count > 0 && count <= a.Rows-i; i++ {
		for j := range a.Cols {
			if math.Abs(a.Data[i*a.RowStep+j*a.ColStep]) > level {
				count--
				break
			}
		}
	}
	return count == 0
}

// decompose fills d.pairs and d.values for the scaled matrix.
func (d *SVD) decompose(in *input) error {
	k, length := in.vectors.Rows, in.vectors.Cols
	evenEntries := in.evenEntries(evenRatio)
	if evenEntries && in.evenVectors(evenRatio) {
		// QR would add rounding errors and nothing else. With the vectors as
		// the rows of A, WA = ΣZ gives A = WᵀΣZ.
		in.copyTo(d.pairs.Block(0, k, k, length))
		if rank, err := d.orthogonalize(k, length, 0, dependentSquare); err != nil || rank == k {
			return err
		}
		// Exactly dependent vectors have left no direction for some rows of Z.
		return d.decomposeByQR(in, false, narrowReach, dependentSquare)
	}
	if in.evenEntries(mildRatio) && in.evenVectors(mildRatio) {
		return d.decomposeByQR(in, evenEntries, wideReach, zeroSquare)
	}
	return d.decomposeByQR(in, evenEntries, narrowReach, zeroSquare)
}

// decomposeByQR factors Aᵀ = QR with pivoting, and turns the rows of R, which
// are far from dependent once scaled to unit length (Drmač and Veselić). Then
// WR = ΣZ gives A = ZᵀΣ(WQᵀ).
func (d *SVD) decomposeByQR(in *input, evenEntries bool, reach, floor float64) error {
	k, length := in.vectors.Rows, in.vectors.Cols
	z, long := d.pairs.Block(0, 0, k, k), d.pairs.Block(0, k, k, length)
	work := &d.sweeper.work
	_, memory := d.long.Raw()
	outer := gemm.Packed(k, length, memory, 0)
	in.copyTo(outer)

	// Pivoting cannot be blocked. Long vectors whose entries do not need it are
	// first cut to length k without.
	inner, outerTau, tau := outer, d.tau[:0], d.tau[k:]
	if evenEntries && length >= 2*k {
		inner, outerTau = d.pairs.Block(0, 2*k, k, k), d.tau[:k]
		work.Factor(outer, z, outerTau)
		gemm.Copy(inner, z.Transposed())
	}
	vectorPivots, entryPivots := d.pivots[:k], d.pivots[k:]
	work.FactorPivoted(inner, z, tau, vectorPivots, entryPivots, floor)

	rank, err := d.orthogonalize(0, k, reach, zeroSquare)
	if err != nil || d.valuesOnly {
		return err
	}

	reduced := long.Block(0, 0, k, inner.Cols)
	long.Block(0, k, k, inner.Cols-k).Clear()
	work.Apply(reduced, inner, tau)
	householder.Unpivot(reduced, entryPivots)
	long.Block(0, inner.Cols, k, length-inner.Cols).Clear()
	work.Apply(long, outer, outerTau)

	d.complete(z, rank)
	householder.Unpivot(z, vectorPivots)
	for i := range k {
		normalize(long.Row(i))
	}
	return nil
}

// orthogonalize runs Jacobi on the vectors in d.pairs that start at column 0 or
// k. W takes the other place.
func (d *SVD) orthogonalize(col, length int, reach, floor float64) (rank int, err error) {
	j, k := &d.sweeper, d.pairs.Rows
	j.both = *d.pairs.Block(0, 0, k, k+length)
	j.vectors = *d.pairs.Block(0, col, k, length)
	j.turns = *d.pairs.Block(0, k-col, k, k)
	if d.valuesOnly {
		j.both, j.turns = j.vectors, gemm.Matrix{}
	}
	j.squares, j.gram, j.reach, j.floor = d.values, d.short, reach, floor
	return j.run()
}

// complete replaces the rows of z from rank on by an orthonormal basis of what
// the others do not span.
func (d *SVD) complete(z *gemm.Matrix, rank int) {
	k := z.Rows
	if rank == k {
		return
	}
	reflectors, tau := dense.View(&d.short).Block(0, 0, rank, k), d.tau[:rank]
	gemm.Copy(reflectors, z.Block(0, 0, rank, k))
	d.sweeper.work.Factor(reflectors, nil, tau)
	rest := z.Block(rank, 0, k-rank, k)
	rest.Clear()
	rest.Block(0, rank, k-rank, k-rank).SetIdentity()
	d.sweeper.work.Apply(rest, reflectors, tau)
}

// normalize scales x to unit length, and returns the length it had.
func normalize(x []float64) float64 {
	length := math.Sqrt(asm.Dot(x, x))
	asm.Scale(1/length, x)
	return length
}
