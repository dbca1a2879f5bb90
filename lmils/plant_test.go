package lmils_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// plant makes a random problem around a matrix a that has its structure, with
// data for which a meets the optimality conditions.
type plant[M lmils.Matrix] struct {
	*rand.Rand
	n       int
	complex bool
	about   string

	p      lmils.Problem[M]
	a      grid
	theta  []float64
	offset float64
	// roomy says that the constraints have an interior, but for faces that are
	// plain to see.
	roomy        bool
	kappa, noise float64
}

func newPlant[M lmils.Matrix](rng *rand.Rand) *plant[M] {
	_, isComplex := any(M(nil)).(*mat.Complex)
	g := &plant[M]{Rand: rng, n: 1 + rng.IntN(7), complex: isComplex, roomy: true, kappa: 1}
	if !isComplex && g.chance(0.1) {
		g.n += 6
	}
	g.note("n=%d complex=%t", g.n, isComplex)
	return g
}

func (g *plant[M]) note(format string, values ...any) {
	g.about += fmt.Sprintf(format, values...) + " "
}

func (g *plant[M]) chance(p float64) bool { return g.Float64() < p }

// pick draws a feature with probability p, and notes it.
func (g *plant[M]) pick(p float64, name string) bool {
	picked := g.chance(p)
	if picked {
		g.note("%s", name)
	}
	return picked
}

// spread returns a number between 10^-decades and 10^decades.
func (g *plant[M]) spread(decades float64) float64 { return math.Pow(10, decades*(2*g.Float64()-1)) }

func (g *plant[M]) draw(part func() float64) complex128 {
	if g.complex {
		return complex(part(), part())
	}
	return complex(part(), 0)
}

func (g *plant[M]) gaussian(rows, cols int) grid {
	return newGrid(rows, cols, func(_, _ int) complex128 { return g.draw(g.NormFloat64) })
}

// whole returns small whole numbers, in which a structure holds exactly.
func (g *plant[M]) whole(rows, cols int) grid {
	return newGrid(rows, cols, func(_, _ int) complex128 { return g.draw(func() float64 { return float64(g.IntN(7) - 3) }) })
}

// shape gives m the band and the constant diagonals.
func (g *plant[M]) shape(m grid) grid {
	return m.apply(func(i, j int, v complex128) complex128 {
		if g.p.Band > 0 && max(i-j, j-i) > g.p.Band || g.p.Diagonal && i != j {
			return 0
		}
		if g.p.Toeplitz {
			return m[i-min(i, j)][j-min(i, j)]
		}
		return v
	})
}

// spectrum returns the least and the largest eigenvalue of a Hermitian m, and
// eigenvectors, in columns, that span those whose value is zero, or nil.
func spectrum(m grid, zero float64) (least, largest float64, null grid) {
	var e eig.Sym
	form := m.form()
	if err := e.Factorize(form); err != nil {
		panic(err)
	}
	n := len(m)
	for k, v := range e.Values() {
		if v <= zero {
			null = append(null, newGrid(1, n, func(_, i int) complex128 { return complex(e.Vectors().At(i, k), e.Vectors().At(n+i, k)) })[0])
		}
	}
	if null != nil {
		null = null.adjoint()
	}
	return e.Values()[0], e.Values()[2*n-1], null
}

// kernel returns random null vectors of a PSD m, or nil.
func (g *plant[M]) kernel(m grid, count int) grid {
	_, _, null := spectrum(m, 1e-11)
	if null == nil {
		return nil
	}
	for {
		vectors := null.mul(null.adjoint()).mul(g.gaussian(g.n, count)).apply(func(_, _ int, v complex128) complex128 {
			return complex(real(v), imag(v)*float64(btoi(g.complex)))
		})
		// A short vector is mostly the rounding of its projection.
		if !slices.ContainsFunc(vectors.adjoint(), func(v []complex128) bool { return grid{v}.norm() < 1e-3 }) {
			return vectors
		}
	}
}

// structure draws a and its structure.
func (g *plant[M]) structure() {
	s, n, one := &g.p.Structure, g.n, identity(g.n)
	s.Nonsymmetric, s.Toeplitz, s.Diagonal = g.pick(0.2, "nonsymmetric"), g.pick(0.15, "toeplitz"), g.pick(0.03, "diagonal")
	if g.pick(0.25, "band") {
		s.Band = 1 + g.IntN(3)
	}
	patterned := g.pick(0.2, "pattern")
	g.a = one.times(0)
	for range g.IntN(n+1) + btoi(g.chance(0.95)) {
		first, width := g.IntN(n), n
		if s.Band > 0 || s.Diagonal {
			width = 1 + s.Band*btoi(!s.Diagonal)
		}
		v := g.whole(n, 1).apply(func(i, _ int, v complex128) complex128 {
			if width < n && (i < first || i >= first+width) || patterned && g.chance(0.5) {
				return 0
			}
			return v
		})
		g.a = g.a.plus(1, v.mul(v.adjoint()))
	}
	if s.Toeplitz {
		g.a = g.shape(g.whole(n, n).symmetric())
		least, _, _ := spectrum(g.a, 0)
		g.a = g.a.plus(-least, one)
	}
	if s.Inertia = n == 3 && !g.complex && g.pick(0.4, "inertia"); s.Inertia {
		g.a = one.times(one.inner(g.a)).plus(-1, g.a)
	}
	if null := g.kernel(g.a, 1+g.IntN(2)); null != nil && g.pick(0.2, "null") {
		s.NullVectors = matrixOf[M](null)
		g.roomy = !s.Toeplitz && s.Band == 0 && !patterned && !s.Inertia
	} else {
		if g.pick(0.25, "floor") {
			s.MinEig = math.Ldexp(1, -g.IntN(8))
			g.a = g.a.plus(s.MinEig, one)
		}
		if m := g.shape(g.whole(n, n)); s.Nonsymmetric {
			g.a = g.a.plus(1, m.plus(-1, m.adjoint()))
		}
	}
	if _, largest, _ := spectrum(g.a.symmetric(), 0); largest > 0 && g.pick(0.25, "ceiling") {
		s.MaxEig = max(s.MinEig, largest*[]float64{1, 1, 1.5, 1e6}[g.IntN(4)])
	}
	if g.pick(0.3, "trace") {
		s.Trace = one.inner(g.a)
	}
	if patterned {
		s.Pattern = problems.Fill(n, n, func(i, j int) float64 {
			return float64(btoi(g.a[i][j] != 0 || g.a[j][i] != 0 || (i+j+n)%3 == 0 || i == j && i > 0))
		})
	}
	if g.pick(0.3, "known") {
		share, diagonalToo := g.Float64(), g.chance(0.5)
		s.Known = matrixOf[M](g.a.apply(func(i, j int, v complex128) complex128 {
			if g.chance(share*share) && (i != j || diagonalToo) {
				return v
			}
			return cmplx.NaN()
		}))
		g.roomy = g.roomy && !diagonalToo && s.Trace == 0 && s.MaxEig == 0 && s.NullVectors == nil
	}
	if g.pick(0.25, "basis") {
		g.basis()
	}
}

