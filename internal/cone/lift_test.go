package cone

import (
	"context"
	"math"
	"testing"
)

func TestSearchLift(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx      context.Context
		miss     func(rise float64) float64
		plain    float64
		lifted   bool
		lo, hi   float64 // of the last miss
		maxTries int
	}{
		"a true estimate":      {t.Context(), func(r float64) float64 { return r }, math.Inf(1), true, 0.8, 1, 1},
		"a low estimate":       {t.Context(), func(r float64) float64 { return 20 * r }, math.Inf(1), true, 0.4, 1, 7},
		"rounding of a vast A": {t.Context(), func(r float64) float64 { return r + 1e4/r }, math.Inf(1), true, 200, 240, 12},
		"no better than plain": {t.Context(), func(r float64) float64 { return 30 + r }, 20, false, 30, 60, 12},
		"cancelled":            {cancelled, func(r float64) float64 { return 20 * r }, math.Inf(1), true, 18, 18, 1},
	} {
		var last float64
		tries := 0
		lifted := searchLift(c.ctx, func(rise float64) float64 {
			last, tries = c.miss(rise), tries+1
			return last
		}, 1, c.plain)
		if lifted != c.lifted || last < c.lo || last > c.hi || tries > c.maxTries {
			t.Errorf("%s: lifted %v, with the miss %v after %d tries", name, lifted, last, tries)
		}
	}
}
