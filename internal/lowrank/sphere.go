package lowrank

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

// Sphere is the [Objective]
//
//	f(F) = Σ Wᵢⱼ((FFᵀ)ᵢⱼ − Cᵢⱼ)²
//
// over the n×r matrices F whose rows have length 1, so that FFᵀ is a correlation
// matrix. With R = W∘(FFᵀ − C), a step S changes it by 2⟨2RF, S⟩ + ⟨S, H(S)⟩, where
//
//	H(S) = 2(W∘(SFᵀ + FSᵀ))F + 2RS − diag(2RFFᵀ)S.
//
// The last term is the curvature of the spheres. Each row of S is at right angles
// to that of F, and FᵀS is symmetric, which leaves out the turns that change nothing.
type Sphere struct {
	*Algebra
	Run *Run
	// W and C are symmetric and finite, and the diagonal of W is zero.
	W, C *mat.Dense

	newton   Newton[Loadings]
	f        *mat.Dense // the point last expanded, in its principal axes
	values   []float64  // the diagonal of FᵀF
	normal   []float64  // the diagonal of 2RFFᵀ
	relative float64

	residual, change     mat.Dense // n×n
	scale, step, h, turn mat.Dense
}

// Loadings is a point of a [Sphere].
type Loadings struct {
	F *mat.Dense
	Level
	// Status is set at the end of a descent.
	Status procrustes.Status
}

// Solve returns the best loadings of that rank from two starts, given the axes of
// the convex answer: its eigenvectors times the roots of their eigenvalues, largest
// first. One start is the first of those. The other comes down from the minimum
// with a column more, where a row can pass others that would block it.
func (s *Sphere) Solve(axes *mat.Dense, rank int) (Loadings, error) {
	best, err := s.Descend(leadingRows(axes, rank, 0))
	if err != nil || Halted(best.Status) {
		return best, err
	}
	other, err := s.Descend(leadingRows(axes, rank+1, jitter))
	if err == nil && !Halted(other.Status) {
		other, err = s.Descend(leadingRows(other.F, rank, jitter))
		if err == nil && other.Below(best.Level) {
			best = other
		}
	}
	best.Status, _ = s.Run.Loop.Outcome(best.Status)
	return best, err
}

// jitter is the size of the irregular change that takes a start off any saddle
// point that a symmetry of C would hold it on.
const jitter = 0.01

// leadingRows returns the first columns of f, with each row moved by about shake
// and scaled to length 1. A row that has no direction there is given one.
func leadingRows(f *mat.Dense, cols int, shake float64) *mat.Dense {
	n, _ := f.Dims()
	out := mat.New(n, cols)
	for i := range n {
		row, size := out.Row(i), shake
		if copy(row, f.Row(i)); asm.Dot(row, row) < float.Epsilon {
			size = 1
		}
		for j := range row {
			row[j] += size * math.Sin(square(float64(1+i*cols+j)))
		}
		asm.Scale(1/norm(row), row)
	}
	return out
}

// Descend runs Newton's method from f, and again whenever reversing some rows
// lowers its end. At rank 1, where every entry is ±1, that is the whole search.
func (s *Sphere) Descend(f *mat.Dense) (Loadings, error) {
	at := &s.newton.At
	for {
		s.place(at, f)
		ending, err := s.newton.Descend(s.Run, s, func() bool { return false })
		if at.Status = ending; err != nil || Halted(ending) {
			return *at, err
		}
		if f = at.F; !s.reverseRows(f, at.Rounding()) {
			break
		}
	}
	if s.relative > s.Run.Tol {
		at.Status = procrustes.RoundingLimited
	}
	return *at, nil
}

// reverseRows changes the sign of each row of f where that gains more than
// rounding, and reports whether there was one. Row i gains −8·Σⱼ WᵢⱼCᵢⱼ(FFᵀ)ᵢⱼ.
func (s *Sphere) reverseRows(f *mat.Dense, rounding float64) (reversed bool) {
	n, _ := f.Dims()
	for i := range n {
		var agreement float64
		for j, w := range s.W.Row(i) {
			agreement += w * s.C.Row(i)[j] * asm.Dot(f.Row(i), f.Row(j))
		}
		if -agreement > rounding {
			asm.Scale(-1, f.Row(i))
			reversed = true
		}
	}
	return reversed
}

