package asm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/simd/simdtest"
)

// secularCase returns k ascending poles, their weights, and a point after each
// pole, some so near to it that origin + offset would round to the pole.
func secularCase(r *rand.Rand, k int) (poles, weights, offsets []float64) {
	for j := range k {
		poles = append(poles, float64(j)+r.Float64()/2)
		weights = append(weights, r.Float64()+0.01)
		offsets = append(offsets, math.Ldexp(0.4, -r.IntN(80)))
	}
	return poles, weights, offsets
}

// eight picks eight of the points.
func eight(r *rand.Rand, poles, offsets []float64) (origins, picked *[8]float64) {
	origins, picked = new([8]float64), new([8]float64)
	for i := range origins {
		j := r.IntN(len(poles))
		origins[i], picked[i] = poles[j], offsets[j]
	}
	return origins, picked
}

func checkNear(t *testing.T, k int, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= float64(k+2)*float.Epsilon*math.Abs(want)) {
		t.Fatalf("%d poles: got %v, want %v", k, got, want)
	}
}

func eachSecularCase(t *testing.T, test func(t *testing.T, r *rand.Rand, poles, weights, offsets []float64)) {
	simdtest.EachFamily(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(6, 1))
		for k := 1; k <= 20; k++ {
			poles, weights, offsets := secularCase(r, k)
			test(t, r, poles, weights, offsets)
		}
	})
}

func TestSecularSums(t *testing.T) {
	eachSecularCase(t, func(t *testing.T, r *rand.Rand, poles, weights, all []float64) {
		origins, offsets := eight(r, poles, all)
		var got [4][8]float64
		SecularSums(&got, poles, weights, origins, offsets)
		for i := range origins {
			var want [4]float64
			for j, pole := range poles {
				side, gap := 0, (pole-origins[i])-offsets[i]
				if gap > 0 {
					side = 1
				}
				want[side] += weights[j] / gap
				want[2+side] += weights[j] / gap / gap
			}
			for s := range want {
				checkNear(t, len(poles), got[s][i], want[s])
			}
		}
	})
}

func TestSecularProducts(t *testing.T) {
	eachSecularCase(t, func(t *testing.T, r *rand.Rand, poles, _, offsets []float64) {
		at, _ := eight(r, poles, offsets)
		last := len(poles) - 1
		var got [8]float64
		SecularProducts(&got, at, poles, poles[:last], offsets[:last])
		for i, x := range at {
			// At a pole, the divisors are its distances from all the others.
			want := 1.0
			for j, pole := range poles {
				if j < last {
					want *= (x - pole) - offsets[j]
				}
				if pole != x {
					want /= math.Abs(x - pole)
				}
			}
			checkNear(t, len(poles), got[i], want)
		}
	})
}

func TestSecularVectors(t *testing.T) {
	eachSecularCase(t, func(t *testing.T, r *rand.Rand, poles, z, all []float64) {
		origins, offsets := eight(r, poles, all)
		stride := line + len(poles)%3
		got := simdtest.SmallIntegers(r, len(poles)*stride+9)
		want := slices.Clone(got)
		SecularVectors(got, stride, poles, z, origins, offsets)
		for i := range origins {
			norm := 0.0
			for j, pole := range poles {
				want[j*stride+i] = z[j] / ((pole - origins[i]) - offsets[i])
				norm = math.Hypot(norm, want[j*stride+i])
			}
			for j := range poles {
				want[j*stride+i] /= norm
			}
		}
		for i := range got {
			checkNear(t, len(poles), got[i], want[i])
		}
	})
}

func TestSecularKernelsCheckBounds(t *testing.T) {
	x, points := make([]float64, 3), new([8]float64)
	for name, call := range map[string]func(){
		"short weights": func() { SecularSums(new([4][8]float64), x, x[:2], points, points) },
		"many origins":  func() { SecularProducts(points, points, x, x, x) },
		"short offsets": func() { SecularProducts(points, points, x, x[:2], x[:1]) },
		"no poles":      func() { SecularProducts(points, points, nil, nil, nil) },
		"short z":       func() { SecularVectors(make([]float64, 24), 8, x, x[:2], points, points) },
		"short dst":     func() { SecularVectors(make([]float64, 23), 8, x, x, points, points) },
	} {
		simdtest.WantPanic(t, name, call)
	}
}
