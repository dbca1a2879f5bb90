package eig

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/float"
)

const (
	// maxQR is the largest order at which implicit QR beats divide and conquer.
	maxQR = 24
	// stepsPerValue bounds the QR steps. Two for each eigenvalue is usual.
	stepsPerValue = 30
	// smallSquare is the square of the largest coupling that can be negligible in
	// a matrix of norm 8.
	smallSquare = 64 * float.Epsilon * float.Epsilon
	// vanishedSquare is the squared length of a bulge so short that the next
	// products would underflow.
	vanishedSquare = 0x1p-600
)

// normalize divides the tridiagonal matrix with diagonal d and coupling e by a
// power of two, to a norm of about 1, and returns that power.
func normalize(d, e []float64) (unit float64) {
	e[len(d)-1] = 0
	largest := 0.0
	for i, v := range d {
		if size := math.Abs(v) + math.Abs(e[i]); size > largest {
			largest = size
		}
	}
	if largest == 0 {
		return 1
	}
	unit = math.Float64frombits(math.Float64bits(largest) &^ (1<<52 - 1))
	inverse := 1 / unit
	for i := range d {
		d[i], e[i] = d[i]*inverse, e[i]*inverse
	}
	return unit
}

// tridiagonalValues sets values to the ascending eigenvalues of the workspace's
// tridiagonal matrix, and reports whether they converged.
func (w *workspace) tridiagonalValues(values []float64) bool {
	unit := normalize(w.diagonal, w.coupling)
	if !implicitQR(w.diagonal, w.coupling, nil, 0, w.vectors.Data) {
		return false
	}
	// Insertion costs little beside the QR steps, which are O(n²) too.
	order := w.indices(0, 0, w.n)
	sortIndices(order, 0, w.diagonal)
	for i, j := range order {
		values[i] = w.diagonal[j] * unit
	}
	return true
}

// implicitQR diagonalises the tridiagonal matrix with diagonal d and coupling
// e, whose norm is at most 8, and reports whether it converged. It leaves
// the eigenvalues in d, unsorted, and applies its rotations to the rows of z,
// unless z is nil. rotations is scratch of twice the order.
func implicitQR(d, e, z []float64, stride int, rotations []float64) bool {
	n := len(d)
	splits := func(k int) bool {
		return math.Abs(e[k-1]) <= float.Epsilon/2*(math.Abs(d[k-1])+math.Abs(d[k]))+negligible
	}
	// The block from lo to hi has no negligible coupling, unless lo ≥ hi.
	for lo, hi, steps := n, n-1, 0; hi > 0; {
		if splits(hi) {
			hi--
			continue
		}
		if lo >= hi {
			for lo = hi - 1; lo > 0 && !splits(lo); {
				lo--
			}
			if lo > 0 {
				e[lo-1] = 0
			}
		}
		if steps++; steps > stepsPerValue*n {
			return false
		}
		turns := rotations[:2*(hi-lo)]
		maySplit := chaseBulge(d[lo:hi+1], e[lo:hi], turns)
		if z != nil {
			asm.RotateRows(z[lo*stride:], stride, padded(n), turns)
		}
		if maySplit {
			lo = hi
		}
	}
	return true
}

// chaseBulge does one QR step with Wilkinson's shift, and records the cosine
// and sine of each rotation in turns. It reports whether a coupling other than
// the last has become small enough that it may be negligible.
func chaseBulge(d, e, turns []float64) (maySplit bool) {
	last := len(e)
	h, b := (d[last-1]-d[last])/2, e[last-1]
	shift := d[last] - b*b/(h+math.Copysign(math.Sqrt(h*h+b*b), h))

	// Rotation k turns (x, y) into (r, 0), and meets the 2×2 block
	// [a b; b d[k+1]]. What the next rotation waits for is written in x and y
	// and not in c and s, so that the root and the division run side by side.
	a, b := d[0], e[0]
	x, y := a-shift, b
	for k := range last {
		square := x*x + y*y
		r := math.Sqrt(square)
		if k > 0 {
			e[k-1] = r
		}
		if square < smallSquare {
			maySplit = true
			if square < vanishedSquare {
				x, y, r, square = 1, 0, 1, 1
			}
		}
		inverse := 1 / square
		scale := r * inverse
		turns[2*k], turns[2*k+1] = x*scale, y*scale

		u := (d[k+1]-a)*y + 2*b*x
		moved := y * u * inverse
		d[k], a = a+moved, d[k+1]-moved
		next := 0.0
		if k+1 < last {
			next = e[k+1] * inverse
		}
		x, y, b = x*u*inverse-b, y*next*r, x*next*r
	}
	d[last], e[last-1] = a, x
	return maySplit
}
