package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/procrustes/procrustes/internal/float"
)

const (
	// unevenLoss is the factor by which the plain norm must raise the standard
	// error of an entry, and unevenError the size that this must then reach,
	// relative to √(AᵢᵢAⱼⱼ), to draw a warning.
	unevenLoss, unevenError = 4, 3e-4
	// assumedNoise stands for each output's relative noise where the measurements are
	// too few to show it. So few can make two like outputs differ by assumedChance.
	assumedNoise, assumedChance = 0.01, 10
)

// unevenness looks for an entry of A that the plain norm spoils.
type unevenness struct {
	diagnosis
	// fit is a free fit with any scale, which may have a higher rank than free.
	fit *regression
	// structured says that a zero in A may be exact, and cut that RankTol was given.
	structured, cut bool
	a               entries // nil if the answer is not at hand
}

func (u unevenness) warning() []Warning {
	r := u.fit
	own, gain := make([]float64, u.order()), r.gain()
	for i := range own {
		for k, v := range r.response.Row(i) {
			own[i] += v * r.whiten.At(k, i)
		}
	}
	text := cmp.Or(u.byRank(), u.byNoise(own, gain), u.byRounding(own, gain))
	if text == "" {
		return nil
	}
	return []Warning{{Code: UnevenRows, Text: text + " --noise auto weighs each output by its own noise.", Remedy: Remedy{Option: "noise", Value: "auto"}}}
}

func (u unevenness) byRank() string {
	lost := (len(u.fit.sigma) - len(u.free.sigma)) / u.fit.parts
	if lost <= 0 || u.cut {
		return ""
	}
	return "The rows of X differ so much in size that the plain norm takes " + plural(lost, "direction") + " for rounding, although the measurements probe them."
}

// byNoise compares the two measurements of each entry. The outputs i and j give Aᵢⱼ with
// the errors sᵢgⱼ and sⱼgᵢ, for the noise s and the gain g of the free fit. The plain norm
// averages them with the weights 1/gⱼ² and 1/gᵢ², however noisy either is. own is the free
// fit's diagonal.
func (u unevenness) byNoise(own, gain []float64) string {
	r := u.fit
	noise, chance := scaled(r.normB, assumedNoise/math.Sqrt(r.count)), float64(assumedChance)
	if r.showsNoise() {
		noise, chance = r.noise(), math.Exp(normalLimit(float64(len(own)))/math.Sqrt(r.dof))
	} else if u.report.RelativeError*norm(r.normB) <= resolution*slices.Min(r.normB) {
		return "" // the fit is exact
	}
	size := balance(r) // √Aᵢᵢ, as far as the free fit shows it
	for i, v := range own {
		size[i] = min(size[i], math.Sqrt(max(math.Abs(v), noise[i]*gain[i])))
	}
	var worst float64
	var loud, quiet int
	for i := range own {
		for j := range own {
			if noise[i] <= chance*noise[j] || math.IsInf(gain[i]+gain[j], 1) || r.normB[j] == 0 || u.structured && u.a(i, j) == 0 {
				continue
			}
			plain, best := noise[i]*gain[j]/(1+square(gain[j]/gain[i])), noise[j]*gain[i]
			if spoilt := plain / size[i] / size[j]; plain >= unevenLoss*best && spoilt > worst && size[j] > 0 {
				worst, loud, quiet = spoilt, i, j
			}
		}
	}
	if worst < unevenError {
		return ""
	}
	differ := "the noise of " + u.output(loud) + " is about " + figure(noise[loud]/noise[quiet], 2) + " times that of " + u.output(quiet)
	if !r.showsNoise() {
		differ = u.output(loud) + " is about " + figure(r.normB[loud]/r.normB[quiet], 2) + " times as large as " + u.output(quiet)
	} else if noise[quiet] == 0 {
		differ = u.output(loud) + " is noisy and " + u.output(quiet) + " is exact"
	}
	return "The outputs are uneven: " + differ + ", yet the plain norm counts their errors alike. That can put the entry that joins them off by " +
		figure(100*worst, 2) + "% of its scale."
}

// byRounding looks for a diagonal entry that lies within the rounding of the largest, and
// that the answer has missed. Even exact data cannot save it.
func (u unevenness) byRounding(own, gain []float64) string {
	largest, r := slices.Max(own), u.fit
	for i, v := range own {
		// The free fit must resolve the entry, which is otherwise just a zero.
		resolved := v > unevenLoss*max(centringError*r.normB[i], r.misfit[i])*gain[i]
		if resolved && float.Epsilon*largest > unevenError*v && u.a != nil && math.Abs(real(u.a(i, i))-v) > unevenError*v {
			return "The outputs are uneven: the entry of " + u.output(i) + " is about " + figure(v/largest, 2) +
				" times the largest, and the plain norm loses it in that one's rounding."
		}
	}
	return ""
}
