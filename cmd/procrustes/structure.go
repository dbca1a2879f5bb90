package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// A flagFile is a matrix that a flag names. It is absent unless the flag is given.
type flagFile struct {
	path string
	input
}

// A model is what is known of A before any data are seen.
type model struct {
	nonsymmetric, toeplitz, inertia           bool
	minEig, maxEig, trace, ridge              float64
	band                                      int // negative for none
	known, pattern, basis, nullVectors, prior flagFile
}

// givenStructure returns the flags that confine A beyond its cone and its floor,
// as they were typed.
func (a *app) givenStructure() string {
	return strings.Join(a.flags.allGiven("--known", "--pattern", "--band", "--toeplitz", "--basis", "--null-vectors", "--trace", "--max-eig", "--inertia"), " ")
}

// sayStructure repeats those flags, with the number of parameters that they leave
// if that is known.
func (a *app) sayStructure(free int) {
	if given := a.givenStructure(); given != "" && free > 0 {
		a.say("Structure: %s, which leaves %s.", given, plural(free, "free parameter"))
	} else if given != "" {
		a.say("Structure: %s.", given)
	}
}

func (m *model) defineFlags(f *flagSet) {
	m.band = -1
	f.group = "What is known of A"
	f.add("--nonsymmetric", "require only that A+Aᵀ is positive semidefinite", boolean(&m.nonsymmetric))
	f.add("--min-eig V", "keep every eigenvalue of A, or of (A+Aᵀ)/2, at V or above", nonNegative(&m.minEig))
	f.add("--max-eig V", "keep every eigenvalue at V or below", positive(&m.maxEig))
	f.add("--trace T", "the trace of A", positive(&m.trace))
	f.add("--known FILE", "n×n: a number is a known entry, and an empty cell or NA is free", fileName(&m.known.path))
	f.add("--pattern MASK", "n×n: A is zero where MASK is 0", fileName(&m.pattern.path))
	f.add("--band K", "A is zero more than K places from its diagonal", integer(&m.band, 0))
	f.add("--toeplitz", "A is constant along each diagonal", boolean(&m.toeplitz))
	f.add("--basis FILE", "A = Σ θₖEₖ, for q matrices Eₖ stacked by rows (qn×n), or a q×n×n array", fileName(&m.basis.path))
	f.add("--null-vectors N", "AN = 0, as for rigid-body modes; N has n rows", fileName(&m.nullVectors.path))
	f.add("--inertia", "A is the 3×3 inertia of a rigid body: tr(A)/2·I − A is positive semidefinite too", boolean(&m.inertia))
	f.add("--ridge V", "add V·‖A‖² to the objective, which makes the answer unique and bounded", nonNegative(&m.ridge))
	f.add("--prior A0", "n×n: the ridge term becomes V·‖A−A0‖²", fileName(&m.prior.path))
}

// readFiles reads the files that the flags name.
func (m *model) readFiles(a *app) (err error) {
	for _, file := range []struct {
		*flagFile
		role role
	}{
		{&m.known, role{"KNOWN", matio.Known}}, {&m.pattern, squareRole("MASK", m.nonsymmetric)}, {&m.basis, role{"E", matio.Basis}},
		{&m.nullVectors, role{name: "N"}}, {&m.prior, squareRole("A0", m.nonsymmetric)},
	} {
		if file.input, err = a.readOptional(file.role, file.path); err != nil {
			return err
		}
	}
	return m.pattern.mustBeReal()
}

// squares returns the model's matrices that are laid out as A is.
func (m *model) squares() []input { return []input{m.known.input, m.pattern.input, m.prior.input} }

// fits checks the basis and the null vectors against the order of A.
func (m *model) fits(n int) error {
	if e := m.basis; !e.absent() {
		if rows, cols := e.Dims(); cols != n || rows%n != 0 {
			return fmt.Errorf("%s is %s, but must be matrices of %s stacked by rows", e.label, fault.Shape(rows, cols), fault.Shape(n, n))
		}
	}
	if v := m.nullVectors; !v.absent() {
		if rows, cols := v.Dims(); rows != n && cols == n { // they can only be its rows
			v.transpose()
		} else if rows != n {
			return fmt.Errorf("%s is %s, but each null vector must have %d entries", v.label, fault.Shape(rows, cols), n)
		}
	}
	return nil
}

