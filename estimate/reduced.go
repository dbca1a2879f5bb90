package estimate

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/mat"
)

// regressionOf returns the free fit of the measurements that a solver has reduced to
// p. That spares the warnings a QR factorisation and an SVD, which can be most of a
// solve. It returns nil if a ridge hides too much of the data.
func (d data) regressionOf(p *reduction.Problem) *regression {
	n, k := p.X.Dims()
	b, u := &p.B, p.U // a header of its own, so that the rest of p can go
	if p.Floor > 0 {
		b = b.Clone()
		dense.Add(b, p.Floor, &p.X)
	}
	bv := d.product(b, mat.Plain, p.SVD.V(), mat.Plain)
	response, unreached := bv.View(0, 0, n, p.R), bv.View(0, p.R, n, k-p.R)
	r := &regression{
		work: d.work, u: &u, response: &response, sigma: scaled(p.Sigma, 1),
		misfit: rowNorms(&unreached), normX: rowNorms(&p.X), normB: rowNorms(b),
		parts: d.parts, count: d.used(), dof: d.used() - float64(p.R/d.parts),
	}
	for i := 0; i < n && p.Summary != nil; i++ {
		r.misfit[i], r.normB[i] = math.Hypot(r.misfit[i], p.Summary.Rests[i]), math.Hypot(r.normB[i], p.Summary.Rests[i])
	}
	if p.RootRidge > 0 && !r.removeRidge(p.RootRidge) {
		return nil
	}
	unitB := p.Units.Objective() / 2
	unitX := unitB - p.Units.A()
	dense.Ldexp(r.response, unitB)
	for i := range n {
		r.misfit[i], r.normB[i], r.normX[i] = math.Ldexp(r.misfit[i], unitB), math.Ldexp(r.normB[i], unitB), math.Ldexp(r.normX[i], unitX)
	}
	for i, sigma := range r.sigma {
		r.sigma[i] = math.Ldexp(sigma, unitX)
	}
	r.setWhiten(ones(n))
	return r
}

// removeRidge takes out the measurements (√λ·eᵢ, 0) that stand for a ridge. They have
// added λ to each σ², and left U and BVΣ as they were. It reports whether enough
// digits survive the subtraction.
func (r *regression) removeRidge(root float64) bool {
	const survives = 1e-8 // of a square: half of its digits
	if len(r.sigma) < len(r.misfit) {
		return false
	}
	shares := make([]float64, len(r.sigma)) // λ/σ², for the data's own σ
	for i, sigma := range r.sigma {
		own := (sigma - root) * (sigma + root)
		if own < math.Sqrt(survives)*sigma*sigma {
			return false
		}
		r.sigma[i], shares[i] = math.Sqrt(own), root*root/own
	}
	for k, misfit := range r.misfit {
		own, responses := misfit*misfit, r.response.Row(k)
		for i, share := range shares {
			own -= share * square(responses[i])
			responses[i] *= math.Sqrt(1 + share)
		}
		if own < survives*misfit*misfit {
			return false
		}
		r.misfit[k], r.normX[k] = math.Sqrt(own), math.Sqrt((r.normX[k]-root)*(r.normX[k]+root))
	}
	return true
}

// unweigh turns the free fit of the problem that was posed from g with this noise
// into that of g itself.
func (r *regression) unweigh(g *digest, noise []float64) {
	scaleRows(r.response, noise, false)
	dense.ScaleColumns(r.whiten, relative(noise))
	for i, s := range noise {
		r.misfit[i] *= s
	}
	r.normX, r.normB = rowNorms(g.x), rowNorms(g.b)
	r.means, r.total, r.pooled, r.dof = g.means, g.total, g.pooled, g.spare()-float64(len(r.sigma)/r.parts)
}
