//go:build wasm

package main

import (
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// matrixOf copies a matrix, or returns nil if it is absent. A complex one is
// {re, im}, and a real one may stand for it.
func matrixOf[M estimate.Matrix](v bridge.Value) (m M) {
	switch m := any(&m).(type) {
	case **mat.Dense:
		*m = v.Dense()
	case **mat.Complex:
		if v.Has("re") {
			*m = join(v.Get("re").Dense(), v.Get("im").Dense())
		} else if v != bridge.Absent {
			re := v.Dense()
			*m = join(re, mat.New(re.Dims()))
		}
	}
	return m
}

func join(re, im *mat.Dense) *mat.Complex {
	rows, cols := re.Dims()
	z := mat.NewComplex(rows, cols)
	for i := range rows {
		for j, v := range re.Row(i) {
			z.Set(i, j, complex(v, im.At(i, j)))
		}
	}
	return z
}

func split(z *mat.Complex) (re, im *mat.Dense) {
	rows, cols := z.Dims()
	re, im = mat.New(rows, cols), mat.New(rows, cols)
	for i := range rows {
		for j, v := range z.Row(i) {
			re.Set(i, j, real(v))
			im.Set(i, j, imag(v))
		}
	}
	return re, im
}

// inParts returns convert(m), or {re, im} with each part of a complex m converted.
// It is absent if m is nil.
func inParts[M estimate.Matrix](m M, convert func(*mat.Dense) bridge.Value) bridge.Value {
	if m == nil {
		return bridge.Absent
	}
	z, isComplex := any(m).(*mat.Complex)
	if !isComplex {
		return convert(any(m).(*mat.Dense))
	}
	re, im := split(z)
	out := bridge.Object()
	out.Set("re", convert(re))
	out.Set("im", convert(im))
	return out
}

// matrixValue copies a real or complex matrix.
func matrixValue[M estimate.Matrix](m M) bridge.Value { return inParts(m, bridge.Dense) }

// column copies a matrix of one column, as an array of numbers.
func column(m *mat.Dense) bridge.Value { return bridge.Floats(transposed(m).Row(0)) }

// transposed returns mᵀ, without conjugating it.
func transposed[M estimate.Matrix](m M) M {
	if z, isComplex := any(m).(*mat.Complex); isComplex {
		re, im := split(z)
		return any(join(transposedDense(re), transposedDense(im))).(M)
	}
	return any(transposedDense(any(m).(*mat.Dense))).(M)
}

func transposedDense(m *mat.Dense) *mat.Dense {
	rows, cols := m.Dims()
	t := mat.New(cols, rows)
	mat.Transpose(t, m)
	return t
}

// checkEntries returns an error if m is empty, or is not finite.
func checkEntries[M estimate.Matrix](name string, m M) error {
	if z, isComplex := any(m).(*mat.Complex); isComplex {
		return fault.ComplexMatrix(name, z)
	}
	return fault.Matrix(name, any(m).(*mat.Dense))
}
