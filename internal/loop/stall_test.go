package loop

import "testing"

func TestStallWaitsLongerTheFurtherTheGapIsFromRounding(t *testing.T) {
	const never = 1000
	for _, c := range []struct {
		floor, shrink float64
		want          int
	}{{1, 1, 2}, {0.1, 1, 9}, {1e-4, 1, 200}, {1e-7, 1, never}, {1, 0.49, never}} {
		var s Stall
		step, gap := 0, 1.0
		for ; step < never && !s.Stalled(gap, c.floor); step++ {
			gap *= c.shrink
		}
		if step != c.want {
			t.Errorf("%+v: stalled at step %d", c, step)
		}
	}
}
