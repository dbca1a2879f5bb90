package estimate

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// A regression is the free fit B ≈ FX, with no constraint on F. It shows what the
// data say by themselves. With DX = UΣVᵀ for a diagonal D,
//
//	F = response·whiten,   response = BV,   whiten = Σ⁻¹UᵀD.
//
// Everything is in real form, and cut at the rank of DX.
type regression struct {
	work
	u, response, whiten *mat.Dense
	sigma               []float64
	// Each row of FX−B, X and B has these norms.
	misfit, normX, normB []float64

	// A constrained fit has these in place of F: see modelFit.
	predicted *mat.Dense
	hat       func(place int) float64

	parts int
	// count measurements leave dof degrees of freedom to each output.
	count, dof float64
	means      []float64 // as in digest
	total      float64
	pooled     bool
}

// regress returns the free fit with D = diag(scale), cut where the singular values
// fall to rankTol·σ₁. A rankTol of 0 cuts only rounding.
func (g *digest) regress(scale []float64, rankTol float64) (*regression, error) {
	x := g.x.Clone()
	scaleRows(x, scale, false)
	thin := svd.Thin{Threads: g.mul.Threads}
	if err := thin.FactorizeContext(g.ctx, x); err != nil {
		return nil, orStopped(g.work, err)
	}
	if rankTol == 0 {
		rankTol = g.rankTol(scale)
	}
	rank := rankOf(thin.Values(), rankTol, g.parts)
	inputs, cols := x.Dims()
	u, v := thin.U().View(0, 0, inputs, rank), thin.V().View(0, 0, cols, rank)
	r := &regression{
		work: g.work, u: &u, sigma: thin.Values()[:rank], response: g.product(g.b, mat.Plain, &v, mat.Plain),
		normX: rowNorms(g.x), normB: rowNorms(g.b), parts: g.parts,
		count: g.count, dof: g.spare() - float64(rank/g.parts), means: g.means, total: g.total, pooled: g.pooled,
	}
	left := g.b.Clone()
	g.mul.Mul(left, -1, r.response, mat.Plain, &v, mat.Transposed, 1)
	r.misfit = rowNorms(left)
	r.setWhiten(scale)
	return r, nil
}

// orStopped returns the error of an ended context, or else err.
func orStopped(w work, err error) error {
	if stopped := w.stopped(); stopped != nil {
		return stopped
	}
	return err
}

// rankOf counts the singular values above tol·σ₁. It never parts the two of a
// complex pair.
func rankOf(sigma []float64, tol float64, parts int) (rank int) {
	for rank < len(sigma) && sigma[rank] > tol*sigma[0] {
		rank++
	}
	return rank - rank%parts
}

func (r *regression) setWhiten(scale []float64) {
	inputs, rank := r.u.Dims()
	r.whiten = mat.New(rank, inputs)
	mat.Transpose(r.whiten, r.u)
	dense.ScaleColumns(r.whiten, scale)
	scaleRows(r.whiten, r.sigma, true)
}

// freeFit returns the free fit of X with rows of equal norm, whose rank does not
// depend on units.
func (g *digest) freeFit() (*regression, error) {
	scale := rowNorms(g.x)
	for i, size := range scale {
		scale[i] = min(1/size, math.MaxFloat64)
	}
	return g.regress(scale, 0)
}

// freeFit digests d, and returns its free fit.
func (d data) freeFit() (*regression, error) {
	g, err := d.digest()
	if err != nil {
		return nil, err
	}
	return g.freeFit()
}

// leavesRoom reports whether X, B and B/X lie far enough inside the range of float64 for
// the arithmetic of the warnings.
func (r *regression) leavesRoom() bool {
	const bound = 1e280
	x, b := slices.Max(r.normX), slices.Max(r.normB)
	return !slices.ContainsFunc([]float64{x, b, b / x}, func(v float64) bool { return !(v > 1/bound && v < bound) })
}

// showsNoise reports whether the misfit is enough to estimate each output's noise.
func (r *regression) showsNoise() bool { return r.dof >= minDOF && !r.pooled }

// noise returns each output's standard deviation, ‖(FX−B)ᵢ‖/√dof.
func (r *regression) noise() []float64 { return scaled(r.misfit, 1/math.Sqrt(r.dof)) }

// gain returns √((XXᵀ)⁻¹)ⱼⱼ for each input j: the standard error of Fᵢⱼ is that
// times the noise of output i. It is +Inf if X never probed input j by itself.
func (r *regression) gain() []float64 {
	inputs, rank := r.u.Dims()
	columns := mat.New(inputs, rank)
	mat.Transpose(columns, r.whiten)
	gain := rowNorms(columns)
	for j := range gain {
		if !inRange(r.u.Row(j)) {
			gain[j] = math.Inf(1)
		}
	}
	return gain
}

// inRange reports whether an axis lies in the range of X, given its row of U.
func inRange(row []float64) bool {
	const rounding = 1e-12 // in the squared norm of a row of an orthogonal matrix
	return square(norm(row)) > 1-rounding
}

func scaled(v []float64, factor float64) []float64 {
	v = slices.Clone(v)
	for i := range v {
		v[i] *= factor
	}
	return v
}

// relative returns v over its largest entry.
func relative(v []float64) []float64 {
	return quotients(v, slices.Repeat([]float64{slices.Max(v)}, len(v)))
}

func quotients(a, b []float64) []float64 {
	q := make([]float64, len(a))
	for i := range q {
		q[i] = a[i] / b[i]
	}
	return q
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
