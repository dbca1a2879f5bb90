package psdtls

import (
	"math"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// problem is the data in the form that the solver uses. Scaling D by α and T by
// β scales E by αβ and X by β/α, so each is scaled to ordinary size on its own.
type problem struct {
	lowrank.Data
	order int        // the columns of D and T
	basis *mat.Dense // of T's row space, if D and T are written in that; or nil
}

// rowSpace returns a basis of the row space of T, or nil if T has full rank.
// Singular values up to noise times the largest count as zero.
func (p *problem) rowSpace(w *lowrank.Algebra, noise float64) (*mat.Dense, error) {
	if clearlyFullRank(w, &p.T, p.TNorm) {
		return nil, nil
	}
	f, err := w.SVD(&p.T)
	if err != nil {
		return nil, err
	}
	rank := countAbove(f.Values(), noise*f.Values()[0])
	if rank == p.order {
		return nil, nil
	}
	kept := f.V().View(0, 0, p.order, rank)
	return kept.Clone(), nil
}

// confined returns the problem written in that basis, which may be nil.
func (p *problem) confined(w *lowrank.Algebra, basis *mat.Dense) problem {
	out := *p
	if basis != nil {
		out.D, out.T, out.basis = mat.Dense{}, mat.Dense{}, basis
		_, out.order = basis.Dims()
		w.Mul(&out.D, &p.D, plain, basis, plain)
		w.Mul(&out.T, &p.T, plain, basis, plain)
	}
	return out
}

// checkD returns an error unless D has full rank, so that no scale ‖Ty‖/‖Dy‖ is
// infinite.
func (p *problem) checkD(w *lowrank.Algebra, noise float64) error {
	if p.order == 0 || clearlyFullRank(w, &p.D, p.DNorm) {
		return nil
	}
	f, err := w.SVD(&p.D)
	if err != nil {
		return err
	}
	// What confinement removed from D still sets the level of its rounding.
	values := f.Values()
	if rank := countAbove(values, max(noise*values[0], 2*float.Epsilon*p.DNorm)); rank < p.order {
		return fault.New("D is rank deficient: it vanishes in "+strconv.Itoa(p.order-rank)+" of the "+strconv.Itoa(p.order)+
			" directions where T does not, so X would be infinite there; add measurements, or use ordinary least squares with a ridge", ErrDeficient)
	}
	return nil
}

// clearlyFullRank reports whether every singular value of a is large enough
// against norm for the Gram matrix to show it, which spares an SVD for most data.
func clearlyFullRank(w *lowrank.Algebra, a *mat.Dense, norm float64) bool {
	const resolved = 1e-5 // its square is far above the rounding of a Gram matrix
	rows, cols := a.Dims()
	if rows < cols {
		return false
	}
	var gram mat.Dense
	w.Gram(&gram, a, transposed)
	dense.AddIdentity(&gram, -square(resolved*norm))
	return w.Cholesky.Factorize(&gram) == nil
}

func countAbove(descending []float64, level float64) int {
	for i, v := range descending {
		if v <= level {
			return i
		}
	}
	return len(descending)
}

// unscale converts a value of E to the caller's units.
func (p *problem) unscale(e float64) float64 { return math.Ldexp(e, p.DExp+p.TExp) }

// allowedGap returns how far from the least E an optimal answer with error e
// may lie.
func (p *problem) allowedGap(tol, e float64) float64 {
	return tol * max(e, float.Epsilon*p.DNorm*p.TNorm)
}

const (
	plain      = mat.Plain
	transposed = mat.Transposed
)

// subtract sets dst = a − b.
func subtract(dst, a, b *mat.Dense) {
	dense.Assign(dst, a)
	dense.Add(dst, -1, b)
}

func diagonal(entries []float64) *mat.Dense {
	m := mat.New(len(entries), len(entries))
	for i, v := range entries {
		m.Set(i, i, v)
	}
	return m
}

func identity(n int) *mat.Dense { return diagonal(slices.Repeat([]float64{1}, n)) }

func square(x float64) float64 { return x * x }
