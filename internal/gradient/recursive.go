package gradient

import (
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// The parameters of Gillis and Sharma's section 4.2.3.
const (
	blockCondition = 100
	blockSteps     = 100
	// FirstAlpha is their α₁.
	FirstAlpha = 0.1
)

// Pose begins the problem ‖AΣ − B‖² of order n, where Σ and the columns of B
// beyond len(sigma) are zero. The rows of B beyond core's are left to the
// caller, who sets that part of Target = BΣ⁻¹.
func (it *Iteration) Pose(n int, sigma []float64, core *mat.Dense, skew bool) {
	it.Reset(n, skew)
	for i := range n {
		w, t := it.Weight.Row(i), it.Target.Row(i)
		for j, s := range sigma {
			w[j] = s * s
			if i < len(sigma) {
				t[j] = core.At(i, j) / s
			}
		}
	}
}

// BestDiagonal sets the diagonal of dst to that of the best diagonal matrix.
func (it *Iteration) BestDiagonal(dst *mat.Dense) {
	for i := range it.n {
		dst.Row(i)[i] = max(0, it.Target.Row(i)[i])
	}
}

// Recursive writes Gillis and Sharma's recursive start for ‖AΣ − core‖² to the
// diagonal blocks of dst, which must be zero. sigma is descending. It uses it as
// workspace, and cuts the work short if run is interrupted.
func (it *Iteration) Recursive(dst *mat.Dense, sigma []float64, core *mat.Dense, skew bool, run *loop.Loop) error {
	return it.startBlock(dst, sigma, core, 0, skew, run)
}

// startBlock does that for the block with the values sigma, whose first entry is
// (at, at).
func (it *Iteration) startBlock(dst *mat.Dense, sigma []float64, core *mat.Dense, at int, skew bool, run *loop.Loop) error {
	n := len(sigma)
	if sigma[0] > blockCondition*sigma[n-1] {
		k := bestSplit(sigma)
		if err := it.startBlock(dst, sigma[:k], core, at, skew, run); err != nil {
			return err
		}
		return it.startBlock(dst, sigma[k:], core, at+k, skew, run)
	}
	block := core.View(at, at, n, n)
	it.Pose(n, sigma, &block, skew)
	it.BestDiagonal(&it.A)
	err := it.Start()
	method := FGM{Alpha: FirstAlpha}
	for k := 0; k < blockSteps && err == nil && !run.Interrupted(); k++ {
		err = method.Step(it)
	}
	block = dst.View(at, at, n, n)
	mat.Copy(&block, &it.A)
	return err
}

// bestSplit returns the k that minimises the larger condition number of
// sigma[:k] and sigma[k:].
func bestSplit(sigma []float64) (best int) {
	n := len(sigma)
	worse := func(k int) float64 { return max(sigma[0]/sigma[k-1], sigma[k]/sigma[n-1]) }
	best = 1
	for k := 2; k < n; k++ {
		if worse(k) < worse(best) {
			best = k
		}
	}
	return best
}
