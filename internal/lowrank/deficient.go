package lowrank

import (
	"math"

	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

const (
	// The first ridge is firstRidge·‖D‖, and each next one ridgeRatio times less.
	// Newton's method follows that in a few steps.
	firstRidge, ridgeRatio = 0.03, 10
	// An eigenvalue that only the ridge holds back grows by ridgeRatio^⅔ = 4.6 from
	// one to the next. One that grows by less than settledGrowth has a limit.
	settledGrowth = 1.5
)

// solveByRidges minimises the residual for a rank deficient D, whose last n rows
// are zero and free to hold a ridge.
//
// The infimum need not be attained, and the convex fit is then huge, and a poor
// start. So this follows the minimum as a ridge shrinks, until that costs less than
// slack times the misfit. If the fit has then settled, the ridge goes. Otherwise it
// counts as capped.
func (f *Fitter) solveByRidges(rank int, slack float64) (*Fit, error) {
	rows, n := f.D.Dims()
	setRidge := func(root float64) {
		for i := range n {
			f.D.Set(rows-n+i, i, root)
		}
	}
	truncated, bound := f.place(f.axes, rank), f.bound
	root, growth := firstRidge*f.DNorm, 1.0
	setRidge(root)
	f.bound = 0
	fit, err := f.Solve(rank, nil, nil)
	for err == nil && !Halted(fit.Status) && root > float.Epsilon*f.DNorm && square(root*norm(fit.Values)) > slack*fit.Value/2 {
		root /= ridgeRatio
		setRidge(root)
		size := norm(fit.Values)
		if fit, err = f.descend(f.place(fit.Y, rank), rank, nil, nil); err == nil {
			growth = norm(fit.Values) / size
		}
	}
	if err != nil {
		return nil, err
	}
	setRidge(0)
	if f.bound = bound; growth >= settledGrowth {
		fit.Capped = 1
	} else if !Halted(fit.Status) {
		if fit, err = f.descend(f.place(fit.Y, rank), rank, nil, nil); err != nil {
			return nil, err
		}
	}
	if !truncated.Below(fit.Level) {
		return fit, nil
	}
	// The ridges led to a worse minimum. From here an eigenvalue may be without
	// limit too, and only its size shows that.
	fit, err = f.descend(truncated, rank, nil, nil)
	if err == nil && norm(fit.Values)*math.Sqrt(slack) > f.TNorm/f.DNorm {
		fit.Capped = 1
	}
	return fit, err
}

// makeRoomForRidge cuts D at that rank, as the convex solve did, and adds n rows of
// zeros to D and T.
func (w *Algebra) makeRoomForRidge(p *Data, rank int) error {
	f, err := w.SVD(&p.D)
	if err != nil {
		return err
	}
	rows, n := p.D.Dims()
	kept, d, t := f.V().View(0, 0, n, rank), mat.New(rows+n, n), mat.New(rows+n, n)
	w.Mul(&w.spare, &p.D, plain, &kept, plain)
	topD, topT := d.View(0, 0, rows, n), t.View(0, 0, rows, n)
	w.Mul(&topD, &w.spare, plain, &kept, transposed)
	mat.Copy(&topT, &p.T)
	p.D, p.T = *d, *t
	return nil
}
