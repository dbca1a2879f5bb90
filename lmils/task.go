package lmils

import (
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// task is a [Problem] without its type parameter.
type task struct {
	x, b, target, directions, prior operand
	design, entryWeights            *mat.Dense
	y, weights, noise               []float64
	offset                          bool
	ridge                           float64

	known, nullVectors     operand
	basis                  operands
	pattern                *mat.Dense
	band                   int
	diagonal, toeplitz     bool
	nonsymmetric, inertia  bool
	trace, floor, ceiling  float64
	complex                bool
	n, order, measurements int // A is n×n, its real form order×order
}

// load makes t the problem p, and checks it.
func load[M Matrix](t *task, p *Problem[M]) error {
	if p == nil {
		return fault.New("the problem is nil", procrustes.ErrShape)
	}
	*t = task{
		x: operandOf(p.X), b: operandOf(p.B), target: operandOf(p.Target), directions: operandOf(p.Directions),
		prior: operandOf(p.Prior), design: p.Design, entryWeights: p.EntryWeights,
		y: p.Y, weights: p.Weights, noise: p.Noise, offset: p.Offset, ridge: p.Ridge,
		known: operandOf(p.Known), nullVectors: operandOf(p.NullVectors), pattern: p.Pattern,
		band: p.Band, diagonal: p.Diagonal, toeplitz: p.Toeplitz, nonsymmetric: p.Nonsymmetric,
		inertia: p.Inertia, trace: p.Trace, floor: p.MinEig, ceiling: p.MaxEig,
	}
	switch p := any(p).(type) {
	case *Problem[*mat.Dense]:
		t.basis.real = p.Basis
	case *Problem[*mat.Complex]:
		t.basis.complex, t.complex = p.Basis, true
	}
	if err := t.checkData(); err != nil {
		return err
	}
	t.order = t.n * t.parts()
	if err := t.checkWeights(); err != nil {
		return err
	}
	return t.checkStructure()
}

// parts returns the number of real numbers in an entry.
func (t *task) parts() int {
	if t.complex {
		return 2
	}
	return 1
}

// scalar reports whether each measurement is one number of Y.
func (t *task) scalar() bool { return t.directions.given() || t.design != nil }

// checkData checks the measurements, and takes the sizes from them.
func (t *task) checkData() error {
	kinds := 0
	for _, given := range [...]bool{t.x.given() || t.b.given(), t.target.given(), t.directions.given(), t.design != nil} {
		if given {
			kinds++
		}
	}
	switch {
	case kinds == 0:
		return fault.New("the problem has no data: set X and B, Target, Directions or Design", procrustes.ErrShape)
	case kinds > 1:
		return optionError("the problem has more than one kind of data: choose among X and B, Target, Directions and Design")
	case t.target.given():
		t.n, _ = t.target.dims()
		return t.target.check("Target", t.n, t.n, true)
	case t.directions.given():
		t.n, t.measurements = t.directions.dims()
		if err := t.directions.check("Directions", -1, -1, false); err != nil {
			return err
		}
	case t.design != nil:
		if t.basis.len() == 0 {
			return optionError("Design needs Basis, which says what matrix its parameters make")
		}
		t.n, _ = t.basis.at(0).dims()
		t.measurements, _ = t.design.Dims()
		if err := (operand{real: t.design}).check("Design", -1, t.basis.len(), false); err != nil {
			return err
		}
	default:
		t.n, t.measurements = t.x.dims()
		if err := t.x.check("X", -1, -1, false); err != nil {
			return err
		}
		if err := t.b.check("B", -1, -1, false); err != nil {
			return err
		}
		if t.complex {
			return fault.SameShape("X", t.x.complex, "B", t.b.complex)
		}
		return fault.SameShape("X", t.x.real, "B", t.b.real)
	}
	return checkVector("Y", t.y, t.measurements, "measurements")
}

// checkVector returns an error unless v has one finite number for each of n things.
func checkVector(name string, v []float64, n int, things string) error {
	if len(v) != n {
		return fault.New(name+" has "+strconv.Itoa(len(v))+" values but there are "+strconv.Itoa(n)+" "+things, procrustes.ErrShape)
	}
	for i, x := range v {
		if !fault.Finite(x) {
			return fault.New(element(name, i)+" is "+fault.Number(x), procrustes.ErrNotFinite)
		}
	}
	return nil
}

func element(name string, i int) string { return name + "[" + strconv.Itoa(i) + "]" }

func (t *task) checkWeights() error {
	switch {
	case !t.scalar() && (t.y != nil || t.offset):
		return optionError("Y and Offset go only with Directions or Design")
	case t.noise != nil && !t.x.given():
		return optionError("Noise goes only with X and B")
	case t.entryWeights != nil && !t.target.given():
		return optionError("EntryWeights goes only with Target")
	case t.weights != nil && t.target.given():
		return optionError("Weights cannot go with Target, which takes EntryWeights")
	case t.prior.given() && t.ridge == 0:
		return optionError("Prior needs a positive Ridge, which says how hard it pulls")
	}
	if t.weights != nil {
		if err := checkVector("Weights", t.weights, t.measurements, "measurements"); err != nil {
			return err
		}
		total := 0.0
		for i, w := range t.weights {
			if total += w; w < 0 {
				return optionError(element("Weights", i) + " is " + fault.Number(w) + " but must not be negative")
			}
		}
		if total == 0 {
			return optionError("all of Weights are zero")
		}
	}
	if t.noise != nil {
		if err := checkVector("Noise", t.noise, t.n, "rows in B"); err != nil {
			return err
		}
		for i, s := range t.noise {
			if !(s > 0 && fault.Finite(1/s)) {
				return optionError(element("Noise", i) + " is " + fault.Number(s) + " but must be positive")
			}
		}
	}
	if t.entryWeights != nil {
		if err := (operand{real: t.entryWeights}).check("EntryWeights", t.n, t.n, false); err != nil {
			return err
		}
		for i := range t.n {
			for j, w := range t.entryWeights.Row(i) {
				if w < 0 {
					return optionError(fault.Place("EntryWeights", i, j) + " is " + fault.Number(w) + " but must not be negative")
				}
			}
		}
	}
	if t.prior.given() {
		return t.prior.check("Prior", t.n, t.n, false)
	}
	return nil
}

func (t *task) checkStructure() error {
	var c loop.Options
	c.NonNegative("Ridge", t.ridge, 0)
	c.NonNegative("MinEig", t.floor, 0)
	c.NonNegative("MaxEig", t.ceiling, 0)
	c.Count("Band", t.band, 0)
	switch {
	case c.Err != nil:
		return c.Err
	case !fault.Finite(t.trace):
		return optionError("Trace is " + fault.Number(t.trace) + " but must be finite")
	case t.inertia && t.complex:
		return optionError("Inertia needs real data")
	case t.inertia && t.n != 3:
		return optionError("Inertia needs a 3×3 matrix, but A is " + fault.Shape(t.n, t.n))
	}
	if t.known.given() {
		if err := t.known.check("Known", t.n, t.n, true); err != nil {
			return err
		}
	}
	if t.nullVectors.given() {
		if err := t.nullVectors.check("NullVectors", t.n, -1, false); err != nil {
			return err
		}
	}
	if t.pattern != nil {
		if err := (operand{real: t.pattern}).check("Pattern", t.n, t.n, false); err != nil {
			return err
		}
		for i := 0; i < t.n && !t.nonsymmetric; i++ {
			for j := range i {
				if (t.pattern.At(i, j) == 0) != (t.pattern.At(j, i) == 0) {
					return optionError("only one of " + fault.Place("Pattern", i, j) + " and " + fault.Place("Pattern", j, i) + " is zero, but A is symmetric")
				}
			}
		}
	}
	for k := range t.basis.len() {
		// A name is made only for a matrix that is at fault, since it allocates.
		if e := t.basis.at(k); !wellFormed(e, t.n, !t.nonsymmetric) {
			return malformed(element("Basis", k), e, t.n)
		}
	}
	return nil
}

// rounding is the relative difference up to which two given numbers count as equal.
const rounding = 1e-14

// wellFormed reports whether o is n×n and finite, and symmetric if it must be.
func wellFormed(o operand, n int, symmetric bool) bool {
	if o.check("", n, n, false) != nil {
		return false
	}
	tolerance := rounding * o.largest()
	for i := 0; i < n && symmetric; i++ {
		for j := range i + 1 {
			if magnitude(o.at(i, j)-conjugate(o.at(j, i))) > tolerance {
				return false
			}
		}
	}
	return true
}

// malformed says why o is not well formed.
func malformed(name string, o operand, n int) error {
	if err := o.check(name, n, n, false); err != nil {
		return err
	}
	if o.complex != nil {
		return optionError(name + " is not Hermitian")
	}
	return optionError(name + " is not symmetric")
}

// settle returns the options with their defaults.
func settle(opts *Options) (o Options, err error) {
	if opts != nil {
		o = *opts
	}
	var c loop.Options
	o.Tol = c.NonNegative("Tol", o.Tol, 1e-10)
	c.Count("MaxIter", o.MaxIter, 0)
	c.Count("Threads", o.Threads, 0)
	switch {
	case o.MaxMemory < 0:
		c.Fail("MaxMemory is " + strconv.FormatInt(o.MaxMemory, 10) + " but must not be negative")
	case o.MaxMemory == 0 && strconv.IntSize == 32:
		o.MaxMemory = 1 << 30
	case o.MaxMemory == 0:
		o.MaxMemory = 1 << 32
	}
	o.MaxMemory = min(o.MaxMemory, math.MaxInt)
	return o, c.Err
}

// steps returns the limit on the interior-point method's iterations.
func (o *Options) steps() int {
	if o.MaxIter == 0 {
		return 200
	}
	return o.MaxIter
}
