package reduction

import (
	"math"
	"math/bits"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// Fit says how well a matrix fits the original measurements, in the inner units.
type Fit struct {
	// Objective includes the ridge term, and Misfit does not.
	Objective, Misfit float64
	// Precise says that the product AX had 20 more bits than a plain one.
	Precise bool
}

// Evaluator measures matrices against the original measurements.
type Evaluator struct {
	block block
	exact splitProduct
}

// Plan plans the evaluation on n×m measurements.
func (e *Evaluator) Plan(p *space.Plan, n, m int) {
	p.Scratch(0, 0, blockWords(n, m)+2*float64(n)*float64(n+min(m, summary.Block)))
}

// borrow takes the memory for d, and for a precise product if asked.
func (e *Evaluator) borrow(d *Data, precise bool, pool *space.Pool) {
	n, m := d.Input.X.Dims()
	pool.Begin(0)
	if precise { // the largest first, which wastes least of a pool in pieces
		pool.Dense(n, n, &e.exact.high, &e.exact.low)
		pool.Dense(n, min(m, summary.Block), &e.exact.part, &e.exact.sum)
	}
	e.block.borrow(n, m, pool)
}

// plainAccuracy is the relative error in ‖AX−B‖ up to which a plain product will
// do. It is a thousandth of the default Tol.
const plainAccuracy = 1e-13

// Cancels reports whether AX−B cancels so much that a plain product would spoil
// it. expected is a guess at the objective of a.
func (p *Problem) Cancels(a *mat.Dense, expected float64) bool {
	return float.Epsilon*math.Sqrt(dense.Squares(a))*p.NormX > plainAccuracy*math.Sqrt(expected)
}

// Evaluate returns the fit of a, by a precise product if asked.
func (e *Evaluator) Evaluate(d *Data, a *mat.Dense, precise bool, mul *mat.Multiplier, pool *space.Pool) Fit {
	in, k, fit := &d.Input, &e.block, Fit{Precise: precise}
	_, m := in.X.Dims()
	if e.borrow(d, precise, pool); precise {
		e.exact.setLeft(a)
	}
	for lo := 0; lo < m; lo += summary.Block {
		count := min(summary.Block, m-lo)
		// Only a weight's power of two touches the data, which stay exact.
		factors := k.rootWeights(in, lo, count)
		for j, root := range factors {
			if _, exponent := math.Frexp(root); root > 0 {
				factors[j] = math.Ldexp(1, exponent)
			}
		}
		k.load(d, lo, count, factors)
		if precise {
			e.exact.residual(&k.x, &k.b, mul)
		} else {
			mul.Mul(&k.b, 1, a, mat.Plain, &k.x, mat.Plain, -1)
		}
		for j := range factors {
			factors[j], _ = math.Frexp(in.rootWeight(lo + j))
		}
		dense.ScaleColumns(&k.b, factors)
		fit.Misfit += dense.Squares(&k.b)
	}
	if fit.Objective = fit.Misfit; d.RootRidge > 0 {
		fit.Objective += d.RootRidge * d.RootRidge * dense.Squares(a)
	}
	return fit
}

// EvaluateFloor returns the fit of Floor·I and the weighted ‖B‖², in O(nm)
// operations and without a reduction.
func (e *Evaluator) EvaluateFloor(d *Data, pool *space.Pool) (fit Fit, normB2 float64) {
	e.borrow(d, false, pool)
	k := &e.block
	_, m := d.Input.X.Dims()
	for lo := 0; lo < m; lo += summary.Block {
		count := min(summary.Block, m-lo)
		k.load(d, lo, count, k.rootWeights(&d.Input, lo, count))
		normB2 += dense.Squares(&k.b)
		dense.Add(&k.b, -d.Floor, &k.x)
		fit.Misfit += dense.Squares(&k.b)
	}
	fit.Objective = fit.Misfit + float64(d.N)*d.RootRidge*d.RootRidge*d.Floor*d.Floor
	return fit, normB2
}

// Inner returns ⟨KKᵀ, a − Floor·I⟩ for K = U·factor, precisely enough for a sum that
// all but cancels.
func (e *Evaluator) Inner(p *Problem, a, factor *mat.Dense, mul *mat.Multiplier, pool *space.Pool) (sum float64) {
	_, m := p.Input.X.Dims()
	e.borrow(&p.Data, true, pool)
	e.exact.setLeft(a)
	dense.Symmetrize(&e.exact.high)
	dense.Symmetrize(&e.exact.low)
	_, k := factor.Dims()
	for lo, width := 0, min(m, summary.Block); lo < k; lo += width {
		count := min(width, k-lo)
		e.block.reset(p.N, count)
		columns, product, part := &e.block.x, &e.block.b, factor.View(0, lo, p.R, count)
		mul.Mul(columns, 1, &p.U, mat.Plain, &part, mat.Plain, 0)
		clear(dense.Flat(product))
		dense.Add(product, p.Floor, columns)
		e.exact.residual(columns, product, mul)
		sum -= dense.Inner(product, columns) + dense.Inner(product, &e.exact.part)
	}
	return sum
}

// splitProduct computes AX−B with about 20 more bits than a plain product, at
// the cost of three. A and X are each split into a high part, with so few bits
// that the product of the two is exact, and a low part.
type splitProduct struct {
	high, low mat.Dense // of A
	part, sum mat.Dense
}

// setHigh makes dst the entries of a, rounded to few enough bits for exact sums of
// products over its rows, with one to spare.
func setHigh(dst, a *mat.Dense) {
	n, _ := a.Dims()
	kept := (52 - bits.Len(uint(n))) / 2
	rounder := math.Ldexp(1.5, min(dense.Exponent(a.MaxAbs()), 900)+52-kept)
	dense.Assign(dst, a)
	high := dense.Flat(dst)
	for k, v := range high {
		high[k] = v + rounder - rounder
	}
}

func (s *splitProduct) setLeft(a *mat.Dense) {
	setHigh(&s.high, a)
	dense.Assign(&s.low, a)
	dense.Add(&s.low, -1, &s.high)
}

// residual overwrites b with B−AX, and leaves X as x + s.part.
func (s *splitProduct) residual(x, b *mat.Dense, mul *mat.Multiplier) {
	setHigh(&s.part, x)
	rows, cols := x.Dims()
	dense.Resize(&s.sum, rows, cols)
	mul.Mul(&s.sum, 1, &s.high, mat.Plain, &s.part, mat.Plain, 0)
	dense.Add(b, -1, &s.sum)
	mul.Mul(b, -1, &s.low, mat.Plain, x, mat.Plain, 1)
	dense.Add(x, -1, &s.part)
	mul.Mul(b, -1, &s.high, mat.Plain, x, mat.Plain, 1)
}
