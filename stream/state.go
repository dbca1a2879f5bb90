package stream

import (
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// maxCount keeps a count, and its square, far inside the range of float64.
const maxCount = 0x1p50

// State is all that an accumulator knows of its measurements, to store or send.
// For every A and offset c, each row of AX + c·Constantᵀ − B has the norm that it
// has for the measurements themselves.
type State struct {
	// X and B have n rows, and a column for each of a few equivalent measurements.
	X, B *mat.Dense
	// Constant stands for a row of ones below X. It is nil after
	// [Accumulator.Import], whose pair has no such row.
	Constant []float64
	// Count is [Accumulator.Count].
	Count float64
	// Pooled says that only the norm of the whole residual is right, not that of
	// each row, because an imported pair gave it as one number.
	Pooled bool
}

// State returns a copy of the accumulator's state. Unlike the pair from
// [Accumulator.Export], it is enough to fit an offset.
func (a *Accumulator) State() State {
	n := a.n
	s := State{X: mat.New(n, n+2), B: mat.New(n, n+2), Count: a.count, Pooled: a.pooled}
	if n == 0 {
		return s
	}
	a.write(s.X, s.B, n+1)
	for i, rest := range a.sum.Rests {
		s.B.Set(i, n+1, rest)
	}
	if !a.noConstant {
		s.Constant = make([]float64, n+2)
		for j := range n + 1 {
			s.Constant[j] = a.sum.R.At(j, n)
		}
	}
	return s
}

// write makes the first count rows of the factor the first columns of x and b.
func (a *Accumulator) write(x, b *mat.Dense, count int) {
	dst, src := x.View(0, 0, a.n, count), a.sum.R.View(0, 0, count, a.n)
	mat.Transpose(&dst, &src)
	dst, src = b.View(0, 0, a.n, count), a.sum.R.View(0, a.n+1, count, a.n)
	mat.Transpose(&dst, &src)
}

// ImportState merges the measurements that s stands for, with no forgetting on
// either side.
func (a *Accumulator) ImportState(s State) error {
	if err := a.checkBlock(s.X, s.B); err != nil {
		return err
	}
	if !(s.Count >= 0 && s.Count <= maxCount) {
		return fault.New("count is "+fault.Number(s.Count)+" but must lie between 0 and 2⁵⁰", procrustes.ErrOption)
	}
	constant := func(int) float64 { return 0 }
	if s.Constant != nil {
		if _, m := s.X.Dims(); len(s.Constant) != m {
			return fault.New("Constant has "+strconv.Itoa(len(s.Constant))+" entries but X has "+strconv.Itoa(m)+" columns", procrustes.ErrShape)
		}
		if largest := asm.MaxAbs(s.Constant); !(largest <= maxCount) {
			return fault.New("Constant holds "+fault.Number(largest)+" but must stay within 2⁵⁰", procrustes.ErrRange)
		}
		constant = func(j int) float64 { return s.Constant[j] }
	}
	count := a.count + s.Count
	a.absorb(s.X, s.B, 1, constant)
	a.count, a.noConstant, a.pooled = count, a.noConstant || s.Constant == nil, a.pooled || s.Pooled
	return nil
}

// Export makes x and b n×(n+1) matrices that stand for all the measurements:
// ‖Ax−b‖ is the same for every A. Store or send them with [Accumulator.Count],
// and bring them back with [Accumulator.Import]. The pair lacks the means that an
// offset needs, which [Accumulator.State] has.
func (a *Accumulator) Export(x, b *mat.Dense) {
	n := a.n
	x.Reset(n, n+1)
	b.Reset(n, n+1)
	if n == 0 {
		return
	}
	a.write(x, b, n)
	for i, rest := range a.sum.Rests {
		row := i
		if a.pooled {
			row = 0 // the form that isPooled knows
		}
		b.Set(row, n, math.Hypot(b.At(row, n), math.Hypot(rest, a.sum.R.At(n, n+1+i))))
	}
}

// Import merges a summary of count measurements, with no forgetting on either
// side. x and b come from Export, or from any other engine: they are the top and
// bottom halves of Rᵀ, for the R of a QR factorisation of [Xᵀ Bᵀ]. count sets the
// default rank tolerance, and the degrees of freedom of an estimate of noise.
func (a *Accumulator) Import(x, b *mat.Dense, count float64) error {
	return a.ImportState(State{X: x, B: b, Count: count, Pooled: x != nil && b != nil && isPooled(x, b)})
}

// isPooled reports whether x and b are an exported pair whose last column holds
// the residual of all outputs as one number, in the first row of b.
func isPooled(x, b *mat.Dense) bool {
	n, m := x.Dims()
	if rows, cols := b.Dims(); n < 2 || m != n+1 || rows != n || cols != m {
		return false
	}
	lastX, lastB := x.View(0, n, n, 1), b.View(1, n, n-1, 1)
	return b.At(0, n) != 0 && lastX.MaxAbs() == 0 && lastB.MaxAbs() == 0
}

// Merge adds the measurements of other, with no forgetting on either side.
// other is not changed.
func (a *Accumulator) Merge(other *Accumulator) error {
	if other == nil {
		return fault.New("the other accumulator is nil", procrustes.ErrShape)
	}
	if other.n != a.n {
		return fault.New("the other accumulator exports "+fault.Shape(other.n, other.n+1)+" but this one takes "+strconv.Itoa(a.n)+" rows", procrustes.ErrShape)
	}
	return a.ImportState(other.State())
}
