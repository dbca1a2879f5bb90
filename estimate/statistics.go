package estimate

import (
	"math"
	"slices"
)

const (
	// falseAlarms is the chance that a test finds anything at all in sound data.
	falseAlarms = 0.01
	// medianOfNormal is the median of |z| for a standard normal z.
	medianOfNormal = 0.6744897501960817
	// medianEfficiency is the share of its degrees of freedom that an estimate of
	// scale keeps when it comes from a median, not from a mean square.
	medianEfficiency = 0.37
)

// normalLimit returns the size that any of so many standard normal values exceeds
// with a chance of at most falseAlarms.
func normalLimit(tests float64) float64 {
	return math.Sqrt2 * math.Erfcinv(falseAlarms/max(tests, 1))
}

// studentLimit is normalLimit for values that are divided by a scale with dof
// degrees of freedom. It is Wallace's bound on Student's quantile,
//
//	t² = ν·(exp(z²/(ν−½)) − 1),
//
// which errs on the high side.
func studentLimit(tests, dof float64) float64 {
	if dof < 1 {
		return math.Inf(1)
	}
	return math.Sqrt(dof * math.Expm1(square(normalLimit(tests))/(dof-0.5)))
}

// median returns the median of v, or 0 if v is empty. It reorders v.
func median(v []float64) float64 {
	if len(v) == 0 {
		return 0
	}
	// Hoare's selection puts the upper middle value in its place, with no larger one before it.
	k := len(v) / 2
	for lo, hi := 0, len(v)-1; lo < hi; {
		pivot, i, j := v[k], lo, hi
		for i <= j {
			for v[i] < pivot {
				i++
			}
			for pivot < v[j] {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
	if len(v)%2 == 1 {
		return v[k]
	}
	return slices.Max(v[:k])/2 + v[k]/2
}
