package engine

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/mat"
)

// complexForms takes a complex problem to its real form R(M) = [Re Im; −Im Re],
// and the answer back. By convexity, averaging the blocks of the real answer
// keeps it optimal, at any rank of X.
type complexForms struct {
	x, b, start     mat.Dense
	a, factor, dual mat.Complex
	folder          folder
	result          procrustes.ComplexResult
}

// extract makes dst the complex matrix whose real form is a.
func extract(dst *mat.Complex, a *mat.Dense) {
	n, _ := a.Dims()
	n /= 2
	dst.Reset(n, n)
	for i := range n {
		top := a.Row(i)
		for j := range n {
			dst.Set(i, j, complex(top[j], top[n+j]))
		}
	}
}

// averageBlocks replaces a by the nearest real form.
func averageBlocks(a *mat.Dense) {
	n, _ := a.Dims()
	n /= 2
	for i := range n {
		top, bottom := a.Row(i), a.Row(n+i)
		for j := range n {
			re, im := (top[j]+bottom[n+j])/2, (top[n+j]-bottom[j])/2
			top[j], top[n+j], bottom[j], bottom[n+j] = re, im, -im, re
		}
	}
}

// enter checks x and b, and returns the real form of the problem and its options.
func (c *complexForms) enter(x, b *mat.Complex, opts *procrustes.Options) (in reduction.Input, o procrustes.Options, err error) {
	if err := fault.ComplexMatrix("X", x); err != nil {
		return in, o, err
	}
	if err := fault.ComplexMatrix("B", b); err != nil {
		return in, o, err
	}
	if err := fault.SameShape("X", x, "B", b); err != nil {
		return in, o, err
	}
	dense.RealForm(&c.x, x)
	dense.RealForm(&c.b, b)
	n, m := x.Dims()
	o, err = c.realOptions(opts, n)
	return reduction.Input{X: &c.x, B: &c.b, Count: float64(2 * m), Complex: true}, o, err
}

// realOptions returns opts with the real form of their starting point.
func (c *complexForms) realOptions(opts *procrustes.Options, n int) (o procrustes.Options, err error) {
	if opts != nil {
		o = *opts
	}
	switch {
	case o.Start != nil && o.StartComplex != nil:
		return o, fault.New("Start and StartComplex are both set; choose one", procrustes.ErrOption)
	case o.StartComplex != nil:
		if err := checkComplexSquare("StartComplex", o.StartComplex, n); err != nil {
			return o, err
		}
		dense.RealForm(&c.start, o.StartComplex)
	case o.Start != nil:
		if err := checkSquare("Start", o.Start, n); err != nil {
			return o, err
		}
		c.start.Reset(2*n, 2*n)
		for at := 0; at <= n; at += n {
			block := c.start.View(at, at, n, n)
			mat.Copy(&block, o.Start)
		}
	default:
		return o, nil
	}
	o.Start, o.StartComplex = &c.start, nil
	return o, nil
}

// halveRanks takes the ranks of a real form to those of the complex matrices.
func halveRanks(r *procrustes.Report) { r.RankX, r.Rank = r.RankX/2, (r.Rank+1)/2 }

// leave returns the complex result whose real form is res, which may be nil.
func (c *complexForms) leave(res *procrustes.Result) *procrustes.ComplexResult {
	if res == nil {
		return nil
	}
	extract(&c.a, res.A)
	c.result = procrustes.ComplexResult{A: &c.a, Report: res.Report}
	halveRanks(&c.result.Report)
	if res.Factor != nil {
		c.folder.fold(&c.factor, res.Factor)
		c.result.Factor = &c.factor
		_, c.result.Rank = c.factor.Dims()
	}
	if res.Dual != nil {
		extract(&c.dual, res.Dual)
		c.result.Dual = &c.dual
	}
	return &c.result
}
