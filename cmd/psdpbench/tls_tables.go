package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdtls"
)

// unrankedSizes returns the sizes of the experiments that choose the rank.
func (c *config) unrankedSizes() []size {
	return each(c.pick(tlsSizes[:5], tlsSizes[:2]), func(z size) size { return size{n: z.n, m: cmp.Or(z.m, 2*z.n)} })
}

// mostUnknowns returns the largest r(n−r).
func mostUnknowns(z size) int { return z.n / 2 * (z.n - z.n/2) }

// uniform returns the instances of a size, for psdtls.Solve.
func (b *bench) uniform(z size) func(k int) tlsProblem {
	return func(k int) tlsProblem {
		d, t := problems.UniformTLS(b.rand(z.String(), k), z.m, z.n)
		return tlsProblem{d, t, func(ctx context.Context, o *psdtls.Options) (*psdtls.Result, error) {
			return psdtls.Solve(ctx, d, t, o)
		}}
	}
}

func errorOf(r *tlsRun) float64       { return r.Objective }
func rankOf(r *tlsRun) float64        { return float64(r.Rank) }
func tlsDistanceOf(r *tlsRun) float64 { return r.Distance }

// orthogonalityOf returns ‖YᵀY − I‖.
func orthogonalityOf(r *tlsRun) float64 {
	g := mat.New(r.Rank, r.Rank)
	for i := range r.Rank {
		g.Set(i, i, -1)
	}
	new(mat.Multiplier).Gram(g, 1, r.Vectors, mat.Transposed, 1)
	return g.Norm()
}

// tlsFixed is tables 5.3 to 5.5, and figure 5.1.
func tlsFixed(b *bench, s *report.Section) error {
	var times profile
	for _, z := range b.pick(tlsSizes, tlsSizes[:3]) {
		z.m, z.rank = cmp.Or(z.m, 2*z.n), cmp.Or(z.rank, z.n/2)
		entrants, err := b.tlsRace(z, z.rank*(z.n-z.rank), psdtls.Options{Rank: z.rank, By: psdtls.ByError}, b.uniform(z), &times)
		if err != nil {
			return err
		}
		for _, e := range entrants {
			q := quotedFixed[e.method]
			s.Table("", "E, ‖YᵀY−I‖ and the relative gradient").Add(e.row(fmt.Sprintf("%v, rank %d", z, z.rank), q.seconds.at(z),
				report.Number("E", e.mean(errorOf)), report.Number("E", q.value.at(z)).Quote(),
				withinFactor("E", e.mean(errorOf), q.value.at(z), 1.25),
				report.Number("off orthogonal", e.mean(orthogonalityOf)), report.Number("off orthogonal", q.orthogonality.at(z)).Quote(),
				report.Number("gradient", e.mean(func(r *tlsRun) float64 { return r.Gradient })))...)
		}
	}
	times.write(s)
	s.Caveat = "The paper's runs stop short of a minimum, so a lower E is a better one."
	s.Note("E agrees within a factor of 1.25. All three methods minimise the same E, yet the paper's three tables disagree on it, " +
		"and at rank n it has a closed form that they exceed: its runs stop short of a minimum.")
	noteTLS(s)
	return nil
}

