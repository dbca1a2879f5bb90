package lmils

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
)

// units are the powers of two that bring the data near 1.
type units struct {
	a        int   // of A
	residual int   // of the weighted residuals
	basis    []int // of each matrix of the basis

	data, weight, noise int // of X or the directions, the weights' roots, and 1/Noise
}

// widest is the largest difference of exponents, some 1e120, between magnitudes
// whose squares must stay in range together.
const widest = 400

// none is the exponent of zero, below that of any product of the data.
const none = -1 << 20

func exponent(v float64) int {
	if v == 0 {
		return none
	}
	_, e := math.Frexp(v)
	return e
}

// orZero returns e, or 0 if it comes from a zero.
func orZero(e int) int {
	if e < none/2 {
		return 0
	}
	return e
}

// choose takes the units from the data. measured is the largest of Y.
func (u *units) choose(t *task, measured float64) error {
	u.basis = zeros(u.basis, t.basis.len())
	for k := range u.basis {
		u.basis[k] = orZero(exponent(t.basis.at(k).largest()))
	}
	u.data, u.weight, u.noise = 0, 0, 0
	if t.weights != nil {
		u.weight = exponent(math.Sqrt(largest(t.weights)))
	}
	if t.entryWeights != nil {
		u.weight = orZero(exponent(math.Sqrt(t.entryWeights.MaxAbs())))
	}
	if t.noise != nil {
		u.noise = none
		for _, s := range t.noise {
			u.noise = max(u.noise, exponent(1/s))
		}
	}
	// gain is how much larger the measured values are than A.
	gain := 0
	switch {
	case t.x.given():
		measured, gain = t.b.largest(), exponent(t.x.largest())
		u.data = orZero(gain)
	case t.target.given():
		measured = t.target.largest()
	case t.directions.given():
		gain = 2 * exponent(t.directions.largest())
		u.data = orZero(gain) / 2
	case t.design != nil:
		gain = none
		stride, design := t.design.Raw()
		for k, e := range u.basis {
			most := 0.0
			for at := k; at < len(design); at += stride {
				if v := math.Abs(design[at]); v > most {
					most = v
				}
			}
			gain = max(gain, exponent(most)-e)
		}
	}
	// A ridge that outweighs the data shrinks A.
	seen := exponent(measured) - orZero(gain) - max(0, exponent(t.ridge)-2*(u.weight+orZero(gain)))
	if gain < none/2 {
		seen = none
	}
	wanted := max(seen, exponent(t.prior.largest()))
	if u.a = wanted; t.ceiling > 0 {
		u.a = min(u.a, exponent(t.ceiling))
	}
	if t.trace != 0 {
		u.a = exponent(t.trace)
	}
	u.a = orZero(max(u.a, exponent(t.known.largest()), exponent(t.floor)))
	pull := exponent(math.Sqrt(t.ridge)) + max(u.a, exponent(t.prior.largest()))
	u.residual = orZero(u.noise + max(u.weight+max(u.a+gain, exponent(measured)), pull))
	if wanted-u.a > widest {
		return fault.New("the data suggest an A over 1e120 times larger than Trace or MaxEig allows", procrustes.ErrRange)
	}
	return nil
}

// outer takes an objective and its bound to the caller's units.
func (u *units) outer(value, bound float64) (float64, float64) {
	return math.Ldexp(value, 2*u.residual), min(math.Ldexp(bound, 2*u.residual), math.MaxFloat64)
}

// restore sets dst to the coefficients θ of the basis in the caller's units.
func (u *units) restore(dst, theta []float64) error {
	for k, e := range u.basis {
		if dst[k] = math.Ldexp(theta[k], u.a-e); !fault.Finite(dst[k]) {
			return fault.New(element("Theta", k)+" is too large for float64", procrustes.ErrRange)
		}
	}
	return nil
}

// checkRange returns an error unless float64 holds a matrix, whose largest entry
// in these units is given, to its full precision.
func (u *units) checkRange(most float64) error {
	const least, greatest = -1022, 1024 // the exponents of normal numbers
	switch e := exponent(most) + u.a; {
	case e > greatest:
		return errTooLarge
	case e < least && most != 0:
		return fault.New("A is too small for float64", procrustes.ErrRange)
	}
	return nil
}
