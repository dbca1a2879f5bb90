package estimate

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

// A posed problem is a plain one, ‖A′x − b‖², with the objective of a fit with noise,
// an offset and a prior. Its matrices are real forms. With S = diag(noise),
//
//	x = S·[X, √Ridge·I]/c,   b = S⁻¹([B, √Ridge·Prior] − floor·[X, √Ridge·I]),
//	A = D·A′·D + floor·I,    D = S/√c.
//
// The congruence keeps either cone, and the rank. c, the largest noise, only keeps x
// in range.
type posed struct {
	x, b    *mat.Dense
	d       []float64
	floor   float64
	rankTol float64
}

func (j *job[M]) pose() (*posed, error) {
	g, err := j.digest()
	if err != nil {
		return nil, err
	}
	s := j.scale()
	c := slices.Max(s)
	p := &posed{x: g.x.Clone(), b: g.b.Clone(), d: scaled(s, 1/math.Sqrt(c)), rankTol: j.o.RankTol}
	n := len(s)
	if j.o.Ridge > 0 {
		identity, prior := mat.New(n, n), mat.New(n, n)
		dense.AddIdentity(identity, 1)
		if j.o.Prior != nil {
			prior = realForm(j.o.Prior)
		}
		p.x, p.b = beside(p.x, math.Sqrt(j.o.Ridge), identity), beside(p.b, math.Sqrt(j.o.Ridge), prior)
	}
	if j.noise != nil {
		p.floor = j.o.MinEig
		dense.Add(p.b, -p.floor, p.x)
		scaleRows(p.x, relative(s), false)
		scaleRows(p.b, s, true)
	}
	if p.rankTol == 0 {
		p.rankTol = g.rankTol(relative(s))
	}
	if !fault.Finite(p.b.MaxAbs()) {
		return nil, fault.New("B overflows when divided by the noise, or shifted by MinEig or Prior", procrustes.ErrRange)
	}
	return p, nil
}

// beside returns [a, factor·b].
func beside(a *mat.Dense, factor float64, b *mat.Dense) *mat.Dense {
	rows, left := a.Dims()
	_, right := b.Dims()
	both := mat.New(rows, left+right)
	for i := range rows {
		copy(both.Row(i), a.Row(i))
		copy(both.Row(i)[left:], scaled(b.Row(i), factor))
	}
	return both
}

// measurements returns real or complex measurements with the objective of m, whose
// columns are equivalent to a real form. That holds each complex number twice.
func measurements[M Matrix](m *mat.Dense) M {
	if parts[M]() == 2 {
		m = m.Clone()
		dense.Scale(m, 1/math.Sqrt2)
	}
	return unstack[M](m)
}

// toCaller replaces m, which is n×n or a real form, by DmD.
func (p *posed) toCaller(m *mat.Dense) {
	n, _ := m.Dims()
	dense.Congruence(m, p.d[:n], false)
}

// inner returns the A′ that stands for the caller's a.
func inner[M Matrix](p *posed, a M) M {
	form := realForm(a)
	dense.AddIdentity(form, -p.floor)
	dense.Congruence(form, p.d, true)
	return fromRealForm[M](form)
}

// options returns the solver's options for the posed problem of order n.
func (p *posed) options(o procrustes.Options, n int) (procrustes.Options, error) {
	o.Weights, o.Ridge, o.MinEig, o.RankTol = nil, 0, o.MinEig-p.floor, p.rankTol
	if o.Start != nil {
		if err := checkSquare("Start", o.Start, n); err != nil {
			return o, err
		}
		o.Start = inner(&posed{d: p.d[:n], floor: p.floor}, o.Start)
	}
	if o.StartComplex != nil && len(p.d) == 2*n {
		if err := checkSquare("StartComplex", o.StartComplex, n); err != nil {
			return o, err
		}
		o.StartComplex = inner(p, o.StartComplex)
	}
	return o, nil
}

// restore takes the solver's answer to the posed problem to the caller's coordinates.
func restore[M Matrix](p *posed, res *Result[M], threads int) error {
	a := realForm(res.A)
	p.toCaller(a)
	if !fault.Finite(a.MaxAbs()) {
		return fault.New("A is too large for float64", procrustes.ErrRange)
	}
	if res.Dual != nil {
		dual := realForm(res.Dual)
		dense.Congruence(dual, p.d, true)
		res.Dual = fromRealForm[M](dual)
	}
	if res.Factor != nil {
		factor := realForm(res.Factor)
		scaleRows(factor, p.d, false)
		res.Factor = fromRealForm[M](factor)
	}
	if p.floor > 0 {
		res.Rank = len(p.d) / parts[M]()
		factor, err := raise[M](a, p.floor, threads)
		if err != nil {
			return err
		}
		if res.Factor != nil {
			res.Factor = factor
		}
	}
	res.A = fromRealForm[M](a)
	return nil
}

// raise adds floor·I to the real form a, and more where that would drown in the
// rounding of a's diagonal. It returns the Cholesky factor of the symmetric part.
func raise[M Matrix](a *mat.Dense, floor float64, threads int) (factor M, err error) {
	size, _ := a.Dims()
	n, diag := size/parts[M](), diagonal(a)
	// With the two parts of each complex entry side by side, the factor of a real
	// form is a real form too.
	place := func(i int) int { return i%n*parts[M]() + i/n }
	cholesky, sym := mat.Cholesky{Threads: threads}, mat.New(size, size)
	for margin := 4 * float64(size+1) * float.Epsilon; margin < 1; margin *= 4 {
		for i, v := range diag {
			a.Set(i, i, v+max(floor, margin*v))
			for j := range i + 1 {
				mean := a.At(i, j)/2 + a.At(j, i)/2
				sym.Set(place(i), place(j), mean)
				sym.Set(place(j), place(i), mean)
			}
		}
		if err = cholesky.Factorize(sym); err == nil {
			stacked := mat.New(size, n)
			for i := range size {
				for j := range n {
					stacked.Set(i, j, cholesky.L().At(place(i), place(j)))
				}
			}
			return unstack[M](stacked), nil
		}
	}
	return nil, fault.New("MinEig is lost in the rounding of A", procrustes.ErrRange)
}
