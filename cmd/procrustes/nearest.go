package main

import (
	"cmp"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/matio"
)

var nearestCommand = command{
	"nearest", "M", "the nearest PSD matrix",
	`Finds the symmetric positive semidefinite A that minimises ‖A−M‖ for a square M,
real or complex.

Example: procrustes nearest covariance.csv --min-eig 1e-8 -o repaired.csv`,
	func(a *app, f *flagSet) func([]string) error {
		var nonsymmetric bool
		var minEig float64
		coneFlags(f, &nonsymmetric, &minEig)
		answer := a.outputFlags(f)
		f.group = "Limits"
		a.memoryFlag(f)
		a.readingFlags(f)
		return func(args []string) error { return a.nearest(args, answer, nonsymmetric, minEig) }
	},
}

func (a *app) nearest(args []string, answer *output, nonsymmetric bool, minEig float64) error {
	if err := a.prepareOutputs(); err != nil {
		return err
	}
	in, err := a.readOperands(args, squareRole("M", nonsymmetric))
	if err != nil {
		return err
	}
	m, c := in[0], chooseCone(nonsymmetric)
	n, _ := m.Dims()
	if err := cmp.Or(fault.Square(m.label, m), a.checkMemory(n, nearestMemory(n, m.Complex != nil))); err != nil {
		return err
	}
	start := time.Now()
	answer.matrix, err = await(a.ctx, func() (out *matio.Matrix, err error) {
		if out = new(matio.Matrix); m.Complex != nil {
			out.Complex, err = c.nearestComplex(m.Complex, minEig)
		} else {
			out.Real, err = c.nearest(m.Real, minEig)
		}
		return out, err
	})
	if err != nil {
		return err
	}
	j := job{elapsed: time.Since(start)}
	distance := norm(answer.matrix, m.Matrix)
	a.say("A: %d×%d, %s.", n, n, describeCone(nonsymmetric, m.Complex != nil, minEig))
	a.say("Distance: ‖A−M‖ = %.7g, which is %.4g%% of ‖M‖.", distance, 100*relative(distance, m))
	return a.write(append(object{
		{"status", text(procrustes.Optimal)}, {"method", text(procrustes.ClosedForm)}, {"objective", number(distance * distance)},
		{"distance", number(distance)}, {"relative_error", number(relative(distance, m))},
	}, j.figures(0)...))
}

// nearestMemory allows for the eigensolver and four n×n matrices.
func nearestMemory(n int, isComplex bool) int64 {
	if isComplex {
		n *= 2
	}
	return eig.Memory(n) + 4*8*int64(n)*int64(n)
}
