// Package lmils fits a positive semidefinite matrix A that has a known
// structure, or that was measured in other ways than by AX ≈ B. All such fits
// are least squares under linear matrix inequalities,
//
//	minimise ‖Φθ − y‖²   subject to   Cθ = d,   Fⱼ₀ + Σ θₖFⱼₖ ⪰ 0 for each block j.
//
// A [Problem] states the measurements and a [Structure], and [Solve] derives θ
// from them. [SolveBatch] solves many problems that differ only in what was
// measured, and [SolveGeneral] takes the form above as it stands.
//
// Every answer comes with a proven lower bound. Bad input gives a nil result and
// an error that names the cause. A run that a limit or the context cuts short
// gives an error, and its best feasible result if it had reached one. Inputs are
// never changed.
package lmils

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/mat"
)

// Matrix is a real or a complex matrix. For complex data, read Hermitian for
// symmetric and the conjugate transpose for ᵀ.
type Matrix interface{ *mat.Dense | *mat.Complex }

// Problem is a fit of an n×n matrix A. It has one kind of data: X and B, Target,
// Directions and Y, or Design and Y. Norms are Frobenius norms.
type Problem[M Matrix] struct {
	// X and B ask for the least ‖AX − B‖². They are n×m, a measurement a column.
	X, B M
	// Target asks for the nearest matrix: the least ‖A − Target‖². An entry that
	// is NaN is missing, and has no weight.
	Target M
	// Directions asks for the least Σ (vₖᵀAvₖ − Yₖ)², for its m columns vₖ.
	Directions M
	// Design asks for the least ‖Design·θ − Y‖², where A = Σ θₖ·Basisₖ. It has a
	// row for each measurement.
	Design *mat.Dense
	// Y holds the m measured values, for Directions or Design.
	Y []float64

	// Weights holds one non-negative weight for each measurement, which
	// multiplies its squared error. Nil means all ones.
	Weights []float64
	// Noise holds the standard deviation of each of the n rows of B. With S their
	// diagonal matrix, the objective is ‖S⁻¹(AX − B)‖² + Ridge·‖S⁻¹(A − Prior)‖².
	// The structure is still that of A.
	Noise []float64
	// EntryWeights holds one non-negative weight for each entry of Target, which
	// multiplies its squared error.
	EntryWeights *mat.Dense
	// Offset also fits a constant that was added to all of Y.
	Offset bool

	// Ridge adds Ridge·‖A − Prior‖² to the objective. If it is positive, A is
	// determined whatever the data.
	Ridge float64
	// Prior is the matrix that Ridge pulls A towards. Nil means zero.
	Prior M

	Structure[M]
}

// Structure is what is known about A, besides that it is symmetric and PSD. Any
// of its fields may be combined, and a zero field says nothing.
type Structure[M Matrix] struct {
	// Nonsymmetric asks only that A + Aᵀ be PSD. MinEig, MaxEig and Inertia then
	// speak of (A + Aᵀ)/2.
	Nonsymmetric bool

	// Known is n×n. A number is an entry of A, and NaN leaves the entry free. For
	// a symmetric A, one of the two places is enough.
	Known M
	// Pattern is n×n, and A is zero where it is zero.
	Pattern *mat.Dense
	// Band, if positive, makes A zero where |i − j| > Band.
	Band int
	// Diagonal makes A zero off its diagonal: a band of 0.
	Diagonal bool
	// Toeplitz makes A constant along each diagonal.
	Toeplitz bool
	// Basis makes A = Σ θₖ·Basisₖ, for real θ. Each matrix is n×n, and symmetric
	// unless Nonsymmetric is set.
	Basis []M
	// NullVectors has n rows, and makes A·NullVectors = 0.
	NullVectors M
	// Trace, unless it is zero, is the trace of A, or its real part.
	Trace float64
	// MinEig is a floor on the eigenvalues. If it is positive, a Cholesky
	// factorisation succeeds.
	MinEig float64
	// MaxEig, if positive, is a ceiling on the eigenvalues.
	MaxEig float64
	// Inertia makes a real 3×3 A the inertia tensor of a rigid body, whose
	// principal moments obey the triangle inequality: tr(A)/2·I − A ⪰ 0.
	Inertia bool
}

// Constrains reports whether any field other than Nonsymmetric is set.
func (s *Structure[M]) Constrains() bool {
	return s.Known != nil || s.Pattern != nil || s.Band != 0 || s.Diagonal || s.Toeplitz || len(s.Basis) > 0 ||
		s.NullVectors != nil || s.Trace != 0 || s.MinEig != 0 || s.MaxEig != 0 || s.Inertia
}

// Options adjusts a solve. A nil *Options, or a zero field, means the default.
type Options struct {
	// Tol bounds the gap between the objective and the lower bound, relative to
	// max(objective, 2⁻⁵²·the objective of A = 0). The default is 1e-10.
	Tol float64
	// MaxIter bounds the iterations. The default is 200, and for a problem that
	// goes to psdp or nspsdp it is theirs.
	MaxIter int
	// Threads is the most threads to use. The default is GOMAXPROCS.
	Threads int
	// MaxMemory is the most bytes to take. A problem that needs more is refused
	// with [ErrMemory]. The default is 4 GiB, and 1 GiB where an int has 32 bits.
	MaxMemory int64

	// Dual asks for the multipliers behind the lower bound.
	Dual bool
	// Errors asks for standard errors: see [Precision].
	Errors bool

	// Progress, if not nil, is called on the caller's goroutine for the starting
	// point and after each iteration. An early iterate need not be feasible.
	Progress func(procrustes.Progress)
	// History records the same values in the result.
	History bool
}

// Result is the answer to a [Problem].
type Result[M Matrix] struct {
	// A is the best feasible matrix found. Its zeros, known entries, symmetry and
	// constant diagonals are exact, and it meets each bound on its eigenvalues to
	// within 1e-13‖A‖.
	A M
	// Dual is the multiplier Λ ⪰ 0 of A ⪰ MinEig·I, if [Options] asked.
	Dual M
	// Theta holds the coefficients of Basis, if there is one.
	Theta []float64
	// Offset is the fitted constant, if the problem asked for one.
	Offset float64
	Precision
	// Report's Method is InteriorPoint, unless a cheaper way gave the answer.
	// Its RankX is 0, unless that way was psdp or nspsdp.
	procrustes.Report
}

// Precision says how well the data determine A. It does not depend on the
// measured values.
//
// The standard errors come from the inverse of H = ΦᵀΦ, ridge included. They
// hold for weighted residuals of variance 1: multiply them by the residuals'
// standard deviation. They ignore the inequalities. They are nil unless
// [Options] asked, and if Undetermined is positive.
type Precision struct {
	// Free is the number of real parameters that the structure leaves. An offset
	// is one more.
	Free int
	// Undetermined is how many of them the data leave open. It can be positive
	// only where a trace, a known diagonal or a ceiling bounds A, which is then one
	// of many equally good answers.
	Undetermined int
	// Errors has the standard error of each entry of A. For a complex entry it is
	// the root of the sum of both parts' variances.
	Errors *mat.Dense
	// ThetaErrors has those of Theta.
	ThetaErrors []float64
	// Leverage has, for each of Y, how much of a change in it the fit follows.
	Leverage []float64
}