// tlsGeneral is tables 5.6 to 5.9, and figure 5.2.
func tlsGeneral(b *bench, s *report.Section) error {
	var times profile
	for _, z := range b.unrankedSizes() {
		entrants, err := b.tlsRace(z, mostUnknowns(z), psdtls.Options{By: psdtls.ByError}, b.uniform(z), &times)
		if err != nil {
			return err
		}
		library, err := b.tlsRace(z, mostUnknowns(z), psdtls.Options{}, b.uniform(z), nil)
		if err != nil {
			return err
		}
		for i, e := range entrants {
			q, least := quotedGeneral[e.method], e.mean(errorOf)
			s.Table("", "The paper takes the rank of least E, and the library chooses it by distance").Add(
				e.row(z.String(), q.seconds.at(z), report.Number("least E", least), report.Number("E", q.value.at(z)).Quote(),
					withinFactor("E", least, q.value.at(z), 1.25),
					report.Fixed("rank of least E", e.mean(rankOf), 1), report.Number("distance there", e.mean(tlsDistanceOf)),
					report.Fixed("rank chosen", library[i].mean(rankOf), 1), report.Number("least distance", library[i].mean(tlsDistanceOf)))...)
		}
		if err := b.ordinary(s, z); err != nil {
			return err
		}
	}
	times.write(s)
	s.Caveat = "Our E is the certified least, so the paper's runs stop short of it."
	s.Note("E agrees within a factor of 1.25. It is a sum of one non-negative term for each eigenvector, so it is always least at rank 1, " +
		"where our E is certified. The distance is the least ‖[ΔD ΔT]‖ with (D+ΔD)X = T+ΔT. " +
		"The steps, the times and the profile are of the paper's rule.")
	noteTLS(s)
	return nil
}

// ordinary solves min ‖DX−T‖ on the same instances, as the paper's rivals do.
func (b *bench) ordinary(s *report.Section, z size) error {
	e := &entrant{name: auto, options: procrustes.Options{Method: procrustes.Auto}}
	_, err := b.race(z.String(), b.instances(tlsInstances), func(rng *rand.Rand) *problem {
		d, t := problems.UniformTLS(rng, z.m, z.n)
		return symmetric(transposed(d), transposed(t))
	}, []*entrant{e})
	if err != nil {
		return err
	}
	s.Table("ordinary", "Ordinary least squares on the same data, by psdp's auto, beside the paper's two rivals").Add(
		report.Text("problem", z.String()), report.Number("residual", e.mean(func(r *run) float64 { return math.Sqrt(r.Objective) })),
		report.Number("seconds", e.mean(secondsOf)), report.Number("IntP seconds", quotedInteriorPoint.at(z)).Quote(),
		report.Number("PFToh seconds", quotedPathFollowing.at(z)).Quote(), e.ended())
	return nil
}

// tlsMinRank is table 5.11, and figure 5.3.
func tlsMinRank(b *bench, s *report.Section) error {
	var times profile
	for _, z := range b.unrankedSizes() {
		e := quotedBounds.at(z)
		if math.IsNaN(e) {
			e = float64(z.n) * float64(z.m) / 20 // as at three of the paper's five sizes
		}
		for _, rule := range []struct {
			name, title string
			by          psdtls.Measure
			bound       float64
			times       *profile
			quotes      map[psdtls.Method]tlsQuotes
		}{
			{"error", "The paper's rule: the least rank with E ≤ e", psdtls.ByError, e, nil, quotedMinRank},
			{"distance", "The library's rule: the least rank with distance² ≤ e", psdtls.ByDistance, math.Sqrt(e), &times, nil},
		} {
			entrants, err := b.tlsRace(z, mostUnknowns(z), psdtls.Options{By: rule.by}, func(k int) tlsProblem {
				p := b.uniform(z)(k)
				p.solve = func(ctx context.Context, o *psdtls.Options) (*psdtls.Result, error) {
					return psdtls.MinRank(ctx, p.d, p.t, rule.bound, o)
				}
				return p
			}, rule.times)
			if err != nil {
				return err
			}
			for _, entrant := range entrants {
				q, rank := rule.quotes[entrant.method], entrant.mean(rankOf)
				s.Table(rule.name, rule.title).Add(entrant.row(z.String(), q.seconds.at(z), report.Number("bound e", e),
					report.Fixed("rank", rank, 1), report.Fixed("rank", q.value.at(z), 0).Quote(), withinFactor("rank", rank, q.value.at(z), 1.25),
					report.Number("E", entrant.mean(errorOf)),
					report.Number("distance squared", entrant.mean(func(r *tlsRun) float64 { return r.Distance * r.Distance })))...)
			}
		}
	}
	times.write(s)
	s.Caveat = "The paper's rule gives rank 1 or nothing, so its ranks cannot be reproduced."
	s.Note("A rank agrees within a factor of 1.25. The least E never falls as the rank grows, so the paper's rule gives rank 1 or nothing, " +
		"and the quoted ranks cannot come from minima of E. The profile is of the library's rule.")
	noteTLS(s)
	return nil
}

