package lmils_test

import (
	"math"
	"math/cmplx"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// directions returns matrices that span all the changes of a that the structure
// allows, and perhaps more.
func (g *plant[M]) directions() (all []grid) {
	s, known := &g.p.Structure, gridOf(g.p.Known)
	for _, e := range s.Basis {
		all = append(all, gridOf(e))
	}
	for at := 0; at < g.n*g.n*(1+btoi(g.complex)) && s.Basis == nil; at++ {
		i, j := at/g.n%g.n, at%g.n
		e := identity(g.n).times(0)
		e[i][j] = []complex128{1, 1i}[at/(g.n*g.n)]
		if e = g.shape(e); !s.Nonsymmetric {
			e = e.symmetric()
		}
		fixed := known != nil && !cmplx.IsNaN(known[i][j]) || s.Pattern != nil && s.Pattern.At(i, j) == 0
		if e.norm() > 0 && !fixed && (i >= j || s.Nonsymmetric) {
			all = append(all, e)
		}
	}
	return all
}

// conditioned returns a matrix with singular values from about 1 down to 1/κ.
func (g *plant[M]) conditioned(rows, cols int) grid {
	u := gridOf(problems.Orthonormal(g.Rand, rows, rows))
	values := problems.Geometric(rows, g.kappa)
	return u.mul(g.gaussian(rows, cols).apply(func(i, _ int, v complex128) complex128 {
		return v * complex(values[i]/max(values[0], values[rows-1]), 0)
	}))
}

// apparatus draws what measures A.
func (g *plant[M]) apparatus() {
	p, n := &g.p, g.n
	if g.chance(0.4) {
		g.kappa = math.Pow(1e8, g.Float64())
		g.note("κ=%.0e", g.kappa)
	}
	m := 0
	switch kind := g.IntN(10); {
	case kind < 5 && p.Basis != nil:
		g.note("design")
		m = len(p.Basis) + g.IntN(12)
		p.Design = matrixOf[*mat.Dense](g.conditioned(len(p.Basis), m).adjoint())
		p.Y = make([]float64, m)
	case kind < 2 && !p.Nonsymmetric:
		g.note("directions")
		m = 1 + n*n + g.IntN(20)
		if g.pick(0.15, "few") {
			m = 1 + g.IntN(m)
		}
		kappa := g.kappa
		g.kappa = math.Sqrt(kappa) // the measurements are quadratic
		p.Directions, p.Y = matrixOf[M](g.conditioned(n, m)), make([]float64, m)
		g.kappa = kappa
	case kind < 4:
		g.note("target")
		p.Target = matrixOf[M](g.a)
		if g.pick(0.5, "weights") {
			gaps := g.pick(0.3, "gaps")
			p.EntryWeights = problems.Fill(n, n, func(_, _ int) float64 {
				return g.spread(math.Log10(g.kappa)) * float64(btoi(!gaps || g.chance(0.6)))
			})
		}
	default:
		if m = n + g.IntN(2*n); g.pick(0.2, "few") {
			m = 1 + g.IntN(n)
		}
		p.X = matrixOf[M](g.conditioned(n, m))
		if p.B = p.X; m < n {
			g.kappa = math.Inf(1)
		}
		for i, noisy := 0, g.pick(0.2, "noise"); i < n && noisy; i++ {
			p.Noise = append(p.Noise, g.spread(1))
		}
	}
	for i, weighted := 0, m > 0 && g.pick(0.2, "weights"); i < m && weighted; i++ {
		p.Weights = append(p.Weights, g.spread(1))
	}
	if p.Offset = p.Y != nil && g.pick(0.2, "offset"); p.Offset {
		g.offset = 5 * g.NormFloat64()
	}
	if g.pick(0.2, "ridge") {
		p.Ridge, p.Prior = 1e-3*g.spread(3), matrixOf[M](g.a)
	}
}

// slot is one real number of the data, with its weight's root.
type slot struct {
	value, root float64
}

// measure returns what the apparatus shows for a, θ and an offset.
func (g *plant[M]) measure(a grid, theta []float64, offset float64) (slots []slot) {
	p := &g.p
	at := func(v []float64, i int) float64 {
		if v == nil {
			return 1
		}
		return v[i]
	}
	add := func(m grid, weight func(i, j int) float64) {
		for i, row := range m {
			for j, v := range row {
				slots = append(slots, slot{real(v), math.Sqrt(weight(i, j))}, slot{imag(v), math.Sqrt(weight(i, j))})
			}
		}
	}
	switch {
	case p.X != nil:
		add(a.mul(gridOf(p.X)), func(i, k int) float64 { return at(p.Weights, k) * math.Pow(at(p.Noise, i), -2) })
	case p.EntryWeights != nil:
		add(a, p.EntryWeights.At)
	case p.Target != nil:
		add(a, func(_, _ int) float64 { return 1 })
	}
	v := gridOf(p.Directions)
	for k := range p.Y {
		value := offset
		for i := range v {
			for j := range v {
				value += real(cmplx.Conj(v[i][k]) * a[i][j] * v[j][k])
			}
		}
		for l := 0; p.Design != nil && l < len(theta); l++ {
			value += p.Design.At(k, l) * theta[l]
		}
		slots = append(slots, slot{value, math.Sqrt(at(p.Weights, k))})
	}
	if p.Ridge > 0 {
		add(a, func(i, _ int) float64 { return p.Ridge * math.Pow(at(p.Noise, i), -2) })
	}
	return slots
}

// record stores the slots as the problem's data.
func (g *plant[M]) record(slots []slot) {
	p := &g.p
	take := func(like M) M {
		return matrixOf[M](gridOf(like).apply(func(_, _ int, _ complex128) complex128 {
			v := complex(slots[0].value, slots[1].value)
			slots = slots[2:]
			return v
		}))
	}
	p.B, p.Target = take(p.B), take(p.Target)
	for k := range p.Y {
		p.Y[k], slots = slots[0].value, slots[1:]
	}
	p.Prior = take(p.Prior)
}

// residual returns weighted residuals r with Φᵀr = the gradient, as far as Φ allows.
func (g *plant[M]) residual(length int) (r *mat.Dense) {
	gradient, directions := g.gradient(), g.directions()
	count := len(directions) + 1
	phi, want := mat.New(length, count), mat.New(count, 1)
	for k := range count {
		theta := make([]float64, len(g.theta))
		e, offset := g.a.times(0), float64(btoi(g.p.Offset))
		if k < len(directions) {
			if e, offset = directions[k], 0; g.theta != nil {
				theta[k] = 1
			}
		}
		for i, s := range g.measure(e, theta, offset) {
			phi.Set(i, k, s.value*s.root)
		}
		want.Set(k, 0, gradient.inner(e))
	}
	var d svd.Thin
	if err := d.Factorize(phi); err != nil {
		panic(err)
	}
	// r = UΣ⁻¹Vᵀ·want, and some noise outside the range of U.
	r = problems.Gaussian(g.Rand, length, 1)
	r = testutil.Scale(g.Float64(), r)
	for i := 0; i < length && !g.complex && g.p.Y == nil; i += 2 {
		r.Set(i+1, 0, 0)
	}
	along, noise := testutil.Mul(testutil.T(d.V()), want), testutil.Mul(testutil.T(d.U()), r)
	for k, sigma := range d.Values() {
		if sigma > 1e-13*d.Values()[0] {
			along.Set(k, 0, along.At(k, 0)/sigma-noise.At(k, 0))
		} else {
			along.Set(k, 0, 0)
		}
	}
	return testutil.Add(r, 1, testutil.Mul(d.U(), along))
}

// data draws the measurements.
func (g *plant[M]) data() {
	g.apparatus()
	slots := g.measure(g.a, g.theta, g.offset)
	r := g.residual(len(slots))
	if g.pick(0.15, "unplanted") {
		r = problems.Gaussian(g.Rand, len(slots), 1)
	}
	g.noise = []float64{0, 1e-8, 1e-4, 1e-3, 1e-2, 1e-2, 0.1, 0.1, 1, 1, 100}[g.IntN(11)]
	g.note("residual=%g", g.noise)
	size := 1e-3
	for _, s := range slots {
		size = math.Hypot(size, s.value*s.root)
	}
	for i, s := range slots {
		if s.root > 0 {
			slots[i].value -= g.noise * size / max(testutil.Norm(r), 1e-6) * r.At(i, 0) / s.root
		}
	}
	g.record(slots)
}

// changeUnits replaces A by DAD, for a diagonal D, and the data to match. It
// keeps the objective.
func (g *plant[M]) changeUnits(d []float64) {
	p := &g.p
	both := func(m grid) grid {
		return m.apply(func(i, j int, v complex128) complex128 { return complex(real(v)*d[i]*d[j], imag(v)*d[i]*d[j]) })
	}
	rows := func(m M, power float64) M {
		return matrixOf[M](gridOf(m).apply(func(i, _ int, v complex128) complex128 { return v * complex(math.Pow(d[i], power), 0) }))
	}
	if p.X != nil {
		p.Noise = append(p.Noise, ones(g.n).Row(0)...)[:g.n]
		for i := range d {
			p.Noise[i] *= d[i]
		}
	}
	if p.Target != nil {
		weights := p.EntryWeights
		p.EntryWeights = problems.Fill(g.n, g.n, func(i, j int) float64 {
			if weights == nil {
				return math.Pow(d[i]*d[j], -2)
			}
			return weights.At(i, j) * math.Pow(d[i]*d[j], -2)
		})
	}
	g.a, p.Target, p.Known = both(g.a), matrixOf[M](both(gridOf(p.Target))), matrixOf[M](both(gridOf(p.Known)))
	p.X, p.B, p.Directions, p.NullVectors = rows(p.X, -1), rows(p.B, 1), rows(p.Directions, -1), rows(p.NullVectors, -1)
	for k, e := range p.Basis {
		p.Basis[k] = matrixOf[M](both(gridOf(e)))
	}
}

// unitless reports whether the problem keeps its meaning under changeUnits.
func (g *plant[M]) unitless() bool {
	p := &g.p
	return p.Ridge == 0 && p.Trace == 0 && p.MinEig == 0 && p.MaxEig == 0 && !p.Toeplitz && !p.Inertia
}

// rescale multiplies A by size, and the weights of its measurements by gain².
func (g *plant[M]) rescale(size, gain float64) {
	p := &g.p
	times := func(m M, factor float64) M { return matrixOf[M](gridOf(m).times(factor)) }
	g.a, p.Known, p.Prior, p.Target = g.a.times(size), times(p.Known, size), times(p.Prior, size), times(p.Target, size)
	p.Trace, p.MinEig, p.MaxEig = p.Trace*size, p.MinEig*size, p.MaxEig*size
	for k := range g.theta {
		g.theta[k] *= size
	}
	if p.Target != nil {
		return
	}
	p.X, p.B, p.Directions = times(p.X, gain), times(p.B, size*gain), times(p.Directions, math.Sqrt(gain))
	if p.Design != nil {
		p.Design = testutil.Scale(gain, p.Design)
	}
	for k := range p.Y {
		p.Y[k] *= size * gain
	}
	p.Ridge, g.offset = p.Ridge*gain*gain, g.offset*size*gain
}

// disguise changes the scales at random, by powers of two.
func (g *plant[M]) disguise() {
	if g.unitless() && g.pick(0.4, "units") {
		d := make([]float64, g.n)
		for i := range d {
			d[i] = math.Ldexp(1, g.IntN(41)-20)
		}
		g.changeUnits(d)
		g.roomy = g.roomy && g.p.Basis == nil // A may now be a tiny difference of its matrices
	}
	if g.pick(0.5, "scaled") {
		g.rescale(math.Ldexp(1, g.IntN(333)-166), math.Ldexp(1, 2*(g.IntN(167)-83)))
	}
}
