package estimate

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/summary"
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
	// Factor is nil with Nonsymmetric or a structure.
	A, Factor, Dual M
	// Offset is the constant of each output, n×1, if the options asked.
	Offset M
	// Parameters is θ, if the structure has a basis, and ParameterErrors holds its
	// standard errors if the options asked for errors.
	Parameters, ParameterErrors []float64
	// Undetermined is the number of a structure's parameters that the data leave
	// free, within a trace or a ceiling.
	Undetermined int

	// Noise is the standard deviation by which each output was divided, for a
	// measurement of weight 1. It is nil without Noise or AutoNoise.
	Noise []float64
	// Outliers lists the measurements that Robust set aside, counting from zero.
	Outliers []int
	// Errors holds the standard error of each entry of A, if the options asked. It
	// is +Inf where the data do not determine the entry. It rests on independent
	// noise in B, and ignores the cone, a limit on the rank, and noise in X.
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
	// centred, and multiplied by the noise. It is 0 if X is.
	ConditionX float64
	// Warnings lists the reasons to doubt A. It is empty for sound data.
	Warnings []Warning
}

// setResiduals computes the residuals of d, given the real form of A and the stacked
// offset, which may be nil.
func (res *Result[M]) setResiduals(d data, a, offset *mat.Dense) error {
	all, unweighted := mat.New(d.outputs, d.m), d
	unweighted.weights = nil
	err := unweighted.eachBlock(nil, func(lo int, block *mat.Dense) {
		_, count := block.Dims()
		x, b, out := block.View(0, 0, d.inputs, count), block.View(d.inputs, 0, d.outputs, count), all.View(0, lo, d.outputs, count)
		mat.Copy(&out, &b)
		d.mul.Mul(&out, 1, a, mat.Plain, &x, mat.Plain, -1)
	})
	if err != nil {
		return err
	}
	for i := 0; i < d.outputs && offset != nil; i++ {
		row, c := all.Row(i), offset.At(i, 0)
		for j := range row {
			row[j] += c
		}
	}
	res.Residuals = unstack[M](all)
	res.OutputResiduals, res.MeasurementResiduals = d.summarise(all, res.Noise)
	return nil
}

// summarise returns the root mean squares of the stacked residuals: of each row with
// the weights, and of each column in units of the noise, which may be nil.
func (d data) summarise(residuals *mat.Dense, noise []float64) (byOutput, byMeasurement []float64) {
	n := d.outputs / d.parts
	byOutput, byMeasurement = make([]float64, n), make([]float64, d.m)
	var total float64
	var roots, part []float64
	for lo := 0; lo < d.m; lo += summary.Block {
		roots = roots[:0]
		for j := lo; j < min(lo+summary.Block, d.m); j++ {
			roots, total = append(roots, math.Sqrt(d.weight(j))), total+d.weight(j)
		}
		for i := range d.outputs {
			part = append(part[:0], residuals.Row(i)[lo:lo+len(roots)]...)
			unit := math.Sqrt(float64(n))
			if noise != nil {
				unit *= noise[i%n]
			}
			for j, v := range part {
				byMeasurement[lo+j] = math.Hypot(byMeasurement[lo+j], v/unit)
			}
			dense.ScaleColumns(mat.Wrap(1, len(part), len(part), part), roots)
			byOutput[i%n] = math.Hypot(byOutput[i%n], norm(part))
		}
	}
	return scaled(byOutput, 1/math.Sqrt(total)), byMeasurement
}
