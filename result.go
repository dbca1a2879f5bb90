package procrustes

import "github.com/procrustes/procrustes/mat"

// Result is the answer to a real Procrustes problem.
type Result struct {
	// A is the best feasible matrix found, n×n.
	A *mat.Dense
	// Factor is an n×Rank matrix F with A = FFᵀ. It is nil in nspsdp.
	Factor *mat.Dense
	// Dual is the n×n multiplier Λ ⪰ 0 behind LowerBound, if [Options] asked.
	// For X of full rank the bound is, to rounding, the least value of
	// ‖AX−B‖² + Ridge·‖A‖² − 2⟨Λ, A − MinEig·I⟩ over all symmetric A, or in
	// nspsdp over all A.
	Dual *mat.Dense
	Report
}

// ComplexResult is the answer to a complex Procrustes problem.
type ComplexResult struct {
	// A is the best feasible matrix found, n×n.
	A *mat.Complex
	// Factor is an n×Rank matrix F with A = FF*. It is nil in nspsdp.
	Factor *mat.Complex
	// Dual is the Hermitian multiplier, as in [Result].
	Dual *mat.Complex
	Report
}

// Report says how good an answer is, and how it was reached.
type Report struct {
	// Status says what was proven.
	Status Status
	// Objective is ‖AX−B‖² of the A returned, with the weights and the ridge
	// term if there are any. It is +Inf if that exceeds the range of float64.
	Objective float64
	// LowerBound is a value that no feasible matrix goes below. It holds up to
	// rounding, for X cut at rank RankX.
	LowerBound float64
	// RelativeError is ‖AX−B‖/‖B‖, with the weights and without the ridge
	// term. It is ‖AX‖ if B is zero.
	RelativeError float64
	// Attained is false if no matrix reaches the infimum. A then comes within
	// Slack of it, and is large in directions that X never probed; a Ridge
	// gives a bounded answer.
	Attained bool
	// RankX is the numerical rank of X, with the weights and the ridge.
	RankX int
	// Rank is the rank of A, or of A+Aᵀ in nspsdp.
	Rank int
	// Method is the method that ran. It is never [Auto].
	Method Method
	// Iterations counts the method's steps. Each takes one eigendecomposition,
	// and SPG's line search may take more.
	Iterations int
	// Evaluations counts how often a gradient method evaluated the objective,
	// the start and the trials of a line search included. It is 0 for [ADMM].
	Evaluations int
	// LastStep is ‖Aₖ−Aₖ₋₁‖ for a gradient method's last step, the length that
	// Paper.StepTol tests. It is 0 for [ADMM].
	LastStep float64
	// History has the starting point and each iteration, if [Options] asked.
	History []Progress
}

// Progress describes one iteration.
type Progress struct {
	// Iteration is 0 for the starting point.
	Iteration int
	// Objective is that of the current iterate. It need not fall at each step.
	Objective float64
	// LowerBound is the best bound so far.
	LowerBound float64
}

// Verdict judges a matrix A that was made elsewhere.
type Verdict struct {
	// Feasible says whether A lies in the cone, to within 1e-12‖A‖.
	Feasible bool
	// MinEig is the least eigenvalue of (A+Aᵀ)/2.
	MinEig float64
	// Asymmetry is ‖A−Aᵀ‖/(2‖A‖). Only psdp needs it to vanish.
	Asymmetry float64
	// Objective is ‖AX−B‖², as in [Report].
	Objective float64
	// Excess is (Objective − Best.LowerBound)/max(Objective, 2⁻⁵²‖B‖²): at most
	// this part of the objective could be saved. An infeasible A can make it
	// negative.
	Excess float64
	// Distance is the norm of the difference between A and the solver's own
	// answer. That answer is the only one if Best.RankX is n.
	Distance float64
	// Best describes the solver's own answer.
	Best Report
}
