package lmils

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// The solver works on the real form of a complex matrix, [Re Im; −Im Re], which
// turns complex products into real ones. A real matrix is its own real form.

// operand is a real matrix, a complex one, or none.
type operand struct {
	real    *mat.Dense
	complex *mat.Complex
}

func operandOf[M Matrix](m M) (o operand) {
	o.real, _ = any(m).(*mat.Dense)
	o.complex, _ = any(m).(*mat.Complex)
	return o
}

func (o operand) given() bool { return o.real != nil || o.complex != nil }

func (o operand) dims() (rows, cols int) {
	switch {
	case o.real != nil:
		return o.real.Dims()
	case o.complex != nil:
		return o.complex.Dims()
	}
	return 0, 0
}

func (o operand) at(i, j int) complex128 {
	if o.real != nil {
		return complex(o.real.At(i, j), 0)
	}
	return o.complex.At(i, j)
}

func (o operand) set(i, j int, v complex128) {
	if o.real != nil {
		o.real.Set(i, j, real(v))
	} else {
		o.complex.Set(i, j, v)
	}
}

func missing(v complex128) bool { return math.IsNaN(real(v)) || math.IsNaN(imag(v)) }

// magnitude is within √2 of |v|, and cannot overflow.
func magnitude(v complex128) float64 { return max(math.Abs(real(v)), math.Abs(imag(v))) }

func conjugate(v complex128) complex128 { return complex(real(v), -imag(v)) }

func scaled(v complex128, factor float64) complex128 {
	return complex(real(v)*factor, imag(v)*factor)
}

// shifted returns v·2ᵉ.
func shifted(v complex128, e int) complex128 {
	return complex(math.Ldexp(real(v), e), math.Ldexp(imag(v), e))
}

// largest returns the largest magnitude among the entries that are not missing.
func (o operand) largest() (most float64) {
	if o.real != nil {
		if most = o.real.MaxAbs(); !math.IsNaN(most) {
			return most
		}
	}
	most = 0
	rows, cols := o.dims()
	for i := range rows {
		for j := range cols {
			if v := o.at(i, j); !missing(v) {
				most = max(most, magnitude(v))
			}
		}
	}
	return most
}

func (o operand) nonzeros() (count int) {
	rows, cols := o.dims()
	for i := range rows {
		for j := range cols {
			if o.at(i, j) != 0 {
				count++
			}
		}
	}
	return count
}

// complete reports whether no entry is missing.
func (o operand) complete() bool {
	rows, cols := o.dims()
	for i := range rows {
		for j := range cols {
			if missing(o.at(i, j)) {
				return false
			}
		}
	}
	return true
}

// check returns an error unless o is rows×cols and finite. A negative size may be
// anything but 0. If gaps is true, entries may be missing.
func (o operand) check(name string, rows, cols int, gaps bool) error {
	r, c := o.dims()
	var shape fault.Shaped = o.real
	if o.complex != nil {
		shape = o.complex
	}
	switch {
	case gaps && r*c > 0 && !math.IsInf(o.largest(), 0):
	case gaps && r*c > 0:
		for at := 0; ; at++ {
			if v := o.at(at/c, at%c); !missing(v) && math.IsInf(magnitude(v), 0) {
				return fault.New(fault.Place(name, at/c, at%c)+" is "+complexNumber(v), mat.ErrNotFinite)
			}
		}
	case o.complex != nil:
		if err := fault.ComplexMatrix(name, o.complex); err != nil {
			return err
		}
	default:
		if err := fault.Matrix(name, o.real); err != nil {
			return err
		}
	}
	if rows < 0 {
		rows = r
	}
	if cols < 0 {
		cols = c
	}
	return fault.Sized(name, shape, rows, cols)
}

// columns sets dst to the first half of the real form's columns, times 2ᵉ: the
// matrix [Re; −Im].
func (o operand) columns(dst *mat.Dense, e int) {
	if o.real != nil {
		dense.Assign(dst, o.real)
	} else {
		rows, cols := o.dims()
		dense.Resize(dst, 2*rows, cols)
		for i := range rows {
			re, im := dst.Row(i), dst.Row(rows+i)
			for j, v := range o.complex.Row(i) {
				re[j], im[j] = real(v), -imag(v)
			}
		}
	}
	dense.Ldexp(dst, e)
}

// form sets dst to the real form of the square o, times 2ᵉ.
func (o operand) form(dst *mat.Dense, e int) {
	if o.real != nil {
		dense.Assign(dst, o.real)
	} else {
		n, _ := o.dims()
		dense.Resize(dst, 2*n, 2*n)
		for i := range n {
			for j, v := range o.complex.Row(i) {
				setFormEntry(dst, n, i, j, v)
			}
		}
	}
	dense.Ldexp(dst, e)
}

// setFormEntry sets entry (i, j) of the n×n matrix whose real form is a.
func setFormEntry(a *mat.Dense, n, i, j int, v complex128) {
	a.Set(i, j, real(v))
	if order, _ := a.Dims(); order > n {
		a.Set(i, n+j, imag(v))
		a.Set(n+i, j, -imag(v))
		a.Set(n+i, n+j, real(v))
	}
}

// buffer holds a matrix of either kind.
type buffer struct {
	real    mat.Dense
	complex mat.Complex
}

// reset makes b a matrix of zeros, and returns it.
func (b *buffer) reset(rows, cols int, isComplex bool) operand {
	if isComplex {
		b.complex.Reset(rows, cols)
	} else {
		b.real.Reset(rows, cols)
	}
	return b.operand(isComplex)
}

func (b *buffer) operand(isComplex bool) operand {
	if isComplex {
		return operand{complex: &b.complex}
	}
	return operand{real: &b.real}
}

// setForm makes b the n×n matrix whose real form is nearest to a·2ᵉ.
func (b *buffer) setForm(a *mat.Dense, n, e int) operand {
	order, _ := a.Dims()
	o := b.reset(n, n, order > n)
	if order == n {
		mat.Copy(o.real, a)
		dense.Ldexp(o.real, e)
		return o
	}
	for i := range n {
		top, bottom, row := a.Row(i), a.Row(n+i), o.complex.Row(i)
		for j := range row {
			row[j] = shifted(complex((top[j]+bottom[n+j])/2, (top[n+j]-bottom[j])/2), e)
		}
	}
	return o
}

// matrixOf returns b's matrix of the kind M.
func matrixOf[M Matrix](b *buffer) M {
	if m, ok := any(&b.real).(M); ok {
		return m
	}
	return any(&b.complex).(M)
}

// operands is a list of real or of complex matrices.
type operands struct {
	real    []*mat.Dense
	complex []*mat.Complex
}

func (o operands) len() int { return len(o.real) + len(o.complex) }

func (o operands) at(k int) operand {
	if len(o.real) > 0 {
		return operand{real: o.real[k]}
	}
	return operand{complex: o.complex[k]}
}

func largest(v []float64) float64 { return asm.MaxAbs(v) }

// shift multiplies v by 2ᵉ.
func shift(v []float64, e int) { dense.Ldexp(mat.Wrap(1, len(v), len(v), v), e) }