// tlsCorrelation is tables 5.13 and 5.14, and figure 5.4.
func tlsCorrelation(b *bench, s *report.Section) error {
	var times profile
	for _, z := range b.unrankedSizes() {
		for _, rule := range []struct {
			name, title string
			options     psdtls.Options
			unknowns    int
			times       *profile
			quotes      map[psdtls.Method]tlsQuotes
		}{
			{"error", "The paper's rule: least E, which is at rank 1", psdtls.Options{Rank: 1, By: psdtls.ByError}, z.n - 1, nil, quotedCorrelation},
			{"distance", "The library's rule: the rank chosen by distance", psdtls.Options{}, mostUnknowns(z), &times, nil},
		} {
			entrants, err := b.tlsRace(z, rule.unknowns, rule.options, func(k int) tlsProblem {
				return correlationProblem(problems.UniformCorrelation(b.rand(z.String(), k), z.m, z.n))
			}, rule.times)
			if err != nil {
				return err
			}
			for _, e := range entrants {
				q, fit := rule.quotes[e.method], e.mean(func(r *tlsRun) float64 { return r.problem.spread(r.Unscaled.A) })
				s.Table(rule.name, rule.title).Add(e.row(z.String(), q.seconds.at(z), report.Fixed("rank", e.mean(rankOf), 1),
					report.Fixed("Std", fit, 4), report.Fixed("Std", q.value.at(z), 4).Quote(), withinFactor("Std", fit, q.value.at(z), 1.1),
					report.Number("mean diagonal", e.mean(meanDiagonalOf)),
					report.Number("Std when scaled", e.mean(func(r *tlsRun) float64 { return r.problem.spread(r.A) })))...)
			}
		}
	}
	times.write(s)
	s.Caveat = "Agreement shows little here, because the zero matrix has much the same Std."
	s.Note("Std is the standard deviation of the entries of [X−C; PX−Q], and agrees within a factor of 1.1. X = 0 would give 1/√12 = 0.2887. " +
		"Nothing makes the diagonal of the paper's fit 1, so it is no correlation matrix until it is scaled. The profile is of the library's rule.")
	noteTLS(s)
	return nil
}

// correlationProblem has D = [I; P] and T = [C; Q].
func correlationProblem(c, p, q *mat.Dense) tlsProblem {
	m, n := p.Dims()
	d, t := mat.New(n+m, n), mat.New(n+m, n)
	for i := range n {
		d.Set(i, i, 1)
		copy(t.Row(i), c.Row(i))
	}
	for i := range m {
		copy(d.Row(n+i), p.Row(i))
		copy(t.Row(n+i), q.Row(i))
	}
	return tlsProblem{d, t, func(ctx context.Context, o *psdtls.Options) (*psdtls.Result, error) {
		return psdtls.Correlation(ctx, c, p, q, o)
	}}
}

// spread returns the standard deviation of the entries of DX − T.
func (p tlsProblem) spread(x *mat.Dense) float64 {
	residual := p.t.Clone()
	new(mat.Multiplier).Mul(residual, 1, p.d, mat.Plain, x, mat.Plain, -1)
	_, entries := residual.Raw()
	return deviation(entries)
}

func meanDiagonalOf(r *tlsRun) float64 {
	n, _ := r.A.Dims()
	return math.Pow(r.Unscaled.Factor.Norm(), 2) / float64(n)
}
