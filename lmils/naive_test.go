package lmils_test

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// grid is a matrix of either kind in plain slices, for checks that share nothing
// with the solver.
type grid [][]complex128

func newGrid(rows, cols int, entry func(i, j int) complex128) grid {
	g := make(grid, rows)
	for i := range g {
		g[i] = make([]complex128, cols)
		for j := range g[i] {
			g[i][j] = entry(i, j)
		}
	}
	return g
}

func gridOf[M lmils.Matrix](m M) grid {
	if m == nil {
		return nil
	}
	if c, ok := any(m).(*mat.Complex); ok {
		rows, cols := c.Dims()
		return newGrid(rows, cols, c.At)
	}
	d := any(m).(*mat.Dense)
	rows, cols := d.Dims()
	return newGrid(rows, cols, func(i, j int) complex128 { return complex(d.At(i, j), 0) })
}

func matrixOf[M lmils.Matrix](g grid) M {
	if g == nil {
		return nil
	}
	c := mat.NewComplex(len(g), len(g[0]))
	for i, row := range g {
		copy(c.Row(i), row)
	}
	if m, ok := any(c).(M); ok {
		return m
	}
	return any(problems.Fill(len(g), len(g[0]), func(i, j int) float64 { return real(g[i][j]) })).(M)
}

func (g grid) apply(f func(i, j int, v complex128) complex128) grid {
	if g == nil {
		return nil
	}
	return newGrid(len(g), len(g[0]), func(i, j int) complex128 { return f(i, j, g[i][j]) })
}

func (g grid) times(factor float64) grid {
	return g.apply(func(_, _ int, v complex128) complex128 { return complex(real(v)*factor, imag(v)*factor) })
}

func (g grid) plus(factor float64, h grid) grid {
	return g.apply(func(i, j int, v complex128) complex128 { return v + complex(factor, 0)*h[i][j] })
}

func (g grid) adjoint() grid {
	return newGrid(len(g[0]), len(g), func(i, j int) complex128 { return cmplx.Conj(g[j][i]) })
}

func (g grid) symmetric() grid { return g.plus(1, g.adjoint()).times(0.5) }

func (g grid) mul(h grid) grid {
	return newGrid(len(g), len(h[0]), func(i, j int) (sum complex128) {
		for k, v := range g[i] {
			sum += v * h[k][j]
		}
		return sum
	})
}

func (g grid) inner(h grid) (sum float64) {
	for i, row := range g {
		for j, v := range row {
			sum += real(cmplx.Conj(v) * h[i][j])
		}
	}
	return sum
}

func (g grid) norm() float64 { return testutil.Norm(g.form()) / math.Sqrt2 }

func (g grid) form() *mat.Dense { return testutil.RealForm(matrixOf[*mat.Complex](g)) }

func identity(n int) grid { return gridOf(testutil.Eye(n)) }

// inequalities returns the matrices that must be PSD, in the order of a proof.
func inequalities[M lmils.Matrix](s *lmils.Structure[M], a grid) []grid {
	one, sym := identity(len(a)), a.symmetric()
	all := []grid{sym.plus(-s.MinEig, one)}
	if s.MaxEig > 0 {
		all = append(all, one.times(s.MaxEig).plus(-1, sym))
	}
	if s.Inertia {
		all = append(all, one.times(one.inner(a)/2).plus(-1, sym))
	}
	return all
}

