package lmils

import (
	"errors"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// ErrMemory reports a problem that needs more than MaxMemory. None of that
// memory has been taken.
var ErrMemory = errors.New("not enough memory")

var (
	errTooLarge = fault.New("A is too large for float64", procrustes.ErrRange)
	errScales   = fault.New("the data and the structure suggest sizes for A that are too far apart for float64", procrustes.ErrRange)
)

// InfeasibleError reports constraints that contradict each other. It matches
// [procrustes.ErrInfeasible].
type InfeasibleError struct {
	// Cause names the constraints.
	Cause string
	// Proof has a matrix Zⱼ ⪰ 0 for each inequality Fⱼ ⪰ 0, such that Σ ⟨Zⱼ, Fⱼ⟩ is
	// negative wherever the equalities hold, those that the inequalities imply
	// included. If it is zero there instead, each FⱼZⱼ would have to vanish, and the
	// equalities rule that out. Proof is nil if they contradict each other alone.
	//
	// For a [Problem] the Fⱼ are A − MinEig·I, then MaxEig·I − A and tr(A)/2·I − A
	// where those were asked for. For a [General] problem they are Blocks and then
	// HermitianBlocks. A complex matrix appears as [Re Im; −Im Re].
	Proof []*mat.Dense
}

// Error gives the cause.
func (e *InfeasibleError) Error() string { return procrustes.ErrInfeasible.Error() + ": " + e.Cause }

// Unwrap returns [procrustes.ErrInfeasible].
func (e *InfeasibleError) Unwrap() error { return procrustes.ErrInfeasible }

// UndeterminedError reports data that leave the answer open, where nothing else
// bounds it.
type UndeterminedError struct {
	// Parameters is the number of directions that the data do not see.
	Parameters int

	unknown, remedy string
}

// Error gives the count and a remedy.
func (e *UndeterminedError) Error() string {
	noun := " parameters: "
	if e.Parameters == 1 {
		noun = " parameter: "
	}
	return "the data leave " + e.unknown + " undetermined by " + strconv.Itoa(e.Parameters) + noun + e.remedy
}

func optionError(text string) error { return fault.New(text, procrustes.ErrOption) }

func memoryError(need, limit int64) error {
	return fault.New("the problem needs "+megabytes(need)+" of memory, but MaxMemory is "+megabytes(limit), ErrMemory)
}

func megabytes(bytes int64) string {
	return strconv.FormatFloat(float64(bytes)/1e6, 'f', 1, 64) + " MB"
}

// list joins names as in "a, b and c".
func list(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// complexNumber formats v for a message.
func complexNumber(v complex128) string {
	if imag(v) == 0 {
		return fault.Number(real(v))
	}
	return strconv.FormatComplex(v, 'g', -1, 128)
}
