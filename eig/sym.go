// Package eig computes the eigenvalues and eigenvectors of real symmetric
// matrices, and their projection onto the positive semidefinite cone.
//
// The method follows the order n: a closed form or cyclic Jacobi for the very
// smallest, and otherwise a reduction to tridiagonal form, which is solved by
// implicit QR when small and by divide and conquer when large. All are
// backward stable: the residual ‖SV − VΛ‖/‖S‖ and the loss of orthogonality
// ‖VᵀV − I‖ are within a small multiple of n·2⁻⁵².
//
// Large matrices use several threads. The result depends on neither their number
// nor earlier calls.
package eig

import (
	"math"

	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/mat"
)

// negligible is the size, relative to the whole matrix, under which an entry
// counts as zero even beside entries as small as itself. It keeps squares and
// cubes far from underflow.
const negligible = float.Epsilon * float.Epsilon

func errRange() error { return fault.New("an eigenvalue of S is too large for float64", mat.ErrRange) }

// Sym is the eigendecomposition S = V·diag(λ)·Vᵀ of a real symmetric matrix.
// The zero value is ready to use, and reuses its memory from call to call. A
// Sym must not be copied after use, nor used by two goroutines at once.
type Sym struct {
	// Threads is the most threads to use. 0 means GOMAXPROCS. The result does
	// not depend on it.
	Threads int

	values []float64
	basis  mat.Dense
	// pending says that basis has yet to be computed from the parts below.
	pending bool
	// Project has found the eigenvectors from foundLo to foundHi−1, which are the
	// first or the last.
	foundLo, foundHi int

	workspace
	reduction reduction
	divider   divider
}

// Factorize computes the eigenvalues and eigenvectors of s. It reads only the
// lower triangle, and leaves s unchanged.
//
// The error matches [mat.ErrShape] if s is nil, empty or not square,
// [mat.ErrNotFinite] if it holds a NaN or an infinity, [mat.ErrRange] if an
// eigenvalue overflows, and [mat.ErrNoConvergence] if an iteration reaches its
// bound. After an error, Values and Vectors are empty.
func (e *Sym) Factorize(s *mat.Dense) error { return e.FactorizeContext(nil, s) }

// FactorizeContext is Factorize, except that it gives up soon after ctx is
// cancelled, and returns ctx's error. ctx is a context.Context, or nil.
func (e *Sym) FactorizeContext(ctx interface{ Err() error }, s *mat.Dense) error {
	err := e.findValues(ctx, s, true)
	if err == nil {
		e.Vectors()
	}
	if cancelled := e.products.Err(); cancelled != nil {
		e.forget()
		err = cancelled
	}
	e.products.Context = nil
	return err
}

// FactorizeValues is Factorize for the eigenvalues alone, which takes about
// half the time at large orders. They may differ from Factorize's by rounding.
// Vectors is empty afterwards.
func (e *Sym) FactorizeValues(s *mat.Dense) error { return e.findValues(nil, s, false) }

// Values returns the eigenvalues in ascending order. The slice belongs to e,
// and is valid until the next factorisation, Project or Reserve.
func (e *Sym) Values() []float64 { return e.values }

// Vectors returns the orthonormal eigenvectors, in columns, in the order of
// Values. The matrix belongs to e, and is valid until the next
// factorisation, Project or Reserve. Its stride may exceed its width.
//
// After Project, the first call does the work that Project could leave out.
func (e *Sym) Vectors() *mat.Dense {
	if e.pending {
		e.pending, e.products.Threads = false, e.Threads
		if e.n <= maxSmall {
			e.small.vectors(&e.out, e.n)
		} else {
			e.findOtherVectors()
		}
		e.basis = e.result.View(0, 0, e.n, e.n)
	}
	return &e.basis
}

func (e *Sym) forget() { e.values, e.basis, e.pending = nil, mat.Dense{}, false }

// findValues sets e.values, and if asked prepares for the vectors.
func (e *Sym) findValues(ctx parallel.Context, s *mat.Dense, vectors bool) error {
	e.forget()
	if err := checkShape(s); err != nil {
		return err
	}
	size, err := measure(s)
	if err != nil {
		return err
	}
	n, _ := s.Dims()
	if e.products.Limits, err = parallel.Start(ctx, e.Threads, float64(n)*float64(n)*float64(n)); err != nil {
		return err
	}
	e.resize(n)
	values, converged := e.vector(valuesVector, 0, n), false
	if n > maxSmall {
		e.reduction.reduce(&e.workspace, s, size, partCount(n))
	}
	switch {
	case n <= maxSmall:
		converged = e.small.solve(values, s, size, vectors)
	case vectors:
		converged = e.products.Err() == nil && e.divider.solve(&e.workspace, values)
	default:
		converged = e.tridiagonalValues(values)
	}
	if !converged {
		return fault.New("the eigenvalues of S did not converge", mat.ErrNoConvergence)
	}
	if size.exponent != 0 {
		for i, v := range values {
			values[i] = math.Ldexp(v, size.exponent)
		}
		if math.IsInf(values[0], 0) || math.IsInf(values[n-1], 0) {
			return errRange()
		}
	}
	e.values, e.pending = values, vectors
	e.foundLo, e.foundHi = 0, 0
	return nil
}

// findOtherVectors finds the eigenvectors that Project has not, and puts them all
// in e.out.
func (e *Sym) findOtherVectors() {
	lo, hi := 0, e.foundLo
	if e.foundLo == 0 {
		lo, hi = e.foundHi, e.n
	}
	ones := e.coupling[:hi-lo]
	for i := range ones {
		ones[i] = 1
	}
	e.reduction.transformBack(e.divider.eigenvectors(lo, hi), lo, ones, false)
	e.gather(e.out.Data[e.foundLo:], e.stride, e.divider.order[e.foundLo:e.foundHi])
}