// naiveObjective returns the objective at a, θ and the offset, and the norm of
// the terms that its residuals are made of.
func naiveObjective[M lmils.Matrix](p *lmils.Problem[M], a grid, theta []float64, offset float64) (sum, terms float64) {
	add := func(weight float64, residual complex128, size float64) {
		sum += weight * math.Pow(cmplx.Abs(residual), 2)
		terms = math.Hypot(terms, math.Sqrt(weight)*size)
	}
	at := func(v []float64, i int) float64 {
		if v == nil {
			return 1
		}
		return v[i]
	}
	x, b, target, v, prior := gridOf(p.X), gridOf(p.B), gridOf(p.Target), gridOf(p.Directions), gridOf(p.Prior)
	for i := range a {
		gain := math.Pow(at(p.Noise, i), -2)
		for k := 0; x != nil && k < len(x[0]); k++ {
			residual, size := -b[i][k], cmplx.Abs(b[i][k])
			for j := range a {
				residual, size = residual+a[i][j]*x[j][k], size+cmplx.Abs(a[i][j]*x[j][k])
			}
			add(gain*at(p.Weights, k), residual, size)
		}
		for j, entry := range a[i] {
			if target != nil && !cmplx.IsNaN(target[i][j]) {
				weight := 1.0
				if p.EntryWeights != nil {
					weight = p.EntryWeights.At(i, j)
				}
				add(weight, entry-target[i][j], cmplx.Abs(entry)+cmplx.Abs(target[i][j]))
			}
			centre := 0i
			if prior != nil {
				centre = prior[i][j]
			}
			add(gain*p.Ridge, entry-centre, cmplx.Abs(entry)+cmplx.Abs(centre))
		}
	}
	for k, y := range p.Y {
		residual, size := offset-y, math.Abs(offset)+math.Abs(y)
		for i := range v {
			for j := range v {
				term := cmplx.Conj(v[i][k]) * a[i][j] * v[j][k]
				residual, size = residual+real(term), size+cmplx.Abs(term)
			}
		}
		for l := 0; p.Design != nil && l < len(theta); l++ {
			residual, size = residual+p.Design.At(k, l)*theta[l], size+math.Abs(p.Design.At(k, l)*theta[l])
		}
		add(at(p.Weights, k), complex(residual, 0), size)
	}
	return sum, terms
}

// misshapen returns which part of the structure a result breaks, or "".
func misshapen[M lmils.Matrix](p *lmils.Problem[M], r *lmils.Result[M]) string {
	a, known := gridOf(r.A), gridOf(p.Known)
	norm := a.norm()
	for i := range a {
		for j, v := range a[i] {
			zero := p.Pattern != nil && p.Pattern.At(i, j) == 0 || p.Band > 0 && max(i-j, j-i) > p.Band || p.Diagonal && i != j
			switch {
			case cmplx.IsNaN(v) || cmplx.IsInf(v), zero && v != 0, known != nil && !cmplx.IsNaN(known[i][j]) && v != known[i][j],
				!p.Nonsymmetric && v != cmplx.Conj(a[j][i]), p.Toeplitz && i > 0 && j > 0 && v != a[i-1][j-1]:
				return fmt.Sprintf("A[%d,%d] is %v", i, j, v)
			}
		}
	}
	for j, f := range inequalities(&p.Structure, a) {
		if !testutil.EigAbove(f.form(), -max(1e-13*norm, 1e-300)) {
			return fmt.Sprintf("inequality %d is broken", j)
		}
	}
	if p.MinEig > 0 && new(mat.Cholesky).Factorize(a.symmetric().form()) != nil {
		return "there is a floor, but no Cholesky factor"
	}
	const tol = 1e-11
	if trace := identity(len(a)).inner(a); p.Trace != 0 && math.Abs(trace-p.Trace) > tol*norm {
		return fmt.Sprintf("the trace is %v", trace)
	}
	rest, size := a, norm
	for k, e := range p.Basis {
		rest, size = rest.plus(-r.Theta[k], gridOf(e)), size+math.Abs(r.Theta[k])*gridOf(e).norm()
	}
	if p.Basis != nil && rest.norm() > tol*size {
		return fmt.Sprintf("A is %v from its basis", rest.norm()/size)
	}
	if null := gridOf(p.NullVectors); null != nil && a.mul(null).norm() > tol*size*null.norm() {
		return fmt.Sprintf("‖AN‖ is %v of its terms", a.mul(null).norm()/norm/null.norm())
	}
	return ""
}

// breach returns which promise about a result is broken, or "".
func breach[M lmils.Matrix](p *lmils.Problem[M], r *lmils.Result[M]) string {
	if fault := misshapen(p, r); fault != "" {
		return fault
	}
	want, terms := naiveObjective(p, gridOf(r.A), r.Theta, r.Offset)
	if !(math.Abs(math.Sqrt(r.Objective)-math.Sqrt(want)) <= 1e-14*terms) {
		return fmt.Sprintf("the objective is %v, but was reported as %v", want, r.Objective)
	}
	if !(r.LowerBound >= 0 && r.LowerBound <= r.Objective) {
		return fmt.Sprintf("the bound is %v at the objective %v", r.LowerBound, r.Objective)
	}
	return ""
}
