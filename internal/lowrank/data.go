package lowrank

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// Measurements are the checked data of a fit DA ≈ T, in the caller's units.
type Measurements struct {
	// D and T hold one measurement a row, or with Op transposed one a column.
	D, T *mat.Dense
	Op   mat.Op
	// Weights multiply the measurements' squared errors. Nil means ones.
	Weights []float64
	// Ridge adds the n measurements √Ridge·I ≈ 0.
	Ridge float64
	// Below holds more measurements, or is nil. Its Ridge is not read.
	Below *Measurements
}

// Dims returns the number of measurements, and their length.
func (in *Measurements) Dims() (m, n int) {
	for part := in; part != nil; part = part.Below {
		rows, cols := dims(part.D, part.Op)
		m, n = m+rows, cols
	}
	return m, n
}

// Data stand for any number of measurements, in at most 2n rows with the same
// inner products. The n rows of a ridge follow those.
type Data struct {
	D, T mat.Dense
	// The caller's D is 2^DExp times this one, and likewise for T. Each is
	// scaled on its own, to entries of the order of 1.
	DExp, TExp   int
	DNorm, TNorm float64
}

// Compress scales the measurements, and replaces more than 2n of them by the R of
// [D T] = QR. That takes them a block at a time, so its memory does not grow with
// their number. Its only error is that of the context.
func (w *Algebra) Compress(in *Measurements) (Data, error) {
	m, n := in.Dims()
	var (
		p          Data
		block, all mat.Dense
	)
	d, t := math.Sqrt(in.Ridge), 0.0
	for part := in; part != nil; part = part.Below {
		d, t = max(d, part.largest(part.D)), max(t, part.largest(part.T))
	}
	_, p.DExp = math.Frexp(d)
	_, p.TExp = math.Frexp(t)
	if m <= 2*n {
		block.Reset(2*n, m)
		in.load(&block, 0, &p)
		all.Reset(m, 2*n)
		mat.Transpose(&all, &block)
	} else {
		var sum summary.Summary
		sum.ResetShape(2*n, 2*n)
		for lo := 0; lo < m; lo += summary.Block {
			if err := w.Err(); err != nil {
				return p, err
			}
			dense.Resize(&block, 2*n, min(summary.Block, m-lo))
			in.load(&block, lo, &p)
			sum.AddBlock(&block, &w.Product)
		}
		all = sum.R
	}
	kept, extra := min(m, 2*n), 0
	if in.Ridge > 0 {
		extra = n
	}
	p.D.Reset(kept+extra, n)
	p.T.Reset(kept+extra, n)
	for i := range kept {
		copy(p.D.Row(i), all.Row(i))
		copy(p.T.Row(i), all.Row(i)[n:])
	}
	for i := range extra {
		p.D.Set(kept+i, i, math.Ldexp(math.Sqrt(in.Ridge), -p.DExp))
	}
	p.DNorm, p.TNorm = p.D.Norm(), p.T.Norm()
	return p, nil
}

// some returns count measurements of a, which is in.D or in.T, from lo on.
func (in *Measurements) some(a *mat.Dense, lo, count int) mat.Dense {
	rows, cols := a.Dims()
	if in.Op == transposed {
		return a.View(0, lo, rows, count)
	}
	return a.View(lo, 0, count, cols)
}

// largest returns the largest weighted entry of a.
func (in *Measurements) largest(a *mat.Dense) (largest float64) {
	if in.Weights == nil {
		return a.MaxAbs()
	}
	for k, weight := range in.Weights {
		one := in.some(a, k, 1)
		largest = max(largest, math.Sqrt(weight)*one.MaxAbs())
	}
	return largest
}

// load fills the 2n rows of block with [D T]ᵀ for the measurements from lo on,
// weighted and in the units of p.
func (in *Measurements) load(block *mat.Dense, lo int, p *Data) {
	m, n := dims(in.D, in.Op)
	_, room := block.Dims()
	count := max(0, min(room, m-lo))
	if count < room {
		rest := block.View(0, count, 2*n, room-count)
		in.Below.load(&rest, lo+count-m, p)
	}
	if count == 0 {
		return
	}
	var roots []float64
	if in.Weights != nil {
		for _, weight := range in.Weights[lo : lo+count] {
			roots = append(roots, math.Sqrt(weight))
		}
	}
	for k, a := range [...]*mat.Dense{in.D, in.T} {
		from, to := in.some(a, lo, count), block.View(k*n, 0, n, count)
		if in.Op == transposed {
			mat.Copy(&to, &from)
		} else {
			mat.Transpose(&to, &from)
		}
		dense.ScaleColumns(&to, roots)
		dense.Ldexp(&to, -[...]int{p.DExp, p.TExp}[k])
	}
}

// NormT returns the weighted ‖T‖, which is the residual of A = 0.
func (in *Measurements) NormT() (norm float64) {
	if in.Below != nil {
		norm = in.Below.NormT()
	}
	if in.Weights == nil {
		return math.Hypot(norm, in.T.Norm())
	}
	for k, weight := range in.Weights {
		one := in.some(in.T, k, 1)
		norm = math.Hypot(norm, math.Sqrt(weight)*one.Norm())
	}
	return norm
}
