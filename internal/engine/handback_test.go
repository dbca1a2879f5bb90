package engine_test

import (
	"slices"
	"testing"

	"github.com/procrustes/procrustes"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// A result lies in the Solver's memory, and a caller may pass it to the next solve.
func TestResultMayBePassedBack(t *testing.T) {
	const n = 6
	eachCone(t, func(t *testing.T, c cone) {
		x, b := gaussianPair(1, n, n)
		for name, next := range map[string]func(r *procrustes.Result) (x, b *mat.Dense, o options){
			"A as X":    func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) { return r.A, b, options{} },
			"A as B":    func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) { return x, r.A, options{Ridge: 1} },
			"the dual":  func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) { return r.A, r.Dual, options{Dual: true} },
			"the start": func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) { return b, x, options{Start: r.A} },
			"views of A": func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) {
				left, right := r.A.View(1, 1, 3, 4), r.A.View(2, 2, 3, 4)
				return &left, &right, options{}
			},
			"the factor": func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) {
				if c.skew {
					return r.A, r.A, options{}
				}
				return r.Factor, b, options{MinEig: 0.1}
			},
			"a row as the weights": func(r *procrustes.Result) (*mat.Dense, *mat.Dense, options) {
				weights := r.A.Row(2)
				copy(weights, []float64{1, 2, 3, 4, 5, 6})
				return x, b, options{Weights: weights}
			},
		} {
			s := c.solver()
			first, err := s.Solve(ctx, x, b, &options{MinEig: 0.1, Dual: true})
			if err != nil {
				t.Fatal(err)
			}
			x, b, o := next(first)
			safe := o
			if safe.Weights = slices.Clone(o.Weights); o.Start != nil {
				safe.Start = o.Start.Clone()
			}
			want, _ := c.solve(ctx, x.Clone(), b.Clone(), &safe)
			if got, err := s.Solve(ctx, x, b, &o); err != nil || !tu.Equal(got.A, want.A) || got.Objective != want.Objective || got.LowerBound != want.LowerBound {
				t.Errorf("%s: got %+v, %v; want %+v", name, got.Report, err, want.Report)
			}
		}
	})
}
