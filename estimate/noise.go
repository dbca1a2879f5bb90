package estimate

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/internal/float"
)

// balance returns √(‖Bᵢ‖/‖Xᵢ‖) for each output, which is about √Aᵢᵢ. Like the noise,
// it follows a change of conjugate units. Where a row is zero, it is what gives the
// other row the size of the largest in SX, or in S⁻¹B.
func balance(r *regression) []float64 {
	var largest float64 // of sᵢ‖Xᵢ‖, and so of ‖Bᵢ‖/sᵢ
	for i, b := range r.normB {
		largest = max(largest, math.Sqrt(b)*math.Sqrt(r.normX[i]))
	}
	s := ones(len(r.normB))
	for i, b := range r.normB {
		switch x := r.normX[i]; {
		case largest == 0 || b == 0 && x == 0:
		case b == 0:
			s[i] = largest / x
		case x == 0:
			s[i] = b / largest
		default:
			s[i] = math.Sqrt(b) / math.Sqrt(x)
		}
	}
	return s
}

// noiseSpread is the most by which the outputs' estimated noise may differ, each
// relative to its balance. An output that happens to be exact would otherwise take
// all the weight, and SX would lose rank.
const noiseSpread = 1e6

// isExact reports whether the free fit leaves nothing but rounding.
func (r *regression) isExact() bool {
	const rounding = 1e3 * float.Epsilon
	for i, least := range r.leastNoise() {
		if r.misfit[i] > least*math.Sqrt(r.count)*rounding/resolution {
			return false
		}
	}
	return true
}

// estimateNoise returns each output's noise, from the residual of the free fit.
func estimateNoise(r *regression) []float64 {
	noise, shape := r.noise(), balance(r)
	least := slices.Max(quotients(noise, shape)) / noiseSpread
	for i, s := range shape {
		noise[i] = max(noise[i], least*s)
	}
	return noise
}

// guessedNoise words why the noise was not measured output by output.
func guessedNoise(r *regression) Warning {
	cause := "To show each output's noise would take " + plural(int(math.Ceil(minDOF-r.dof)), "more measurement")
	if r.pooled {
		cause = "An imported summary holds one residual for all outputs, which does not show each one's noise"
	}
	return Warning{Code: NoiseGuessed, Text: cause + ". The outputs were weighed by their scales instead. If you know their noise, give it with --noise FILE."}
}
