package lmils

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// objective is the [lmi.Objective] of some data and one Y. It has its own scratch
// memory, so that the threads of a batch can share the data.
type objective struct {
	*data
	y        []float64 // weighted, less the baseline, and centred
	ySquares float64   // of the weighted Y as it was given
	yMean    float64
	misfit   float64 // the last value, without the ridge term

	a, slope, product, tall mat.Dense
	residual, row, spread   []float64
	mul                     mat.Multiplier
	qr                      mat.QR
}

// attach makes o the objective of d, whose real form has that order.
func (o *objective) attach(d *data, order, threads int) {
	o.data, o.y, o.ySquares = d, o.y[:0], 0
	o.mul.Threads, o.qr.Threads = threads, threads
	dense.Resize(&o.a, order, order)
	dense.Resize(&o.slope, order, order)
	rows, cols := d.x.Dims()
	dense.Resize(&o.product, rows, cols)
	space.Resize(2*order, &o.row) // the equalities borrow the second half
	o.row = o.row[:order]
}

// setY takes the measured values, in the caller's units.
func (o *objective) setY(y []float64) {
	space.Resize(len(y), &o.y, &o.residual)
	copy(o.y, y)
	shift(o.y, o.units.weight-o.units.residual)
	for k, root := range o.roots[:len(y)] {
		o.y[k] *= root
	}
	o.ySquares = asm.Dot(o.y, o.y)
	if len(o.baseline) > 0 {
		asm.Axpy(-1, o.baseline, o.y)
	}
	o.yMean = o.centre(o.y)
}

// goal returns the rule that ends a solve.
func (o *objective) goal(tol float64) lmi.Goal {
	return lmi.Goal{Tol: tol, Floor: float.Epsilon * (o.reference + o.ySquares), Exponent: 2 * o.units.residual}
}

// Size returns the squared norm of the objective's constant terms.
func (o *objective) Size() float64 { return o.size + o.ySquares }

// Evaluate returns the objective, and sets gradient to half of its own.
func (o *objective) Evaluate(theta, gradient []float64) (value float64) {
	clear(gradient)
	o.misfit = 0
	if rows, _ := o.x.Dims(); rows+o.target.rows()+o.prior.rows() > 0 {
		o.value(&o.a, theta)
		value = o.ofMatrix(&o.a, &o.slope)
		n, slope := o.slope.Raw()
		for _, e := range o.entries {
			gradient[e.K] += e.V * slope[int(e.I)*n+int(e.J)]
		}
	}
	if m := len(o.y); m > 0 {
		squares, phi := o.ofRows(theta), dense.Flat(&o.phi)
		for k := range gradient {
			gradient[k] -= asm.Dot(phi[k*m:][:m], o.residual)
		}
		value, o.misfit = value+squares, squares
	}
	return value
}

// ofRows sets o.residual = y − Φθ, and returns its squared norm.
func (o *objective) ofRows(theta []float64) float64 {
	m, phi := len(o.y), dense.Flat(&o.phi)
	copy(o.residual, o.y)
	for k, v := range theta {
		if v != 0 {
			asm.Axpy(-v, phi[k*m:][:m], o.residual)
		}
	}
	return asm.Dot(o.residual, o.residual)
}

// ofMatrix returns the objective at the real form a, without the rows. If slope
// is not nil, it sets that to half the gradient.
func (o *objective) ofMatrix(a, slope *mat.Dense) float64 {
	o.misfit = 0
	if rows, _ := o.x.Dims(); rows > 0 {
		mat.Copy(&o.product, &o.b)
		o.mul.Mul(&o.product, 1, a, mat.Plain, &o.x, mat.Plain, -1)
		for i, g := range o.gain {
			row := o.product.Row(i)
			o.misfit += g * g * asm.Dot(row, row)
			asm.Scale(g*g, row)
		}
		if slope != nil {
			o.mul.Mul(slope, 1, &o.product, mat.Plain, &o.x, mat.Transposed, 0)
		}
	} else if slope != nil {
		clear(dense.Flat(slope))
	}
	o.misfit += o.target.evaluate(a, slope)
	return o.misfit + o.prior.evaluate(a, slope)
}

// offset returns the constant that fits best at θ, in the caller's units.
func (o *objective) offset(theta []float64) (float64, error) {
	if len(o.level) == 0 {
		return 0, nil
	}
	offset := math.Ldexp((o.yMean-asm.Dot(o.means, theta))/o.levelNorm, o.units.residual-o.units.weight)
	if !fault.Finite(offset) {
		return 0, fault.New("Offset is too large for float64", procrustes.ErrRange)
	}
	return offset, nil
}

// Gram adds H = ΦᵀΦ to h. Row i of A adds Eₖ[i,:]·G·Eₗ[i,:]ᵀ to Hₖₗ, with
// G = gainᵢ²·XXᵀ + diag(the weights of that row's entries).
func (o *objective) Gram(h *mat.Dense) {
	if len(o.y) > 0 {
		o.mul.Gram(h, 1, &o.phi, mat.Plain, 0)
	}
	rows, _ := o.x.Dims()
	if rows > 0 {
		o.mul.Gram(&o.slope, 1, &o.x, mat.Plain, 0)
	}
	for i := range max(rows, o.target.rows(), o.prior.rows()) {
		list := o.data.row(i)
		for next := 0; next < len(list); {
			k := o.entries[list[next]].K
			clear(o.row)
			for ; next < len(list) && o.entries[list[next]].K == k; next++ {
				e := o.entries[list[next]]
				if rows > 0 {
					asm.Axpy(e.V*o.gain[i]*o.gain[i], o.slope.Row(int(e.J)), o.row)
				}
				o.row[e.J] += e.V * o.pull(i, int(e.J))
			}
			to := h.Row(int(k))
			for _, at := range list[:next] {
				e := &o.entries[at]
				to[e.K] += e.V * o.row[e.J]
			}
		}
	}
}

// Rows passes on the rows of Φ. The triangular factor of a wide X stands in for it.
func (o *objective) Rows(out *lmi.Rows) {
	m, phi := len(o.y), dense.Flat(&o.phi)
	for i := 0; i < m && !out.Stopped(); i++ {
		for k := range out.Row {
			out.Row[k] = phi[k*m+i]
		}
		out.Add()
	}
	rows, cols := o.x.Dims()
	dense.Resize(&o.tall, cols, rows)
	mat.Transpose(&o.tall, &o.x)
	columns := &o.tall
	if cols > rows && o.qr.Factorize(&o.tall) == nil {
		o.qr.R(&o.slope)
		columns, cols = &o.slope, rows
	}
	for i := range max(rows, o.target.rows(), o.prior.rows()) {
		list := o.data.row(i)
		for c := 0; c < cols && len(list) > 0 && !out.Stopped(); c++ {
			column := columns.Row(c)
			for _, at := range list {
				e := &o.entries[at]
				out.Row[e.K] += o.gain[i] * e.V * column[e.J]
			}
			out.Add()
		}
		for j := 0; j < len(o.row) && !out.Stopped(); j++ {
			root, found := math.Sqrt(o.pull(i, j)), false
			for _, at := range list {
				if e := &o.entries[at]; root > 0 && int(e.J) == j {
					out.Row[e.K], found = out.Row[e.K]+root*e.V, true
				}
			}
			if found {
				out.Add()
			}
		}
	}
}
