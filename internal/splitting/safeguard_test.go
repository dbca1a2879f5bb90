package splitting

import (
	"math"
	"slices"
	"testing"
)

func TestSafeguardComesBackToThePlainStep(t *testing.T) {
	var g safeguard
	g.reset(2)
	step := []float64{1, 0}
	if !g.accept([]float64{5, 5}, step, 1) || !g.accept([]float64{50, 5}, step, 100) {
		t.Fatal("the first point, and a modest growth of the step, must be accepted")
	}
	m, plain := []float64{6, 1005}, []float64{6, 5}
	for retreats := 0; !slices.Equal(m, plain); retreats++ {
		before := math.Abs(m[1] - 5)
		if g.accept(m, step, 1e6) || math.Abs(m[1]-5) > before/2 || retreats > maxMisses {
			t.Fatalf("after %d retreats from a wild point, it is at %v", retreats, m)
		}
	}
	if !g.accept(m, step, 1e6) {
		t.Error("the plain step must be accepted, whatever follows it")
	}
}
