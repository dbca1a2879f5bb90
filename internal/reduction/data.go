// Package reduction holds the stages that touch the measurements. [Scale] brings
// them to units of the order of 1, a [Reducer] reduces them by the SVD of X, and
// an [Evaluator] measures a candidate answer against the originals.
package reduction

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// Input is a checked problem in the caller's units.
type Input struct {
	X, B *mat.Dense
	// Count is the number of measurements that X and B stand for.
	Count float64
	// Summarised says that they are a summary, with rounding errors of its own.
	Summarised bool
	// Complex says that X and B are the real forms of complex matrices, so
	// that everything comes twice.
	Complex bool

	Weights                []float64
	MinEig, Ridge, RankTol float64
}

// Units are powers of two: X is used as X·2⁻ˣ and B as B·2⁻ᵇ. b−x is even, so
// that a factor of A scales exactly too.
type Units struct{ x, b int }

// A returns the exponent that takes A to the caller's units.
func (u Units) A() int { return u.b - u.x }

// Objective returns the same for the objective.
func (u Units) Objective() int { return 2 * u.b }

// Gradient returns the same for the gradient, and for the dual variable.
func (u Units) Gradient() int { return u.b + u.x }

// Step returns the same for the length of a gradient step.
func (u Units) Step() int { return -2 * u.x }

// rootWeight returns the root of the weight of column j.
func (in *Input) rootWeight(j int) float64 {
	if in.Weights == nil {
		return 1
	}
	return math.Sqrt(in.Weights[j%len(in.Weights)])
}

// largest returns the largest weighted entry of m.
func (in *Input) largest(m *mat.Dense) (largest float64) {
	if in.Weights == nil {
		return m.MaxAbs()
	}
	rows, _ := m.Dims()
	for i := range rows {
		for j, v := range m.Row(i) {
			largest = max(largest, math.Abs(v)*in.rootWeight(j))
		}
	}
	return largest
}

// Data is an Input with its inner units.
type Data struct {
	Input Input
	Units Units
	// N is the order of A.
	N int
	// Floor is MinEig, and RootRidge is √Ridge, in the inner units.
	Floor, RootRidge float64
}

// Scale chooses the inner units.
func Scale(in *Input) (Data, error) {
	x := max(in.largest(in.X), math.Sqrt(in.Ridge))
	b := max(in.largest(in.B), in.MinEig*x)
	if !fault.Finite(x) || !fault.Finite(b) {
		return Data{}, fault.New("the data overflow when multiplied by Weights or MinEig", procrustes.ErrRange)
	}
	u := Units{dense.Exponent(x), dense.Exponent(b)}
	if x == 0 {
		u.x = u.b
		if in.MinEig > 0 {
			u.x = max(-maxExponent, min(maxExponent, u.b-dense.Exponent(in.MinEig)))
		}
	}
	u.b += u.A() & 1
	n, _ := in.X.Dims()
	return Data{*in, u, n, math.Ldexp(in.MinEig, -u.A()), math.Ldexp(math.Sqrt(in.Ridge), -u.x)}, nil
}

// maxExponent is the largest e for which 2ᵉ and 2⁻ᵉ are ordinary numbers, with
// room to make a difference even.
const maxExponent = 1020

// minInterruptible is the n·m·min(n,m) below which a reduction takes under a
// millisecond. Giving up work of that size would save nothing, and lose a useful
// answer.
const minInterruptible = 1 << 18

// Interruptible returns the context for the work before and after the iterations:
// ctx, or for small data one that never ends.
func (d *Data) Interruptible(ctx context.Context) context.Context {
	if n, m := d.Input.X.Dims(); float64(n)*float64(m)*float64(min(n, m)) < minInterruptible {
		return context.Background()
	}
	return ctx
}

// Copies is the number of times that the data hold the caller's problem.
func (d *Data) Copies() float64 {
	if d.Input.Complex {
		return 2
	}
	return 1
}

// OuterObjective takes an objective to the caller's units.
func (d *Data) OuterObjective(objective float64) float64 {
	return math.Ldexp(objective/d.Copies(), d.Units.Objective())
}

// block holds some columns of [X; B], so that memory does not grow with m.
type block struct {
	both    mat.Dense
	x, b    mat.Dense // its halves
	factors []float64
	memory  []float64
}

// blockWords is what a block of n×m measurements takes from the pool.
func blockWords(n, m int) float64 { return (2*float64(n) + 1) * float64(min(m, summary.Block)) }

// borrow takes the memory for n×m measurements.
func (k *block) borrow(n, m int, pool *space.Pool) {
	width := min(m, summary.Block)
	k.memory, k.factors = pool.Floats(2*n*width), pool.Floats(width)
}

// reset gives the block count columns, with any content.
func (k *block) reset(n, count int) {
	k.both = *mat.Wrap(2*n, count, count, k.memory)
	k.x, k.b = k.both.View(0, 0, n, count), k.both.View(n, 0, n, count)
}

// rootWeights returns the roots of the weights of count columns from lo on, or
// nil if there are no weights. The caller may change them.
func (k *block) rootWeights(in *Input, lo, count int) []float64 {
	if in.Weights == nil {
		return nil
	}
	k.factors = k.factors[:count]
	for j := range k.factors {
		k.factors[j] = in.rootWeight(lo + j)
	}
	return k.factors
}

// load takes count columns from lo on, in the inner units, each multiplied by
// its factor. nil means ones.
func (k *block) load(d *Data, lo, count int, factors []float64) {
	k.reset(d.N, count)
	x, b := d.Input.X.View(0, lo, d.N, count), d.Input.B.View(0, lo, d.N, count)
	mat.Copy(&k.x, &x)
	mat.Copy(&k.b, &b)
	dense.ScaleColumns(&k.both, factors)
	dense.Ldexp(&k.x, -d.Units.x)
	dense.Ldexp(&k.b, -d.Units.b)
}