// basis draws a basis that spans a.
func (g *plant[M]) basis() {
	s, rest := &g.p.Structure, g.a
	withIdentity := g.chance(0.7)
	for k := range min(g.IntN(7), g.n-1) {
		e := g.whole(g.n, g.n)
		if !s.Nonsymmetric {
			e = e.symmetric()
		}
		if g.chance(0.7) {
			e = g.shape(e)
		}
		if k == 0 && withIdentity {
			e = identity(g.n)
		}
		g.theta = append(g.theta, float64(g.IntN(5)-2))
		s.Basis, rest = append(s.Basis, matrixOf[M](e)), rest.plus(-g.theta[k], e)
	}
	g.roomy = g.roomy && withIdentity && g.a.norm() > 0 && len(s.Basis) > 0 && s.NullVectors == nil && s.Pattern == nil
	s.Basis, g.theta = append(s.Basis, matrixOf[M](rest)), append(g.theta, 1)
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// gradient returns half a gradient of the objective at which a is optimal.
func (g *plant[M]) gradient() grid {
	s, one := &g.p.Structure, identity(g.n)
	sum := one.times(0)
	for j, f := range inequalities(s, g.a) {
		if null := g.kernel(f, 1+g.IntN(2*g.n)); null != nil {
			z := null.mul(null.adjoint())
			if sum = sum.plus(float64(1-2*min(j, 1)), z); j > btoi(s.MaxEig > 0) {
				sum = sum.plus(one.inner(z)/2, one)
			}
		}
	}
	if s.Trace != 0 {
		sum = sum.plus(g.NormFloat64(), one)
	}
	if null := gridOf(s.NullVectors); null != nil {
		sum = sum.plus(1, g.gaussian(g.n, len(null[0])).mul(null.adjoint()))
	}
	return sum
}

// emptyStructure draws constraints that no matrix meets, by a margin between 1e-6
// and 1. a meets their equalities.
func (g *plant[M]) emptyStructure() {
	g.n = max(g.n, 4)
	s, n, margin := &g.p.Structure, g.n, math.Pow(1e-6, g.Float64())
	kind := g.IntN(5)
	g.note("empty=%d margin=%.0e", kind, margin)
	g.a = identity(n)
	known := g.a.apply(func(_, _ int, _ complex128) complex128 { return cmplx.NaN() })
	fix := func(i, j int, v float64) {
		known[i][j], known[j][i], g.a[i][j], g.a[j][i] = complex(v, 0), complex(v, 0), complex(v, 0), complex(v, 0)
		s.Known = matrixOf[M](known)
	}
	switch kind {
	case 0: // unit vectors in a cycle, each too near the next to turn by half a circle
		for i := range n {
			fix(i, i, 1)
			fix(i, (i+1)%n, math.Cos(math.Pi/float64(n)*(1-margin))*float64(1-2*btoi(i == 0)))
		}
	case 1:
		s.Trace, s.Band = float64(n), g.IntN(3)
		fix(1, 2, s.Trace/2*(1+margin))
	case 2:
		s.MaxEig, s.Nonsymmetric = 3, g.chance(0.3)
		fix(0, 3, s.MaxEig/2*(1+margin))
	case 3: // every matrix of the basis is orthogonal to one that is positive definite
		root := g.gaussian(n, 2*n)
		z := root.mul(root.adjoint())
		for range 2 + g.IntN(n) {
			e := g.gaussian(n, n).symmetric()
			s.Basis, g.theta = append(s.Basis, matrixOf[M](e.plus(-e.inner(z)/z.inner(z), z).symmetric())), append(g.theta, 0)
		}
		first := gridOf(s.Basis[0])
		g.theta[0] = math.Copysign(1, g.a.inner(first))
		if s.MinEig = margin; g.chance(0.5) {
			s.MinEig, s.Trace = 0, math.Abs(g.a.inner(first))
		}
		g.a = first.times(g.theta[0])
	default:
		fix(0, 0, float64(g.IntN(2)))
		fix(1, 1, 1)
		fix(0, 1, 1+margin)
	}
}
