package reduction

import (
	"context"
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/jacobi"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// minRankTol keeps the fourth powers of the singular values in range.
const minRankTol = 1e-60

// Problem is the reduction of Gillis and Sharma's theorem 3.1. With X = UΣVᵀ cut
// at rank R, and A less the floor,
//
//	‖AX−B‖² = ‖UᵀAU·Σ − Core‖² + ‖((I−UUᵀ)AU − Z)Σ‖² + Rest.
//
// Everything but Input is in the inner units. Later stages only read it.
type Problem struct {
	Data
	R int
	// NormX is ‖X‖, and NormB2 is ‖B‖², with the weights.
	NormX, NormB2 float64
	// FloorObjective is the objective of Floor·I.
	FloorObjective float64

	// X and B are at most N equivalent measurements, with the ridge and less the floor.
	X, B mat.Dense
	// SVD is that of X, uncut. Summary is the running QR factorisation that X and
	// B come from, or nil if they are the measurements themselves.
	SVD     *jacobi.SVD
	Summary *summary.Summary
	// Sigma holds the R singular values, descending, and Root their roots.
	Sigma, Root []float64
	// U is N×R, Core = UᵀBV is R×R, and Z = (I−UUᵀ)BVΣ⁻¹ is N×R, or empty if R = N.
	U, Core, Z mat.Dense
	Rest       float64
}

// MaxRank returns the largest rank that n×m measurements can have.
func MaxRank(n, m int, ridge bool) int {
	if ridge {
		return n
	}
	return min(n, m)
}

// Reducer reduces measurements, and holds the result until its next call.
type Reducer struct {
	problem        Problem
	block          block
	sum            summary.Summary
	svd            jacobi.SVD
	z, bv, overlap mat.Dense // the last two may be in the pool
}

// Plan plans the reduction of n×m measurements.
func (r *Reducer) Plan(plan *space.Plan, n, m int, ridge bool) {
	k, p := MaxRank(n, m, ridge), &r.problem
	if m > n || ridge {
		r.sum.Plan(plan, n)
	}
	plan.Dense(n, k, &p.X, &p.B, &r.z)
	plan.Dense(k, k, &p.Core)
	plan.Floats(k, 1, &p.Root)
	plan.Scratch(0, 0, max(blockWords(n, m), float64(n)*float64(k)))
	r.svd.Plan(plan, n, k)
}

// Reduce reduces d, with mul's threads. If ctx ends it, the error is ctx's own.
func (r *Reducer) Reduce(ctx context.Context, d *Data, mul *mat.Multiplier, s *space.Scratch) (*Problem, error) {
	p, n := &r.problem, d.N
	p.Data, p.SVD, p.Summary = *d, &r.svd, nil
	if err := r.gather(ctx, mul, &s.Pool); err != nil {
		return nil, err
	}
	p.FloorObjective = p.Rest + dense.Squares(&p.B)
	p.NormX = math.Sqrt(dense.Squares(&p.X))
	if err := r.svd.Factorize(parallel.Limits{Threads: mul.Threads, Context: ctx}, &p.X, false, s); err != nil {
		return nil, err
	}
	_, k := p.X.Dims()
	p.R = d.rank(r.svd.Values())
	p.Sigma, p.U = r.svd.Values()[:p.R], r.svd.U().View(0, 0, n, p.R)
	space.Resize(p.R, &p.Root)
	for i, s := range p.Sigma {
		p.Root[i] = math.Sqrt(s)
	}

	// V is square, so what X cannot reach is a set of columns of BV.
	if s.Pool.Begin(0); p.R == n { // nothing of it is kept
		s.Pool.Dense(n, k, &r.bv)
	} else {
		dense.Resize(&r.z, n, k)
		r.bv = r.z
	}
	mul.Mul(&r.bv, 1, &p.B, mat.Plain, r.svd.V(), mat.Plain, 0)
	unreached := r.bv.View(0, p.R, n, k-p.R)
	p.Rest += dense.Squares(&unreached)
	p.Z = r.bv.View(0, 0, n, p.R)
	r.splitRange(mul, &s.Pool)
	return p, ctx.Err()
}

// gather sets X and B to at most n measurements that are equivalent to the
// input with its weights, ridge and floor, and Rest to what is left over.
func (r *Reducer) gather(ctx context.Context, mul *mat.Multiplier, pool *space.Pool) error {
	p, k := &r.problem, &r.block
	n, m := p.Input.X.Dims()
	p.NormB2, p.Rest = 0, 0
	compress := m > n || p.RootRidge > 0
	if compress {
		r.sum.Reset(n)
		dense.AddIdentity(&r.sum.R, p.RootRidge) // n more measurements, x = √λ·eᵢ and b = 0
	}
	dense.Resize(&p.X, n, MaxRank(n, m, compress))
	dense.Resize(&p.B, n, MaxRank(n, m, compress))
	// The SVD comes next, so one allocation may as well serve both.
	pool.Begin(int(max(blockWords(n, m), jacobi.PoolWords(MaxRank(n, m, compress), n))))
	k.borrow(n, m, pool)
	for lo := 0; lo < m; lo += summary.Block {
		if err := ctx.Err(); err != nil {
			return err
		}
		count := min(summary.Block, m-lo)
		k.load(&p.Data, lo, count, k.rootWeights(&p.Input, lo, count))
		p.NormB2 += dense.Squares(&k.b)
		if compress {
			r.sum.AddBlock(&k.both, mul)
			continue
		}
		for i := range n {
			copy(p.X.Row(i)[lo:], k.x.Row(i))
			copy(p.B.Row(i)[lo:], k.b.Row(i))
		}
	}
	if compress {
		r.sum.Measurements(&p.X, &p.B)
		p.Rest, p.Summary = r.sum.Rest*r.sum.Rest, &r.sum
	}
	if p.Floor > 0 { // A ⪰ δI is the same problem in A − δI, with B − δX
		dense.Add(&p.B, -p.Floor, &p.X)
	}
	return nil
}

// rank returns the number of singular values that count. Those of a real form
// come in pairs, which rounding can leave on either side of the tolerance.
func (d *Data) rank(sigma []float64) (r int) {
	tol := d.Input.RankTol
	if tol == 0 {
		tol = max(float64(d.N), d.Input.Count) / d.Copies() * float.Epsilon
	}
	for r < len(sigma) && sigma[r] > sigma[0]*max(tol, minRankTol) {
		r++
	}
	if d.Input.Complex {
		r &^= 1
	}
	return r
}

// splitRange turns BV, which is in Z, into Core and Z.
func (r *Reducer) splitRange(mul *mat.Multiplier, pool *space.Pool) {
	p := &r.problem
	dense.Resize(&p.Core, p.R, p.R)
	mul.Mul(&p.Core, 1, &p.U, mat.Transposed, &p.Z, mat.Plain, 0)
	if p.R == p.N {
		p.Z = mat.Dense{}
		return
	}
	mul.Mul(&p.Z, -1, &p.U, mat.Plain, &p.Core, mat.Plain, 1)
	// Projecting twice makes UᵀZ small against Z itself, not just against B.
	pool.Dense(p.R, min(p.R, summary.Block), &r.overlap)
	for lo := 0; lo < p.R; lo += summary.Block {
		count := min(summary.Block, p.R-lo)
		z := p.Z.View(0, lo, p.N, count)
		dense.Resize(&r.overlap, p.R, count)
		mul.Mul(&r.overlap, 1, &p.U, mat.Transposed, &z, mat.Plain, 0)
		mul.Mul(&z, -1, &p.U, mat.Plain, &r.overlap, mat.Plain, 1)
	}
	for i := range p.N {
		z := p.Z.Row(i)
		for j, s := range p.Sigma {
			z[j] /= s
		}
	}
}

// Complete makes dst an N×N orthogonal matrix whose first R columns are U.
func (p *Problem) Complete(dst *mat.Dense, qr *mat.QR) error {
	dst.Reset(p.N, p.N)
	if p.R == 0 {
		dense.AddIdentity(dst, 1)
		return nil
	}
	if p.R < p.N {
		if err := qr.Factorize(&p.U); err != nil {
			return err
		}
		qr.Q(dst)
	}
	first := dst.View(0, 0, p.N, p.R)
	mat.Copy(&first, &p.U)
	return nil
}
