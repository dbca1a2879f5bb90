package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
)

// convergence draws the README's plot, which is against time. The milder condition number tells
// the papers' methods apart, and the other is the papers' own.
func convergence(b *bench, s *report.Section) error {
	for _, z := range b.pick(orders(60), orders(20)) {
		z.m = cmp.Or(z.m, z.n)
		for _, power := range []int{3, 6} {
			generate := func(rng *rand.Rand) *problem { return conditioned(math.Pow10(power))(rng, z) }
			entrants := b.entrants(procrustes.Options{MaxIter: b.iterations(manyIterations)})
			r, err := b.race(fmt.Sprintf("%v, condition 1e%d", z, power), b.instances(1), generate, entrants)
			if err != nil {
				return err
			}
			for _, e := range r.entrants {
				s.Table("", "Each method at its default options").Add(r.row(e, report.Fixed("iterations", e.mean(iterationsOf), 0),
					report.Number("seconds", e.mean(secondsOf)), e.ended())...)
			}
			const subtitle = "Minimising ‖AX−B‖ over A ⪰ 0, for a Gaussian B; lower is better"
			s.Plot(r.curvesInTime(subtitle))
			s.Plot(r.curves(subtitle))
		}
	}
	s.Note("An iteration of auto may be a Newton step, which costs several gradient steps, so compare the times. " +
		"They include the SVD of X and the way back to A.")
	return nil
}
