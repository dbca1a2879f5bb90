package estimate_test

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

type (
	options        = estimate.Options[*mat.Dense]
	complexOptions = estimate.Options[*mat.Complex]
	result         = estimate.Result[*mat.Dense]
	structure      = lmils.Structure[*mat.Dense]
	repair         = estimate.Repair[*mat.Dense]
	repairOptions  = estimate.RepairOptions[*mat.Dense]
)

var (
	ctx    = context.Background()
	stress = flag.Int("stress", 0, "run this many seeded problems in each statistical test")
)

// seeds returns the number of problems that a statistical test runs.
func seeds(usual int) int { return max(usual, *stress) }

// slow skips a test that takes long on an emulator, in a short run.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func solve[M estimate.Matrix](t testing.TB, x, b M, o *estimate.Options[M]) *estimate.Result[M] {
	t.Helper()
	res, err := estimate.Solve(ctx, x, b, o)
	check(t, err)
	return res
}

// A rig is a planted problem: b is a·x plus noise of these standard deviations.
type rig struct {
	rng     *rand.Rand
	a, x, b *mat.Dense
	noise   []float64
}

// definite returns a matrix with a diagonal near 2, and eigenvalues of at least 1.
func definite(rng *rand.Rand, n int) *mat.Dense {
	g := problems.Gaussian(rng, n, n)
	return tu.Add(tu.Eye(n), 1/float64(n), tu.Mul(g, tu.T(g)))
}

// measure gives each output the noise level times its root mean square.
func measure(rng *rand.Rand, a, x *mat.Dense, level float64) rig {
	r := rig{rng: rng, a: a, x: x, b: tu.Mul(a, x)}
	n, m := x.Dims()
	for i := range n {
		row := r.b.Row(i)
		r.noise = append(r.noise, level*tu.Norm(tu.Rows(row))/math.Sqrt(float64(m)))
		for j := range row {
			row[j] += r.noise[i] * rng.NormFloat64()
		}
	}
	return r
}

// even returns a problem whose outputs are alike.
func even(seed, n, m int, level float64) rig {
	rng := problems.Rand(seed)
	return measure(rng, definite(rng, n), problems.Gaussian(rng, n, m), level)
}

// bar returns the compliance at the tip of a steel cantilever of 500×40×20 mm, in SI,
// under m loads of about 10 N and 5 N·m.
func bar(seed, m int, level float64) rig {
	const length, width, height, young, shear = 0.5, 0.04, 0.02, 210e9, 81e9
	stiff, soft := young*height*width*width*width/12, young*width*height*height*height/12
	a := tu.Diag(length/(young*width*height), length*length*length/(3*stiff), length*length*length/(3*soft),
		length/(shear*0.229*width*height*height*height), length/soft, length/stiff)
	for _, e := range []struct {
		i, j int
		v    float64
	}{{1, 5, length * length / (2 * stiff)}, {2, 4, -length * length / (2 * soft)}} {
		a.Set(e.i, e.j, e.v)
		a.Set(e.j, e.i, e.v)
	}
	rng := problems.Rand(seed)
	return measure(rng, a, tu.Mul(tu.Diag(10, 10, 10, 5, 5, 5), problems.Gaussian(rng, 6, m)), level)
}

// spoil adds gross errors to count measurements, and returns them in order. Each gets
// one, of 1 to 10 times the size of its row, in the matrix and row that where picks.
func (r rig) spoil(count int, where func() (*mat.Dense, int)) []int {
	_, m := r.x.Dims()
	sizes := map[*mat.Dense]*mat.Dense{r.x: r.x.Clone(), r.b: r.b.Clone()}
	bad := r.rng.Perm(m)[:count]
	for _, j := range bad {
		in, i := where()
		size := tu.Norm(tu.Rows(sizes[in].Row(i))) / math.Sqrt(float64(m))
		in.Row(i)[j] += math.Copysign(size*math.Pow(10, r.rng.Float64()), r.rng.NormFloat64())
	}
	slices.Sort(bad)
	return bad
}

// places returns the ways in which a rig's gross errors may be spread.
func (r rig) places() map[string]func() (*mat.Dense, int) {
	n, _ := r.x.Dims()
	return map[string]func() (*mat.Dense, int){
		"B":          func() (*mat.Dense, int) { return r.b, r.rng.IntN(n) },
		"X":          func() (*mat.Dense, int) { return r.x, r.rng.IntN(n) },
		"X and B":    func() (*mat.Dense, int) { return []*mat.Dense{r.x, r.b}[r.rng.IntN(2)], r.rng.IntN(n) },
		"a row of B": func() (*mat.Dense, int) { return r.b, 1 },
		"a row of X": func() (*mat.Dense, int) { return r.x, 1 },
	}
}

// entryError returns the largest |Aᵢⱼ−Tᵢⱼ|/√(TᵢᵢTⱼⱼ).
func entryError(a, truth *mat.Dense) (worst float64) {
	n, _ := a.Dims()
	for i := range n {
		for j := range n {
			worst = max(worst, math.Abs(a.At(i, j)-truth.At(i, j))/math.Sqrt(truth.At(i, i))/math.Sqrt(truth.At(j, j)))
		}
	}
	return worst
}

func find(warnings []estimate.Warning, code estimate.Code) *estimate.Warning {
	if at := slices.IndexFunc(warnings, func(w estimate.Warning) bool { return w.Code == code }); at >= 0 {
		return &warnings[at]
	}
	return nil
}

func near(got, want, tol float64) bool { return math.Abs(got-want) <= tol*math.Abs(want) }

func reciprocals(v []float64) (r []float64) {
	for _, e := range v {
		r = append(r, 1/e)
	}
	return r
}

// shifted returns m with c[i] added to row i.
func shifted(m *mat.Dense, c []float64) *mat.Dense {
	rows, cols := m.Dims()
	return problems.Fill(rows, cols, func(i, j int) float64 { return m.At(i, j) + c[i] })
}

func complexOf(re, im *mat.Dense) *mat.Complex {
	rows, cols := re.Dims()
	z := mat.NewComplex(rows, cols)
	for i := range rows {
		for j := range cols {
			z.Set(i, j, complex(re.At(i, j), im.At(i, j)))
		}
	}
	return z
}

// hermitian returns a planted complex problem whose output i has the noise
// √E|e|² = noise[i].
func hermitian(seed, m int, noise ...float64) (a, x, b *mat.Complex) {
	rng, n := problems.Rand(seed), len(noise)
	g := problems.Gaussian(rng, n, n)
	re, im := definite(rng, n), tu.Add(tu.Scale(0.1, g), -0.1, tu.T(g))
	xr, xi := problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, m)
	noisy := func(v *mat.Dense) *mat.Dense {
		return tu.Add(v, 1/math.Sqrt2, tu.Mul(tu.Diag(noise...), problems.Gaussian(rng, n, m)))
	}
	return complexOf(re, im), complexOf(xr, xi),
		complexOf(noisy(tu.Add(tu.Mul(re, xr), -1, tu.Mul(im, xi))), noisy(tu.Add(tu.Mul(re, xi), 1, tu.Mul(im, xr))))
}
