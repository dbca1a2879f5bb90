package estimate

import (
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/lmils"
)

// Options adjusts a fit. A nil *Options, or a zero field, means the default, which
// is the plain fit of psdp.
type Options[M Matrix] struct {
	// Options goes to the solver. Its matrices and MinEig are in the caller's
	// coordinates, whatever the noise. Weights count as inverse variances.
	procrustes.Options
	// Nonsymmetric requires only that A+Aᵀ is positive semidefinite.
	Nonsymmetric bool
	// Rank, if positive, is the highest rank that A may have.
	Rank int
	// Structure is what else is known about A. With one, lmils is the solver. Its
	// Nonsymmetric and MinEig are the same as those here, and the higher floor holds.
	Structure lmils.Structure[M]
	// Prior makes the ridge term Ridge·‖A−Prior‖². It needs a Ridge.
	Prior M
	// MaxMemory bounds the bytes of a fit with a structure, as in lmils.
	MaxMemory int64

	// Noise holds each output's standard deviation. With S = diag(Noise), the
	// objective is ‖S⁻¹(AX−B)‖² + Ridge·‖S⁻¹(A−Prior)‖², and RankTol applies to SX.
	Noise []float64
	// AutoNoise estimates Noise from the data.
	AutoNoise bool
	// Offset also fits a constant for each output: AX + c·1ᵀ ≈ B.
	Offset bool
	// Robust finds the measurements with a gross error, in X or in B, and sets them
	// aside. Most measurements must be sound.
	Robust bool

	// Errors asks for the standard error of each entry of A.
	Errors bool
	// Residuals asks for the residuals, which take as much memory as B.
	Residuals bool
	// Factor asks for Result.Factor where it does not come with the solve.
	Factor bool
	// NullBasis asks for a basis of the directions that X never probed.
	NullBasis bool

	// InputNames and OutputNames name the rows of X and of B in the warnings.
	InputNames, OutputNames []string
	// Numbers gives the measurements other numbers there than 1, 2, 3 and so on.
	Numbers []int
}

// orDefault returns a copy of *opts, or the zero value.
func orDefault[T any](opts *T) (o T) {
	if opts != nil {
		o = *opts
	}
	return o
}

// settled returns a copy of *opts whose structure holds no cone of its own.
func settled[M Matrix](opts *Options[M]) Options[M] {
	o := orDefault(opts)
	takeCone(&o.Structure, &o.Nonsymmetric, &o.MinEig)
	return o
}

// isPlain reports whether the solver can take the measurements as they are.
func (o *Options[M]) isPlain() bool {
	return o.Noise == nil && !o.AutoNoise && !o.Offset && o.Prior == nil
}

func (o *Options[M]) wording() wording { return wording{o.InputNames, o.OutputNames, o.Numbers} }

// checker gathers the first fault of some options.
type checker struct{ loop.Options }

// apart refuses two options that are both set.
func (c *checker) apart(both bool, a, b, reason string) {
	if both {
		c.Fail(a + " cannot go with " + b + ": " + reason)
	}
}

// length refuses a list, unless it is nil or has an entry for each of want nouns.
func (c *checker) length(name string, isNil bool, got, want int, noun string) {
	if !isNil && got != want && c.Err == nil {
		c.Err = fault.New(name+" has "+strconv.Itoa(got)+" entries but must have one for each of the "+plural(want, noun), procrustes.ErrOption, procrustes.ErrShape)
	}
}

// weights refuses a weight that is negative or not finite, and all zeros.
func (c *checker) weights(weights []float64, m int) {
	c.length("Weights", weights == nil, len(weights), m, "measurement")
	var largest float64
	for j, w := range weights {
		if largest = max(largest, w); !(w >= 0 && fault.Finite(w)) {
			c.NonNegative("Weights["+strconv.Itoa(j)+"]", w, 0)
			return
		}
	}
	if weights != nil && largest == 0 {
		c.Fail("Weights are all zero")
	}
}

// noise refuses a standard deviation that is not positive and finite.
func (c *checker) noise(noise []float64, want int, noun string) {
	c.length("Noise", noise == nil, len(noise), want, noun)
	for i, s := range noise {
		if !(s > 0 && s <= math.MaxFloat64) {
			c.Fail("Noise[" + strconv.Itoa(i) + "] is " + fault.Number(s) + " but must be positive and finite")
			return
		}
	}
}

// check checks the options against m measurements of n values each, as far as this
// package reads them. The solver checks the rest.
func (o *Options[M]) check(n, m int) error {
	var c checker
	c.apart(o.Noise != nil && o.AutoNoise, "Noise", "AutoNoise", "the noise is either given or estimated")
	c.apart(o.Rank > 0 && o.Nonsymmetric, "Rank", "Nonsymmetric", "a limit on the rank needs a symmetric A")
	c.apart(o.Rank > 0 && o.Rank < n && o.MinEig > 0, "Rank", "MinEig", "a floor on the eigenvalues gives A full rank")
	c.apart(o.Factor && o.Nonsymmetric, "Factor", "Nonsymmetric", "only a symmetric A is FFᵀ")
	if o.Structure.Constrains() {
		o.checkForLMI(&c, "a structure")
	}
	c.Count("Rank", o.Rank, 0)
	c.NonNegative("MinEig", o.MinEig, 0)
	c.NonNegative("Ridge", o.Ridge, 0)
	c.Fraction("RankTol", o.RankTol, 0)
	c.noise(o.Noise, n, "output")
	c.weights(o.Weights, m)
	c.length("InputNames", o.InputNames == nil, len(o.InputNames), n, "input")
	c.length("OutputNames", o.OutputNames == nil, len(o.OutputNames), n, "output")
	c.length("Numbers", o.Numbers == nil, len(o.Numbers), m, "measurement")
	if o.Prior != nil && o.Ridge == 0 {
		c.Fail("Prior needs a Ridge, which says how strongly it pulls")
	}
	if c.Err == nil && o.Prior != nil {
		return checkSquare("Prior", o.Prior, n)
	}
	return c.Err
}
