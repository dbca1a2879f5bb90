package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/psdp"
)

var demoCommand = command{
	"demo", "", "a built-in problem, solved and explained",
	`Estimates the compliance of a cantilever beam from noisy simulated loads, by
plain least squares and with the positive semidefinite constraint, and compares
the two.`,
	"",
	func(a *app, _ *flagSet) func([]string) error {
		return func(args []string) error {
			if len(args) > 0 {
				return usagef("demo takes no files")
			}
			return a.demo()
		}
	},
}

// The simulated experiment: a steel bar of 20×10 mm, clamped at one end.
const (
	beamPoints    = 6
	beamLoadCases = 10
	beamLength    = 1.0   // m
	beamStiffness = 350.0 // EI, in N·m²
	beamForce     = 10.0  // the standard deviation of a load, in N
	beamNoise     = 0.3   // that of a deflection's error, in mm
)

// simulateBeam returns the true compliance in mm/N, and loads with the
// deflections that a noisy gauge reads.
func simulateBeam() (compliance, loads, deflections *mat.Dense) {
	compliance, loads, deflections = mat.New(beamPoints, beamPoints), mat.New(beamPoints, beamLoadCases), mat.New(beamPoints, beamLoadCases)
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range beamPoints {
		for j := range beamPoints {
			// Euler–Bernoulli: a unit load at one of s ≤ t deflects the other by s²(3t−s)/(6EI).
			s, t := float64(min(i, j)+1)*beamLength/beamPoints, float64(max(i, j)+1)*beamLength/beamPoints
			compliance.Set(i, j, 1000*s*s*(3*t-s)/(6*beamStiffness))
		}
		for k := range beamLoadCases {
			loads.Set(i, k, beamForce*rng.NormFloat64())
			deflections.Set(i, k, beamNoise*rng.NormFloat64())
		}
	}
	new(mat.Multiplier).Mul(deflections, 1, compliance, mat.Plain, loads, mat.Plain, 1)
	return compliance, loads, deflections
}

// leastSquares returns BXᵀ(XXᵀ)⁻¹, the best fit with no constraint.
func leastSquares(x, b *mat.Dense) (*mat.Dense, error) {
	n, _ := x.Dims()
	var w mat.Multiplier
	var c mat.Cholesky
	gram, transposed, a := mat.New(n, n), mat.New(n, n), mat.New(n, n)
	w.Gram(gram, 1, x, mat.Plain, 0)
	w.Mul(transposed, 1, x, mat.Plain, b, mat.Transposed, 0)
	if err := c.Factorize(gram); err != nil {
		return nil, err
	}
	c.Solve(transposed)
	mat.Transpose(a, transposed)
	return a, nil
}

// An assessment is a compliance matrix, with what an engineer would ask of it.
type assessment struct {
	misfit, asymmetry, fromTruth float64 // in per cent
	leastWork                    float64 // fᵀAf, in N·mm, over loads f of norm beamForce
}

func judge(a, truth, x, b *mat.Dense) (assessment, error) {
	n, _ := a.Dims()
	percent := func(m, reference *mat.Dense) float64 {
		return 100 * norm(&matio.Matrix{Real: m}, &matio.Matrix{Real: reference}) / reference.Norm()
	}
	fitted, transposed, symmetric := mat.New(b.Dims()), mat.New(n, n), mat.New(n, n)
	mat.Mul(fitted, a, x)
	mat.Transpose(transposed, a)
	for i := range n {
		for j := range n {
			symmetric.Set(i, j, (a.At(i, j)+a.At(j, i))/2)
		}
	}
	var e eig.Sym
	if err := e.Factorize(symmetric); err != nil {
		return assessment{}, err
	}
	return assessment{percent(fitted, b), percent(transposed, a), percent(a, truth), e.Values()[0] * beamForce * beamForce}, nil
}

func (a *app) demo() error {
	truth, x, b := simulateBeam()
	plainA, err := leastSquares(x, b)
	if err != nil {
		return err
	}
	res, err := psdp.Solve(a.ctx, x, b, nil)
	if err != nil {
		return err
	}
	plain, err := judge(plainA, truth, x, b)
	if err != nil {
		return err
	}
	ours, err := judge(res.A, truth, x, b)
	if err != nil {
		return err
	}
	var w strings.Builder
	fmt.Fprintf(&w, `The compliance of a cantilever beam

A steel bar, %g m long, is clamped at one end. In each of %d simulated tests,
random forces X push on %d points, and a gauge with %g mm of noise reads their
deflections B. We want the compliance matrix A, with B ≈ AX. Physics says that
it is symmetric, and that every load does work of at least zero on the beam.

`, beamLength, beamLoadCases, beamPoints, beamNoise)
	fmt.Fprintf(&w, "%-34s %20s %12s\n", "", "plain least squares", "procrustes")
	row := func(name, unit string, left, right float64) {
		cell := func(v float64) string { // without a sign on a zero that rounding made
			return strings.Replace(fmt.Sprintf("%.2f%s", v, unit), "-0.00", "0.00", 1)
		}
		fmt.Fprintf(&w, "%-34s %20s %12s\n", name, cell(left), cell(right))
	}
	row("misfit to the measurements", "%", plain.misfit, ours.misfit)
	row("asymmetry", "%", plain.asymmetry, ours.asymmetry)
	row(fmt.Sprintf("least work fᵀAf of a %g N load", beamForce), " mJ", plain.leastWork, ours.leastWork)
	row("error against the true compliance", "%", plain.fromTruth, ours.fromTruth)
	w.WriteString(`
Plain least squares fits the noise, and its matrix is unphysical: it is not
symmetric, and its negative eigenvalue is a load that the beam moves against,
which would make energy from nothing. The best positive semidefinite matrix has
neither fault, and is nearer the truth. In mm/N it is

`)
	for i := range beamPoints {
		for _, v := range res.A.Row(i) {
			fmt.Fprintf(&w, "%9.4f", v)
		}
		w.WriteString("\n")
	}
	fmt.Fprintf(&w, `
Status: %s, after %s. ‖AX−B‖² is %.9f, and the solver
proved that no positive semidefinite matrix goes below %.9f.

For your own measurements: procrustes solve X.csv B.csv
`, res.Status, plural(res.Iterations, "iteration"), res.Objective, res.LowerBound)
	return a.print(w.String())
}
