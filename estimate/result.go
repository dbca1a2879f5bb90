package estimate

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/mat"
)

// Result is a fit, with what is known of its worth. If the context ends the run,
// the errors, the residuals, ConditionX and the warnings may be missing.
type Result[M Matrix] struct {
	// Report describes the problem that was solved: that without the outliers, with
	// X and B less their means if there is an offset, and with each output divided
	// by its noise.
	procrustes.Report
	// A, Factor and Dual are as in [procrustes.Result], in the caller's coordinates.
	// Factor is nil with Nonsymmetric, and for a fit by lmils unless the options asked.
	A, Factor, Dual M
	// NullBasis is that of psdp.NullBasis, for X centred and without the outliers, if
	// the options asked.
	NullBasis M
	// Offset is the constant of each output, n×1, if the options asked.
	Offset M
	// Parameters is θ, if the structure has a basis, and ParameterErrors holds its
	// standard errors if the options asked for errors.
	Parameters, ParameterErrors []float64
	// Free is the number of real parameters in a fit by lmils, and Undetermined is how
	// many of them the data leave open, within a trace or a ceiling.
	Free, Undetermined int

	// Noise is the standard deviation by which each output was divided, for a
	// measurement of weight 1. It is nil without Noise or AutoNoise.
	Noise []float64
	// Outliers lists the measurements that Robust set aside, counting from zero.
	Outliers []int
	// Errors holds the standard error of each entry of A, if the options asked. It
	// is +Inf where the data do not determine the entry, and everywhere if Undetermined
	// is positive. It rests on independent noise in B, and ignores the cone, a limit on
	// the rank, and noise in X.
	Errors *mat.Dense

	// Residuals is AX + Offset − B, for every measurement and without weights, if
	// the options asked. So are the next two.
	Residuals M
	// OutputResiduals is the weighted root mean square of each of its rows, without
	// the outliers.
	OutputResiduals []float64
	// MeasurementResiduals is the root mean square of each of its columns, in units
	// of Noise if there is one.
	MeasurementResiduals []float64

	// ConditionX is σ₁/σᵣ, at the rank r of X, for X as the fit saw it: weighted,
	// centred, and multiplied by the noise. It is 0 if X is, and in Fit.
	ConditionX float64
	// Warnings lists the reasons to doubt A. It is empty for sound data.
	Warnings []Warning
}
