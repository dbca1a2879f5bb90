package estimate_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/mat"
)

// A joint's stiffness, from a force in newtons and a moment in newton metres. The
// force sensor has a bias, and one of its readings is wrong.
func ExampleSolve() {
	rng := rand.New(rand.NewPCG(1, 2))
	moves, loads := mat.New(2, 100), mat.New(2, 100)
	for j := range 100 {
		u, r := 1e-3*rng.NormFloat64(), 1e-2*rng.NormFloat64()
		moves.Set(0, j, u)
		moves.Set(1, j, r)
		loads.Set(0, j, 2e6*u+3e3*r+40+10*rng.NormFloat64())
		loads.Set(1, j, 3e3*u+900*r+0.05*rng.NormFloat64())
	}
	loads.Set(0, 16, 9999)

	plain, _ := estimate.Solve(context.Background(), moves, loads, nil)
	fmt.Println(plain.Status, "with the warning", plain.Warnings[0].Code)

	res, err := estimate.Solve(context.Background(), moves, loads,
		&estimate.Options[*mat.Dense]{AutoNoise: true, Offset: true, Robust: true, Errors: true})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("coupling %.0f ± %.0f, bias %.0f, set aside %v\n", res.A.At(0, 1), res.Errors.At(0, 1), res.Offset.At(0, 0), res.Outliers)
	// Output:
	// optimal with the warning outliers
	// coupling 2999 ± 5, bias 41, set aside [16]
}

// Three correlations that cannot all hold, among variables of very different size.
func ExampleCovariance() {
	c := mat.Wrap(3, 3, 3, []float64{
		1e8, 90, -0.009,
		90, 1e-4, 9e-9,
		-0.009, 9e-9, 1e-12,
	})
	r, err := estimate.Covariance(context.Background(), c, nil)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("variances:", r.A.At(0, 0), r.A.At(1, 1), r.A.At(2, 2))
	fmt.Printf("least eigenvalue of the correlations: %.1f before\n", r.LeastBefore)
	fmt.Printf("each correlation moved by %.1f\n", r.Moved[0].Change)
	fmt.Println("Cholesky:", new(mat.Cholesky).Factorize(r.A))
	// Output:
	// variances: 1e+08 0.0001 1e-12
	// least eigenvalue of the correlations: -0.8 before
	// each correlation moved by 0.4
	// Cholesky: <nil>
}
