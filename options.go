package procrustes

import "github.com/procrustes/procrustes/mat"

// Options adjusts a solve in psdp or nspsdp. A nil *Options, or a zero field,
// means the default.
type Options struct {
	// Tol bounds the gap between the objective and the lower bound, relative
	// to max(objective, 2⁻⁵²‖B‖²). The default is 1e-10.
	Tol float64
	// MaxIter bounds the iterations, and with them the time. The default is
	// 10000.
	MaxIter int
	// Slack is how far above an infimum that is not attained the objective may
	// lie, relative to the infimum. If that is zero, and only so far as ‖A‖ would
	// blow up otherwise, it is relative to ‖B‖². ‖A‖ grows like
	// 1/Slack. The default is 1e-6. Only psdp needs it.
	Slack float64
	// Threads is the most threads to use. The default is GOMAXPROCS. The
	// answer is the same, bit for bit, on any number.
	Threads int

	// MinEig is a floor on the eigenvalues of A, or of (A+Aᵀ)/2. If it is
	// positive, a Cholesky factorisation of that matrix succeeds.
	MinEig float64
	// Ridge adds Ridge·‖A‖² to the objective. If it is positive, the answer is
	// unique, attained and bounded.
	Ridge float64
	// Weights holds one non-negative weight for each measurement, which
	// multiplies its squared error. Nil means all ones.
	Weights []float64
	// RankTol treats the singular values of X up to RankTol·σ₁ as noise. The
	// default is max(n,m)·2⁻⁵². The lower bound holds for X without them, and
	// the objective is measured with them.
	RankTol float64
	// MinNorm asks nspsdp for the solution of least norm where X is rank
	// deficient. psdp always gives that one. It needs a method that works on
	// the reduced problem: Auto, ADMM, RescaledFGM or ANFGM.
	MinNorm bool

	// Method is the algorithm. The default is [Auto].
	Method Method
	// Init is the starting point, unless Start, StartComplex or Warm gives one.
	Init Init
	// Start is the caller's own n×n starting point. It need not be feasible.
	Start *mat.Dense
	// StartComplex is Start for a complex problem.
	StartComplex *mat.Complex
	// Warm starts a reused Solver from its last answer, if that had the same
	// size. It is better than passing the answer as Start, because it keeps
	// the dual solution too.
	Warm bool
	// Paper holds the parameters and stopping rules of the gradient methods.
	Paper PaperOptions

	// Progress, if not nil, is called on the caller's goroutine for the
	// starting point and after each iteration. Cancel the context to stop.
	Progress func(Progress)
	// History records the same values in the result.
	History bool
	// Dual asks for the multiplier Λ in the result.
	Dual bool
}

// PaperOptions holds the parameters of the gradient methods, under the names
// that their papers give them. A zero field means the paper's value. The step
// rules are off by default; a run that one of them ends short of Tol has the
// status [Stopped].
type PaperOptions struct {
	// StepTol stops when ‖Aₖ−Aₖ₋₁‖ ≤ StepTol. Oviedo uses 1e-5.
	StepTol float64
	// RelStepTol stops when ‖Aₖ−Aₖ₋₁‖ < RelStepTol·‖A₁−A₀‖. Baghel, Gillis and
	// Sharma use 1e-6.
	RelStepTol float64

	// Alpha is FGM's first momentum parameter, in (0, 1). The default is 0.1.
	Alpha float64

	// Tau is SPG's first step length. The default is 1e-3.
	Tau float64
	// Sigma is SPG's factor of sufficient decrease, in (0, 1). The default is
	// 1e-4.
	Sigma float64
	// Eta is SPG's backtracking factor, in (0, 1). The default is 0.2.
	Eta float64
	// Gamma is the memory of SPG's line search, in (0, 1). The default is
	// 0.85. A tiny value, such as 1e-300, makes the search monotone.
	Gamma float64
}
