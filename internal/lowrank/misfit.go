package lowrank

import (
	"cmp"
	"math"
	"slices"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

// misfit is the [Objective]
//
//	f(A) = ‖(DA − T)(I + τ²A²)^(−½)‖²
//
// over the matrices 0 ⪯ A ⪯ ceiling·I of bounded rank. It is the least
// ‖ΔD‖²/τ² + ‖ΔT‖² with (D+ΔD)A = T+ΔT: the squared residual for τ = 0, and the
// squared distance for τ = 1. With A = YΛYᵀ it has a term for each eigenvector,
//
//	f = ‖T − TYYᵀ‖² + Σ ‖λDy − Ty‖²/(1 + τ²λ²),
//
// so given Y each λ has a closed form, and the best eigenvectors of a larger set
// are those that gain most.
type misfit struct {
	*Algebra
	*Data
	tau     float64
	ceiling float64
	paired  bool // D and T are real forms of complex matrices, and so must A be

	model  expansion
	other  Spectrum // the end of the second of two paths
	dy, ty mat.Dense
}

// Spectrum is a matrix A = Y·diag(Values)·Yᵀ, and its misfit.
type Spectrum struct {
	// Y has orthonormal columns, and the values are positive and descending.
	Y      *mat.Dense
	Values []float64
	// Capped counts the first values, which the ceiling holds down.
	Capped int
	Level
	// Residual is ‖DA − T‖².
	Residual float64
	size     float64 // ‖T(I + τ²A²)^(−½)‖², against which a misfit is small
}

// Level implements [Objective].
func (f *misfit) Level(at *Spectrum) Level { return at.Level }

// weight returns 1/(1 + τ²λ²).
func (f *misfit) weight(lambda float64) float64 { return 1 / (1 + square(f.tau*lambda)) }

// bestValue returns the best λ for an eigenvector with a = ‖Dy‖², b = ‖Ty‖² and
// c = ⟨Dy, Ty⟩, and how much less misfit that leaves than λ = 0 does. The free
// minimum is the root of τ²cλ² + (a − τ²b)λ − c that has the sign of c.
func (f *misfit) bestValue(a, b, c float64) (lambda, gain float64) {
	excess := a - square(f.tau)*b
	root := math.Hypot(excess, 2*f.tau*c)
	switch {
	case c > 0 && excess > 0:
		lambda = min(2*c/(excess+root), f.ceiling)
	case c > 0 && f.tau > 0:
		lambda = min((root-excess)/(2*square(f.tau)*c), f.ceiling)
	case excess < 0:
		lambda = f.ceiling
	}
	return lambda, f.weight(lambda) * lambda * (2*c - lambda*excess)
}

// place returns the best matrix of at most that rank whose eigenvectors are among
// the orthonormal columns of y.
func (f *misfit) place(y *mat.Dense, rank int) Spectrum {
	if f.paired {
		y = pairUp(y)
	}
	f.Mul(&f.dy, &f.D, plain, y, plain)
	f.Mul(&f.ty, &f.T, plain, y, plain)
	a, b, c := ColumnSquares(&f.dy), ColumnSquares(&f.ty), columnProducts(&f.dy, &f.ty)
	values, losses := make([]float64, len(a)), make([]float64, len(a))
	for j := range a {
		k := j
		if f.paired {
			k &^= 1 // exact ties keep each pair together
		}
		lambda, gain := f.bestValue(a[k], b[k], c[k])
		values[j], losses[j] = lambda, -gain
	}
	kept := slices.DeleteFunc(Ascending(losses), func(j int) bool { return !(-losses[j] > square(float.Epsilon*f.TNorm)) })
	kept = kept[:min(rank, len(kept))]
	slices.SortStableFunc(kept, func(i, j int) int { return cmp.Compare(values[j], values[i]) })

	s := Spectrum{Y: Columns(y, kept)}
	n, _ := y.Dims()
	var fromD, fromT float64 // the squared factors on the rounding of DY and of TY
	if len(kept) < n {
		dense.Assign(&f.spare, &f.T)
		f.Product.Mul(&f.spare, -1, Columns(&f.ty, kept), plain, s.Y, transposed, 1)
		s.Value = dense.Squares(&f.spare)
		s.Residual, s.size, fromT = s.Value, s.Value, float64(n)
	}
	dense.ScaleColumns(&f.dy, values)
	dense.Add(&f.dy, -1, &f.ty)
	own := ColumnSquares(&f.dy)
	for _, j := range kept {
		weight := f.weight(values[j])
		s.Values = append(s.Values, values[j])
		s.Value += weight * own[j]
		s.Residual += own[j]
		s.size += weight * b[j]
		fromD, fromT = fromD+weight*square(values[j]), fromT+weight
		if values[j] == f.ceiling {
			s.Capped++
		}
	}
	s.Noise = f.ResidualNoise(math.Sqrt(fromD), math.Sqrt(fromT))
	return s
}

// ResidualNoise estimates the rounding error in DU − TV from the norms of U and V.
func (p *Data) ResidualNoise(u, v float64) float64 {
	_, n := p.D.Dims()
	return 2 * float.Epsilon * (p.DNorm*u + p.TNorm*v) / math.Sqrt(float64(n))
}

// exchange returns the best matrix of at most that rank whose eigenvectors are
// those of s, or of DᵀT + TᵀD on the null space of s. That is the negative
// gradient there, so if the rank may grow and does not, no new eigenvalue pays to
// first order.
func (f *misfit) exchange(s *Spectrum, rank int) (Spectrum, error) {
	if n, r := s.Y.Dims(); r == n {
		return *s, nil
	}
	var null, pull mat.Dense
	if err := f.Complement(&null, s.Y); err != nil {
		return *s, err
	}
	f.Mul(&f.dy, &f.D, plain, &null, plain)
	f.Mul(&f.ty, &f.T, plain, &null, plain)
	f.Mul(&pull, &f.dy, transposed, &f.ty, plain)
	AddTranspose(&pull)
	e, err := f.Eigen(&pull)
	if err != nil {
		return *s, err
	}
	f.Rotate(&null, e.Vectors())
	return f.place(Beside(s.Y, &null), rank), nil
}
