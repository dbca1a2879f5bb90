package procrustes

// Method names an algorithm. Its values are the words that the command takes.
// The empty Method means [Auto].
type Method string

const (
	// Auto takes the method measured to be fastest: a closed form where one
	// applies, and otherwise [ADMM].
	Auto Method = "auto"
	// ADMM is Douglas–Rachford splitting on the reduced, rescaled problem,
	// with Anderson mixing and Newton steps.
	ADMM Method = "admm"
	// RescaledFGM is the fast gradient method on the reduced, rescaled
	// problem, with restarts.
	RescaledFGM Method = "rescaled-fgm"
	// ANFGM is Gillis and Sharma's method: the reduction, the recursive start
	// and the fast gradient method.
	ANFGM Method = "an-fgm"
	// FGM is Nesterov's fast gradient method on the whole n×n matrix.
	FGM Method = "fgm"
	// Gradient is the projected gradient method on the whole n×n matrix.
	Gradient Method = "gradient"
	// ParTan is the method of parallel tangents on the whole n×n matrix.
	ParTan Method = "partan"
	// SPG is Oviedo's spectral projected gradient method, OptPSDP, on the
	// whole n×n matrix.
	SPG Method = "spg"

	// ClosedForm appears only in results, where a formula gave the answer.
	ClosedForm Method = "closed-form"
	// InteriorPoint appears only in results, as the method of package lmils.
	InteriorPoint Method = "interior-point"
	// Newton appears only in results, where a limit on the rank binds.
	Newton Method = "newton"
)

// Methods returns the methods that [Options] accepts, [Auto] first.
func Methods() []Method {
	return []Method{Auto, ADMM, RescaledFGM, ANFGM, FGM, Gradient, ParTan, SPG}
}

// Init names a starting point. The empty Init means the method's own: its
// paper's choice, or for [ADMM] the one measured to be best.
type Init string

const (
	// InitZero starts from A = 0.
	InitZero Init = "zero"
	// InitUnconstrained starts from the projection of BX⁺ onto the cone.
	InitUnconstrained Init = "unconstrained"
	// InitDiagonal starts from the best diagonal matrix.
	InitDiagonal Init = "diagonal"
	// InitIdentity starts from the best multiple of the identity.
	InitIdentity Init = "identity"
	// InitRecursive splits the singular values of X into blocks of condition
	// number at most 100, and starts from 100 steps of FGM on each.
	InitRecursive Init = "recursive"
)