// place sets at to f, and leaves its R in s.residual.
func (s *Sphere) place(at *Loadings, f *mat.Dense) {
	n, _ := f.Dims()
	s.Gram(&s.residual, f, plain)
	var value, size float64
	for i := range n {
		row, c, sum := s.residual.Row(i), s.C.Row(i), 0.0
		for j, w := range s.W.Row(i) {
			miss := row[j] - c[j]
			row[j] = w * miss
			sum += row[j] * miss
			size += w
		}
		value += sum
	}
	*at = Loadings{F: f, Level: Level{value, 2 * float.Epsilon * math.Sqrt(size+value)}}
}

// Level implements [Objective].
func (s *Sphere) Level(at *Loadings) Level { return at.Level }

// Expand implements [Objective]. It turns at.F to its principal axes, largest first.
func (s *Sphere) Expand(at *Loadings) (Model, error) {
	n, r := at.F.Dims()
	s.Gram(&s.turn, at.F, transposed)
	dense.Scale(&s.turn, -1)
	e, err := s.Eigen(&s.turn)
	if err != nil {
		return Model{}, err
	}
	s.Rotate(at.F, e.Vectors())
	normaliseRows(at.F)
	s.f, s.values = at.F, ColumnSquares(at.F)
	s.place(at, s.f)
	s.Mul(&s.h, &s.residual, plain, s.f, plain)
	dense.Scale(&s.h, 2)

	// The scale is the inverse root of the diagonal of H, without what may be
	// negative. Its floor is for a row without weights.
	dense.Resize(&s.step, n, r)
	Multiply(dense.Flat(&s.step), dense.Flat(s.f), dense.Flat(s.f))
	s.Mul(&s.scale, s.W, plain, &s.step, plain)
	floor := max(GramResolution*s.scale.MaxAbs(), float.Epsilon*float.Epsilon)
	s.normal = s.normal[:0]
	for i := range n {
		s.normal = append(s.normal, asm.Dot(s.h.Row(i), s.f.Row(i)))
		row := s.scale.Row(i)
		for j, v := range row {
			row[j] = 1 / math.Sqrt(2*v+math.Abs(s.normal[i])+floor)
		}
	}
	size := s.h.Norm() + s.W.Norm()*math.Sqrt(float64(n))
	s.project(&s.h)
	if s.relative = 0; size > 0 {
		s.relative = s.h.Norm() / size
	}
	gradient := make([]float64, n*r)
	Multiply(gradient, dense.Flat(&s.h), dense.Flat(&s.scale))
	return Model{gradient, s.hessian, s.relative}, nil
}

// project removes from a what is not a step: its part along each row of F, and its
// part FΩ with Ω skew.
func (s *Sphere) project(a *mat.Dense) {
	n, _ := a.Dims()
	for i := range n {
		asm.Axpy(-asm.Dot(a.Row(i), s.f.Row(i)), s.f.Row(i), a.Row(i))
	}
	s.Mul(&s.turn, s.f, transposed, a, plain)
	for i, vi := range s.values {
		for j, vj := range s.values[:i+1] {
			skew := (s.turn.At(i, j) - s.turn.At(j, i)) / (vi + vj + float.Epsilon)
			s.turn.Set(i, j, skew)
			s.turn.Set(j, i, -skew)
		}
	}
	s.Product.Mul(a, -1, s.f, plain, &s.turn, plain, 1)
}

// spread sets s.step to the step of v.
func (s *Sphere) spread(v []float64) {
	Multiply(dense.Flat(&s.step), v, dense.Flat(&s.scale))
	s.project(&s.step)
}

// hessian sets dst to the product of the Hessian and v.
func (s *Sphere) hessian(dst, v []float64) {
	s.spread(v)
	s.Mul(&s.change, Beside(&s.step, s.f), plain, Beside(s.f, &s.step), transposed)
	for i := range s.normal {
		Multiply(s.change.Row(i), s.change.Row(i), s.W.Row(i))
	}
	s.Product.Mul(&s.h, 2, &s.change, plain, s.f, plain, 0)
	s.Product.Mul(&s.h, 2, &s.residual, plain, &s.step, plain, 1)
	for i, normal := range s.normal {
		asm.Axpy(-normal, s.step.Row(i), s.h.Row(i))
	}
	s.project(&s.h)
	Multiply(dst, dense.Flat(&s.h), dense.Flat(&s.scale))
}

// Move implements [Objective]. It brings each row back to its sphere.
func (s *Sphere) Move(to *Loadings, step []float64) bool {
	s.spread(step)
	f := s.f.Clone()
	dense.Add(f, 1, &s.step)
	normaliseRows(f)
	s.place(to, f)
	return fault.Finite(to.Value)
}

func normaliseRows(f *mat.Dense) {
	n, _ := f.Dims()
	for i := range n {
		asm.Scale(1/norm(f.Row(i)), f.Row(i))
	}
}