func (m *model) hasComplex() bool {
	return anyComplex(m.known.input, m.basis.input, m.nullVectors.input, m.prior.input)
}

func anyComplex(inputs ...input) bool {
	return slices.ContainsFunc(inputs, func(in input) bool { return !in.absent() && in.Complex != nil })
}

// structure returns the model as the library takes it, but for the cone and the
// floor, which are options of their own.
func structure[M estimate.Matrix](m *model) lmils.Structure[M] {
	s := lmils.Structure[M]{
		Known: as[M](m.known.input), Pattern: m.pattern.Real, Band: max(m.band, 0), Diagonal: m.band == 0, Toeplitz: m.toeplitz,
		NullVectors: as[M](m.nullVectors.input), Trace: m.trace, MaxEig: m.maxEig, Inertia: m.inertia,
	}
	if !m.basis.absent() {
		rows, n := m.basis.Dims()
		for top := 0; top < rows; top += n {
			block := *m.basis.Matrix
			e := input{Matrix: &block}
			e.rearrange(n, n, func(i, j int) (int, int) { return top + i, j })
			s.Basis = append(s.Basis, as[M](e))
		}
	}
	return s
}

// as returns an input as a real or a complex matrix, or nil if it is absent.
func as[M estimate.Matrix](in input) (m M) {
	if in.absent() {
		return nil
	}
	switch p := any(&m).(type) {
	case **mat.Dense:
		*p = in.Real
	case **mat.Complex:
		*p = in.asComplex()
	}
	return m
}

// withNames returns a result for writing, or nil if there is none.
func withNames[M estimate.Matrix](m M, rowNames, columnNames []string) *matio.Matrix {
	if m == nil {
		return nil
	}
	out := &matio.Matrix{RowNames: rowNames, ColumnNames: columnNames}
	out.Real, _ = any(m).(*mat.Dense)
	out.Complex, _ = any(m).(*mat.Complex)
	return out
}

// describe says what a feasible A is, but for its structure.
func (m *model) describe(isComplex bool) string {
	kind := "symmetric positive semidefinite"
	switch {
	case m.nonsymmetric && isComplex:
		kind = "with A+A* positive semidefinite"
	case m.nonsymmetric:
		kind = "with A+Aᵀ positive semidefinite"
	case isComplex:
		kind = "Hermitian positive semidefinite"
	}
	if m.minEig > 0 {
		kind += fmt.Sprintf(" (eigenvalues at least %g)", m.minEig)
	}
	return kind
}

// ridgeTerm returns what the ridge adds to the formula of an objective, which may
// be scaled by the noise.
func (m *model) ridgeTerm(scaled bool) string {
	if m.ridge == 0 {
		return ""
	}
	term := "A"
	if !m.prior.absent() {
		term = "A−A0"
	}
	if scaled {
		term = "S⁻¹(" + term + ")"
	}
	return fmt.Sprintf(" + %g·‖%s‖²", m.ridge, term)
}

// variables holds the names of A's rows and columns. Either list may be nil.
type variables struct{ rows, columns []string }

// either returns whichever names there are.
func (v variables) either() []string {
	if v.columns != nil {
		return v.columns
	}
	return v.rows
}

// admit checks matrices that are laid out as A is, unless they are absent.
func (v variables) admit(n int, squares ...input) error {
	for _, in := range squares {
		if in.absent() {
			continue
		}
		err := fault.Sized(in.label, in, n, n)
		for _, names := range [][]string{v.rows, v.columns} {
			err = cmp.Or(err, sameOrder(in.label, in.RowNames, "the data", names), sameOrder(in.label, in.ColumnNames, "the data", names))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
