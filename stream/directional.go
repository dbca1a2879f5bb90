package stream

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
)

// displacement, d, is the most information that measurements may make an accumulator
// forget, as a multiple of what they bring. It follows a change at 1 − 1/d of the plain
// rate. A larger d keeps less of a direction that falls idle; 2 keeps about a third.
const displacement = 2

// resolution is the part of an input below which its difference from a combination of
// the others is rounding, and renews nothing.
const resolution = 0x1p-40

// NewDirectional is [New] with directional forgetting: what is known in a direction
// fades only as far as recent measurements renew it. A load that is held still, or at
// rest, therefore does not make A drift. The result does not depend on the units or
// the axes of x.
//
// Under loads that vary in every direction, it follows a change in A a little under
// half as fast as New does with the same factor. Every (n+1)th measurement takes O(n³)
// time. The objective is that of the summary, in which a measurement has no single
// weight.
func NewDirectional(n int, forget float64) (*Accumulator, error) {
	a, err := New(n, forget)
	if err == nil && forget < 1 {
		a.directional = new(directional)
		a.Reset()
	}
	return a, err
}

// directional forgets in a summary whose inputs z have the information M = Σ zzᵀ = R₁ᵀR₁.
// N is the same sum with plain forgetting, and so holds only recent measurements. Where
// plain forgetting has M ← λM, this has
//
//	M ← λM + (1−λ)·R₁ᵀ(I + d·UUᵀ)⁻¹R₁,   UUᵀ = R₁⁻ᵀNR₁⁻¹.
//
// The second term gives back what the recent measurements do not cover. It enters as
// combinations of the summary's own rows, so the unconstrained fit does not move.
type directional struct {
	recent  summary.Summary // N
	pending int             // measurements since the last forgetting

	cover summary.Summary // I + d·UUᵀ
	rows  mat.Dense
	z     []float64
}

func (d *directional) reset(inputs, width int) {
	d.recent.ResetShape(inputs, inputs)
	d.cover.ResetShape(inputs, inputs)
	d.rows.Reset(inputs, width)
	d.z, d.pending = append(d.z[:0], d.recent.R.Row(0)...), 0
}

// add gives sum the measurement v, and overwrites v. It forgets once in as many
// measurements as there are inputs, which makes the mean cost O(n²).
func (d *directional) add(sum *summary.Summary, v []float64, forget float64) {
	copy(d.z, v)
	dense.Scale(&d.recent.R, math.Sqrt(forget))
	d.recent.Add(d.z)
	sum.Add(v)
	if d.pending++; d.pending == len(d.z) {
		d.forget(sum, math.Pow(forget, float64(d.pending)))
		d.pending = 0
	}
}

func (d *directional) forget(sum *summary.Summary, lambda float64) {
	inputs := len(d.z)
	d.cover.ResetShape(inputs, inputs)
	dense.AddIdentity(&d.cover.R, 1)
	rounding := d.rows.Row(0)
	for k := range inputs {
		column := d.recent.R.View(0, k, inputs, 1)
		rounding[k] = resolution * column.MaxAbs()
	}
	for i := range inputs {
		u := d.z
		copy(u, d.recent.R.Row(i))
		for k := i; k < inputs; k++ { // R₁ᵀu = a row of N's factor
			r := sum.R.Row(k)
			if part := u[k] / r[k]; math.Abs(u[k]) > rounding[k] && fault.Finite(part) {
				u[k] = part
				asm.Axpy(-part, r[k+1:inputs], u[k+1:])
			} else {
				u[k] = 0
			}
		}
		asm.Scale(math.Sqrt(displacement), u)
		d.cover.Add(u)
	}
	// With I + d·UUᵀ = CᵀC, the rows of C⁻ᵀR are the second term.
	mat.Copy(&d.rows, &sum.R)
	sum.Scale(math.Sqrt(lambda), math.Sqrt(lambda))
	for k := range inputs {
		row, c := d.rows.Row(k), d.cover.R.Row(k)
		asm.Scale(1/c[k], row)
		for i := k + 1; i < inputs; i++ {
			asm.Axpy(-c[i], row, d.rows.Row(i))
		}
		asm.Scale(math.Sqrt(1-lambda), row)
		sum.Add(row)
	}
}
