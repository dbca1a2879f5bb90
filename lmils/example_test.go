package lmils_test

import (
	"context"
	"fmt"
	"math"

	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// Five masses hang on a chain of springs, so that each feels only its
// neighbours. Two load cases are enough for the nine entries of that band.
func ExampleSolve_bandedStiffness() {
	displacements := mat.Wrap(5, 2, 2, []float64{
		1, 0,
		0, 2,
		2, 1,
		1, 3,
		4, -1,
	})
	forces := mat.Wrap(5, 2, 2, []float64{
		9.02, -7.99,
		-9.99, 11.01,
		8.01, -7.02,
		-4.98, 8.01,
		3.01, -3.99,
	})
	p := &lmils.Problem[*mat.Dense]{X: displacements, B: forces}
	p.Band = 1
	r, err := lmils.Solve(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Status)
	for i := range 5 {
		fmt.Printf("%5.1f\n", r.A.Row(i))
	}
	// Output:
	// optimal
	// [  9.0  -4.0   0.0   0.0   0.0]
	// [ -4.0   7.0  -3.0   0.0   0.0]
	// [  0.0  -3.0   5.0  -2.0   0.0]
	// [  0.0   0.0  -2.0   3.0  -1.0]
	// [  0.0   0.0   0.0  -1.0   1.0]
}

// Each link of a planar arm has a mass m, a first moment h along the link and an
// inertia I about its joint. They belong to a real body if [I h; h m] is PSD, so
// A has two such blocks. The joint torques show only three combinations of the
// six parameters, and a drawing's values settle the rest.
func ExampleSolve_twoLinkArm() {
	unit := func(i, j int) *mat.Dense {
		e := mat.New(4, 4)
		e.Set(i, j, 1)
		e.Set(j, i, 1)
		return e
	}
	p := new(lmils.Problem[*mat.Dense])
	p.Basis = []*mat.Dense{unit(0, 0), unit(0, 1), unit(1, 1), unit(2, 2), unit(2, 3), unit(3, 3)}
	actual := []float64{0.40, 0.90, 3.0, 0.15, 0.45, 1.5} // I₁ h₁ m₁ I₂ h₂ m₂

	const samples, length = 20, 0.6 // the length of the first link
	p.Design = mat.New(2*samples, 6)
	for k := range samples {
		t := float64(k) / 3
		v1, a1 := math.Cos(t), -math.Sin(t)
		q2, v2, a2 := math.Sin(2*t), 2*math.Cos(2*t), -4*math.Sin(2*t)
		sin, cos := length*math.Sin(q2), length*math.Cos(q2)
		copy(p.Design.Row(2*k), []float64{a1, 0, 0, a1 + a2, cos*(2*a1+a2) - sin*v2*(2*v1+v2), length * length * a1})
		copy(p.Design.Row(2*k+1), []float64{0, 0, 0, a1 + a2, cos*a1 + sin*v1*v1, 0})
	}
	torques := mat.New(2*samples, 1)
	mat.Mul(torques, p.Design, mat.Wrap(6, 1, 1, actual))
	_, p.Y = torques.Raw()

	_, err := lmils.Solve(context.Background(), p, nil)
	fmt.Println(err)

	p.Ridge, p.Prior = 1e-4, mat.Wrap(4, 4, 4, []float64{
		0.35, 0.8, 0, 0,
		0.8, 2.8, 0, 0,
		0, 0, 0.1, 0.3,
		0, 0, 0.3, 1.2,
	})
	r, err := lmils.Solve(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s %.2f\n", r.Status, r.Theta)
	// Output:
	// the data leave A undetermined by 3 parameters: measure more, or set Ridge, with a Prior if you have one
	// optimal [0.45 0.80 2.80 0.15 0.45 1.35]
}

// A qubit is measured along both directions of each axis. The frequencies are
// noisy, and the free fit would have a negative eigenvalue.
func ExampleSolve_quantumState() {
	const s = math.Sqrt2 / 2
	p := &lmils.Problem[*mat.Complex]{
		Directions: mat.WrapComplex(2, 6, 6, []complex128{
			1, 0, s, s, s, s,
			0, 1, s, -s, s * 1i, -s * 1i,
		}),
		Y: []float64{0.52, 0.48, 0.86, 0.14, 0.88, 0.12},
	}
	p.Trace = 1
	r, err := lmils.Solve(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s, rank %d\n%.3f\n%.3f\n", r.Status, r.Rank, r.A.Row(0), r.A.Row(1))
	// Output:
	// optimal, rank 1
	// [(0.519+0.000i) (0.344-0.363i)]
	// [(0.344+0.363i) (0.481+0.000i)]
}
