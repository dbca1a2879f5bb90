package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
)

func each[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

func finite(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// mean is NaN for no values.
func mean(values []float64) float64 {
	var sum float64
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

// deviation returns the sample's standard deviation, which is NaN for one value.
func deviation(values []float64) float64 {
	centre, k := mean(values), float64(len(values))
	return math.Sqrt(mean(each(values, func(v float64) float64 { return (v - centre) * (v - centre) })) * k / (k - 1))
}

// exponent returns the p of the least-squares fit of log y = c + p·log x, or NaN
// if x has fewer than two distinct values.
func exponent(x, y []float64) float64 {
	if len(x) == 0 || slices.Min(x) == slices.Max(x) {
		return math.NaN()
	}
	x, y = each(x, math.Log), each(y, math.Log)
	var xx, xy float64
	for i, centre := 0, mean(x); i < len(x); i++ {
		xx += (x[i] - centre) * (x[i] - centre)
		xy += (x[i] - centre) * y[i]
	}
	return xy / xx
}

// none stands for a figure that a paper does not give.
var none = math.NaN()

// withinFactor is the verdict on a positive figure of that name.
func withinFactor(figure string, ours, quoted, factor float64) report.Cell {
	return report.Verdict(fmt.Sprintf("%s within a factor of %g", figure, factor), ours, quoted/factor, quoted*factor)
}

// toDecimals is the verdict on ours less a figure printed with that many decimals.
func toDecimals(difference float64, decimals int) report.Cell {
	rounding := math.Pow10(-decimals) / 2
	return report.Verdict("equal to the printed digits", difference, -rounding, rounding)
}

const withinNoiseNote = "A mean agrees if it is within three standard errors of the quoted one. " +
	"Where no deviation is quoted, the paper's is taken to be ours."

// withinNoise is the verdict on a sample of errors, against a paper's mean and
// deviation of that many. The variance of the difference is s₁²/k₁ + s₂²/k₂.
func withinNoise(sample []float64, quoted, quotedDeviation float64, count int) report.Cell {
	ours := deviation(sample)
	if math.IsNaN(quotedDeviation) {
		quotedDeviation = ours
	}
	margin := 3 * math.Sqrt(ours*ours/float64(len(sample))+quotedDeviation*quotedDeviation/float64(count))
	return report.Verdict("mean error within three standard errors", mean(sample), quoted-margin, quoted+margin)
}

// claims counts the problems on which a paper's statements hold.
type claims struct {
	texts       []string
	held, tried map[string]int
}

// below tries a claim that lower < higher. NaN, for a method that did not run,
// leaves it untried.
func (c *claims) below(text string, lower, higher float64) {
	if math.IsNaN(lower + higher) {
		return
	}
	if c.texts == nil {
		c.held, c.tried = map[string]int{}, map[string]int{}
	}
	if c.tried[text]++; c.tried[text] == 1 {
		c.texts = append(c.texts, text)
	}
	if lower < higher {
		c.held[text]++
	}
}

func (c *claims) write(s *report.Section) {
	for _, text := range c.texts {
		held, tried := c.held[text], c.tried[text]
		s.Table("claims", "What the paper concludes from its figure, tried on our curves").Add(
			report.Text("claim", text), report.Count("problems", tried), report.Count("holds on", held),
			report.Verdict("a conclusion holds on every problem tried", float64(held), float64(tried), float64(tried)))
	}
}
