package lmils

import (
	"context"
	"math"
	"math/cmplx"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// Verdict judges a matrix A that was made elsewhere. Feasible covers the whole
// structure, to within 1e-12‖A‖.
type Verdict struct {
	procrustes.Verdict
	// Violations has a sentence for each field of the structure that A breaks,
	// and for a lack of symmetry.
	Violations []string
}

const (
	// violationTol is the violation, relative to ‖A‖, that still counts as rounding.
	violationTol = 1e-12
	// checkable is how much larger than the data suggest a checked matrix may be.
	checkable = 1e100
)

// Check judges a matrix a that was made elsewhere: whether it has the problem's
// structure, and how far it is from optimal. It solves the problem to find out,
// and returns that solve's error beside the verdict if it was cut short. With a
// Design, a's parameters are those of the nearest matrix that Basis spans.
func Check[M Matrix](ctx context.Context, p *Problem[M], a M, opts *Options) (*Verdict, error) {
	f := new(fitter)
	if err := begin(f, p, opts); err != nil {
		return nil, err
	}
	given := operandOf(a)
	if err := given.check("A", f.task.n, f.task.n, false); err != nil {
		return nil, err
	}
	found, solveErr := f.solve(ctx)
	if !found {
		return nil, solveErr
	}
	v, err := f.judge(given)
	if err != nil {
		return nil, err
	}
	return v, solveErr
}

// judge compares a with the solve just made.
func (f *fitter) judge(a operand) (*Verdict, error) {
	t, o := &f.task, &f.objective
	in := inspection{task: t, a: a, unit: orZero(exponent(a.largest()))}
	a.form(&in.form, -in.unit)
	in.norm = in.form.Norm() / math.Sqrt(float64(t.parts()))
	in.entries()
	in.products()
	theta, err := in.span(o.units.basis)
	if err != nil {
		return nil, err
	}
	if err := in.eigenvalues(); err != nil {
		return nil, err
	}
	v := &in.verdict
	v.Best, v.Feasible = f.out.report, len(v.Violations) == 0

	if a.form(&o.a, -o.units.a); !(o.a.MaxAbs() <= checkable) {
		return nil, fault.New("A is over 1e100 times larger than the data suggest", procrustes.ErrRange)
	}
	value := o.ofMatrix(&o.a, nil)
	f.out.a.operand(t.complex).form(&o.slope, -o.units.a)
	dense.Add(&o.slope, -1, &o.a)
	v.Distance = math.Ldexp(o.slope.Norm()/math.Sqrt(float64(t.parts())), o.units.a)
	switch {
	case t.design != nil:
		shift(theta, in.unit-o.units.a)
		value += o.ofRows(theta)
	case t.directions.given():
		dense.Add(&o.a, -1, &o.constant)
		o.quadratic(o.residual, &o.a)
		o.centre(o.residual)
		asm.Axpy(-1, o.y, o.residual)
		value += asm.Dot(o.residual, o.residual)
	}
	v.Objective, _ = o.units.outer(value, 0)
	if reference := max(value, o.goal(0).Floor); reference > 0 {
		v.Excess = (value - math.Ldexp(v.Best.LowerBound, -2*o.units.residual)) / reference
	}
	return v, nil
}

// inspection measures how far a matrix is from each part of a structure.
type inspection struct {
	*task
	a       operand
	form    mat.Dense // of a, in units of 2^unit
	unit    int
	norm    float64 // ‖a‖ in those units
	verdict Verdict
}

// note records a violation, if by is more than rounding. by is in the
// inspection's units, and completes the text.
func (in *inspection) note(text string, by float64) {
	if by > violationTol*in.norm {
		amount := strconv.FormatFloat(math.Ldexp(by, in.unit), 'g', 3, 64)
		in.verdict.Violations = append(in.verdict.Violations, text+" by "+amount)
	}
}

// worst notes the entry that is furthest from what want gives for it. want
// returns NaN where it has nothing to say.
func (in *inspection) worst(what string, want func(i, j int) complex128) {
	most, row, col := 0.0, 0, 0
	for i := range in.n {
		for j := range in.n {
			if v := want(i, j); !missing(v) {
				if off := cmplx.Abs(shifted(in.a.at(i, j), -in.unit) - shifted(v, -in.unit)); off > most {
					most, row, col = off, i, j
				}
			}
		}
	}
	in.note(fault.Place("A", row, col)+" breaks "+what, most)
}

// entries inspects the symmetry and the fields that speak of single entries.
func (in *inspection) entries() {
	if in.norm > 0 {
		skew, symmetric := in.form.Clone(), mat.New(in.order, in.order)
		dense.Split(symmetric, skew)
		in.verdict.Asymmetry = skew.Norm() / in.form.Norm()
		if !in.nonsymmetric {
			in.note("A differs from a symmetric matrix", in.verdict.Asymmetry*in.norm)
		}
	}
	if in.known.given() {
		in.worst("Known", in.known.at)
	}
	for _, field := range [...]string{"Pattern", "Band", "Diagonal"} {
		in.worst(field, func(i, j int) complex128 {
			if in.zeroBy(i, j) == field {
				return 0
			}
			return cmplx.NaN()
		})
	}
	if in.toeplitz {
		in.worst("Toeplitz", func(i, j int) complex128 { return in.a.at(i-min(i, j), j-min(i, j)) })
	}
}

// products inspects the trace and the null vectors.
func (in *inspection) products() {
	if in.trace != 0 {
		off := math.Ldexp(in.trace, -in.unit)
		for i := range in.n {
			off -= in.form.At(i, i)
		}
		in.note("the trace of A misses Trace", math.Abs(off))
	}
	if !in.nullVectors.given() {
		return
	}
	var vectors mat.Dense
	in.nullVectors.columns(&vectors, -orZero(exponent(in.nullVectors.largest())))
	_, count := vectors.Dims()
	images, most := mat.New(in.order, count), 0.0
	mat.Mul(images, &in.form, &vectors)
	for c := range count {
		if vector, image := vectors.View(0, c, in.order, 1), images.View(0, c, in.order, 1); vector.Norm() > 0 {
			most = max(most, image.Norm()/vector.Norm())
		}
	}
	in.note("A maps a unit vector of NullVectors away from zero", most)
}

// span inspects the basis, whose matrices have the given exponents. It returns
// the coefficients of the nearest matrix in its span, in those units.
func (in *inspection) span(exponents []int) (theta []float64, err error) {
	if len(exponents) == 0 {
		return nil, nil
	}
	size := in.n * in.order // the first n rows of a real form hold all of it
	rows, form := mat.New(len(exponents), size), new(mat.Dense)
	for k, e := range exponents {
		in.basis.at(k).form(form, -e)
		copy(rows.Row(k), dense.Flat(form))
	}
	var d svd.Thin
	if err := d.Factorize(rows); err != nil {
		return nil, err
	}
	theta = make([]float64, len(exponents))
	rest := append([]float64(nil), dense.Flat(&in.form)[:size]...)
	direction := make([]float64, size)
	for c, sigma := range d.Values() {
		if sigma <= violationTol*d.Values()[0] {
			break
		}
		for i := range direction {
			direction[i] = d.V().At(i, c)
		}
		part := asm.Dot(direction, rest)
		asm.Axpy(-part, direction, rest)
		for k := range theta {
			theta[k] += d.U().At(k, c) * part / sigma
		}
	}
	in.note("A lies outside the span of Basis", math.Sqrt(asm.Dot(rest, rest)))
	return theta, nil
}

// eigenvalues inspects the inequalities.
func (in *inspection) eigenvalues() error {
	symmetric := in.form.Clone()
	dense.Symmetrize(symmetric)
	var spectrum eig.Sym
	if err := spectrum.FactorizeValues(symmetric); err != nil {
		return err
	}
	values, trace := spectrum.Values(), 0.0
	for _, v := range values {
		trace += v
	}
	in.verdict.MinEig = math.Ldexp(values[0], in.unit)
	for _, q := range in.inequalities(nil) {
		least := min(q.sign*values[0], q.sign*values[in.order-1]) + q.share*trace + math.Ldexp(q.shift, -in.unit)
		in.note("an eigenvalue breaks "+q.name, -least)
	}
	return nil
}
