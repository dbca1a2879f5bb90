package corr

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

const (
	eps = float.Epsilon
	// psdTol·‖A‖ is how far below the floor rounding may take an eigenvalue.
	psdTol = 32 * eps
	// agreement is how far a fixed entry may differ from its mirror image, or
	// on the diagonal from 1.
	agreement = 1e-8
	// maxEntry keeps sums of squares within float64.
	maxEntry = 1e120
)

// problem is the input made symmetric, in the unknown Y = A − floor·I:
//
//	minimise base + Σ w(Y−c)² − w(ĉ−c)²  over Y ⪰ 0.
//
// An infinite w fixes its entry, and the diagonal is fixed at 1 − floor. That
// bounds every entry, and ĉ is c clipped to those bounds. So base is the part
// of the objective that no matrix avoids, and the sum, its excess, is what the
// iteration must get right.
//
// With FreeDiagonal it is the problem of a [standardised] matrix.
type problem struct {
	// free marks the variables whose diagonal entry is not fixed after all.
	// Their rows have no bounds.
	free         []bool
	n            int
	w, c         mat.Dense
	floor, bound float64 // bound = 1 − floor
	base         float64
	// size is ‖C‖² times the least positive weight, so that heavy entries do not
	// hide an error in light ones.
	size      float64
	weightExp int // W = 2^weightExp·w
}

// leastFloor is the floor, for a unit diagonal, that the rounding of a matrix of
// order n cannot swallow.
func leastFloor(n int) float64 { return 4 * psdTol * float64(n) }

// clip brings v within the bounds of entry (i, j).
func (p *problem) clip(i, j int, v float64) float64 {
	if p.free[i] || p.free[j] {
		return v
	}
	return max(-p.bound, min(p.bound, v))
}

// unscale converts an excess to the caller's objective.
func (p *problem) unscale(excess float64) float64 { return math.Ldexp(p.base+excess, p.weightExp) }

// set builds the problem from input that resolve has checked.
func (p *problem) set(c *mat.Dense, o *Options, free []bool) error {
	p.n, p.free = len(free), free
	if o.MinEig > 0 {
		p.floor = max(o.MinEig, leastFloor(p.n))
	}
	p.bound = 1 - p.floor
	p.w.Reset(p.n, p.n)
	p.c.Reset(p.n, p.n)
	weight := func(i, j int) float64 { return 1 }
	if o.Weights != nil {
		_, p.weightExp = math.Frexp(o.Weights.MaxAbs())
		weight = func(i, j int) float64 { return math.Ldexp(o.Weights.At(i, j), -p.weightExp) }
	}
	lightest, squares := 1.0, 0.0
	for i := range p.n {
		for j := range i + 1 {
			lower, upper, wLower, wUpper := c.At(i, j), c.At(j, i), weight(i, j), weight(j, i)
			if max(math.Abs(lower), math.Abs(upper)) > maxEntry {
				return fault.New(fault.Place("C", i, j)+" or its mirror image exceeds "+fault.Number(maxEntry)+", too large for a correlation", procrustes.ErrRange)
			}
			w, target := (wLower+wUpper)/2, (lower+upper)/2
			if wLower != wUpper {
				target = lower + (upper-lower)*wUpper/(2*w)
			}
			nearest := p.clip(i, j, target)
			if i == j && !free[i] || o.Fixed != nil && o.Fixed.At(i, j)+o.Fixed.At(j, i) > 0 {
				var err error
				if nearest, err = p.fixedValue(c, o.Fixed, i, j); err != nil {
					return err
				}
				w, target = math.Inf(1), nearest
			}
			if i == j {
				target, wUpper = nearest-p.floor, 0
			}
			p.base += wLower*square(nearest-lower) + wUpper*square(nearest-upper)
			for _, side := range [2][2]float64{{wLower, lower}, {wUpper, upper}} {
				if weight, v := side[0], side[1]; weight > 0 {
					lightest, squares = min(lightest, weight), squares+v*v
				}
			}
			setPair(&p.w, i, j, w)
			setPair(&p.c, i, j, target)
		}
	}
	p.size = lightest * squares
	return nil
}

// fixedValue returns the value that A must have at (i, j), which is on the
// diagonal or marked in mask.
func (p *problem) fixedValue(c, mask *mat.Dense, i, j int) (float64, error) {
	refuse := func(why string) (float64, error) {
		text := fault.Place("C", i, j) + " is fixed at " + fault.Number(c.At(i, j)) + ", but " + why
		if looksLikeCovariance(c) {
			text += " (is C a covariance matrix?)"
		}
		return 0, fault.New(text, procrustes.ErrInfeasible)
	}
	if i == j {
		if mask != nil && mask.At(i, i) == 1 && math.Abs(c.At(i, i)-1) > agreement {
			return refuse("the diagonal must be 1")
		}
		return 1, nil
	}
	if mask.At(j, i) == 1 {
		i, j = j, i
	}
	v := c.At(i, j)
	if mask.At(j, i) == 1 {
		if math.Abs(v-c.At(j, i)) > agreement {
			return refuse("its mirror image is fixed at " + fault.Number(c.At(j, i)))
		}
		v = (v + c.At(j, i)) / 2
	}
	if math.Abs(v-p.clip(i, j, v)) > 4*eps {
		if math.Abs(v) > 1 {
			return refuse("a correlation lies between -1 and 1")
		}
		return refuse("a floor of " + fault.Number(p.floor) + " on the eigenvalues keeps every correlation that far from ±1")
	}
	return v, nil
}

// pin gives the symmetric y its fixed entries, and clips the others.
func (p *problem) pin(y *mat.Dense) {
	for i := range p.n {
		row, c := y.Row(i), p.c.Row(i)
		for j, w := range p.w.Row(i) {
			if splitting.IsFixed(w) {
				row[j] = c[j]
			} else {
				row[j] = p.clip(i, j, row[j])
			}
		}
	}
}

// clipped returns Σ w(ĉ−c)², by which Σ w(Y−c)² exceeds the excess.
func (p *problem) clipped() (total float64) {
	for i := range p.n {
		for j, w := range p.w.Row(i) {
			if c := p.c.At(i, j); !splitting.IsFixed(w) {
				total += w * square(p.clip(i, j, c)-c)
			}
		}
	}
	return total
}

// excess returns the objective of a pinned y, less base.
func (p *problem) excess(y *mat.Dense) (total float64) {
	for i := range p.n {
		row, c, sum := y.Row(i), p.c.Row(i), 0.0
		for j, w := range p.w.Row(i)[:i] {
			if !splitting.IsFixed(w) {
				nearest := p.clip(i, j, c[j])
				sum += w * (row[j] - nearest) * (row[j] - nearest + 2*(nearest-c[j]))
			}
		}
		if total += 2 * sum; p.free[i] {
			total += p.w.At(i, i) * square(row[i]-c[i])
		}
	}
	return total
}

func setPair(m *mat.Dense, i, j int, v float64) {
	m.Set(i, j, v)
	m.Set(j, i, v)
}

func square(x float64) float64 { return x * x }
