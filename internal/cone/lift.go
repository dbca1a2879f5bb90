package cone

import (
	"context"
	"math"

	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/space"
)

// lifts makes the D of an A that comes near an infimum that is not attained.
//
// Each zero of D is lifted to some δᵢ > 0. That raises the objective by about
// Σ 2λᵢδᵢ + hᵢδᵢ², with hᵢ = ‖Gᵢ‖²‖ΣGᵢ‖², and adds Σ ‖Pᵢ‖²/δᵢ to the trace of A.
type lifts struct{ d []float64 }

// spread makes l.d the lift of least trace for the multiplier t, and returns the
// rise and that part of the trace. Each δᵢ solves ‖Pᵢ‖²t²/δᵢ² = 2λᵢ + 2hᵢδᵢ with the
// larger term alone.
func (l *lifts) spread(s *engine.Solution, norms *columnNorms, t float64) (rise, trace float64) {
	space.Resize(len(s.D), &l.d)
	for i, d := range s.D {
		h, pull := norms.g[i]*norms.image[i], norms.p[i]*t*t/2
		delta := math.Cbrt(pull / h)
		if s.Lambda[i] > 0 {
			delta = min(delta, math.Sqrt(pull/s.Lambda[i]))
		}
		l.d[i] = max(d, delta)
		rise += (l.d[i] - d) * (2*s.Lambda[i] + h*(l.d[i]-d))
		if l.d[i] > 0 {
			trace += norms.p[i] / l.d[i]
		}
	}
	return rise, trace
}

// largest makes l.d the largest lift that is not too large, by bisection on
// log t to half a percent, and returns its rise.
func (l *lifts) largest(s *engine.Solution, norms *columnNorms, tooLarge func(rise, trace float64) bool) (rise float64) {
	lo, hi := 0x1p-256, 0x1p256
	for range 16 {
		if mid := math.Sqrt(lo * hi); tooLarge(l.spread(s, norms, mid)) {
			hi = mid
		} else {
			lo = mid
		}
	}
	rise, _ = l.spread(s, norms, lo)
	return rise
}

// withRise returns the D of the lift with that rise.
func (l *lifts) withRise(s *engine.Solution, norms *columnNorms, want float64) []float64 {
	l.largest(s, norms, func(rise, _ float64) bool { return rise > want })
	return l.d
}

// slack returns how far the objective may exceed the infimum: Slack times the
// infimum.
//
// Where that is zero to rounding, as for X = e₁ and B = e₂, so small a rise may make
// A blow up. It is then the rise that holds A to 1/√Slack times the size of the
// free fit, and at most Slack·‖B‖². Clean data need no such rise, as their P is
// as small as their noise.
func (l *lifts) slack(p *engine.Problem, s *engine.Solution, norms *columnNorms) float64 {
	share := p.Options.Slack
	if s.Objective > p.Reference(0) {
		return share * s.Bound
	}
	limit := p.Size / math.Sqrt(share)
	needed := l.largest(s, norms, func(rise, trace float64) bool { return trace < limit || rise > share*p.NormB2 })
	return max(share*s.Bound, needed)
}

// liftRoom returns the part of the slack that a lift may use. It leaves what the
// proof needs, unless that is nearly all: a far smaller lift would make A far
// larger, and an unfinished run has no proof to lose.
func liftRoom(p *engine.Problem, s *engine.Solution, slack float64) float64 {
	const leastShare = 0.1
	slack = max(slack, p.Options.Slack*s.Objective, p.GapTarget(0))
	if room := slack - p.Unproven(s); room > leastShare*slack {
		return room
	}
	return slack
}

const (
	// The first lift aims at firstShare of the slack, since its rise is only an
	// estimate, and any miss up to goodShare of it will do.
	firstShare = 0.9
	goodShare  = 0.99
	// maxLifts are tried in each direction, which covers a factor of 1e12.
	maxLifts = 40
	// Halving the lift goes on while the miss falls below minProgress of the last.
	minProgress = 0.8
	// A miss within nearMiss times the slack is A's rounding, which comes out anew
	// for each lift. It is tried up to maxRetries times, retryStep smaller each time.
	nearMiss   = 5
	maxRetries = 8
	retryStep  = 0.02
)

// searchLift looks for the rise at which the measured objective is within the
// slack, or failing that nearest to the infimum. try builds the A of a rise, and
// returns its objective less the infimum. plain is the miss without a lift. If
// the search beats that, it returns true, and its last try was of the best rise.
//
// The estimate of the rise can be too low, which calls for a smaller lift. But a
// small lift makes A large, and rounding a large A costs more than the lift
// saves, which calls for a larger one.
func searchLift(ctx context.Context, try func(rise float64) float64, slack, plain float64) (lifted bool) {
	first := firstShare * slack
	best, bestRise, lastRise := plain, first, 0.0
	attempt := func(rise float64) (miss float64) {
		if miss, lastRise = try(rise), rise; miss < 0 {
			miss = rise - miss
		}
		if miss < best {
			best, bestRise = miss, rise
		}
		return miss
	}

	last := attempt(first)
	for k, rise := 0, first/2; k < maxLifts && last > goodShare*slack && ctx.Err() == nil; k, rise = k+1, rise/2 {
		before := last
		if last = attempt(rise); !(last < minProgress*before) {
			break
		}
	}
	for k := 1; k <= maxRetries && slack < best && best < nearMiss*slack && ctx.Err() == nil; k++ {
		attempt(first * (1 - retryStep*float64(k)))
	}
	for k, rise := 0, 3*first; k < maxLifts && !(rise >= best) && ctx.Err() == nil; k, rise = k+1, 3*rise {
		attempt(rise)
	}
	if best < plain && lastRise != bestRise {
		try(bestRise)
	}
	return best < plain
}
