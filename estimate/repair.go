package estimate

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// RepairOptions adjusts [Nearest], [Covariance] and [Correlation]. A nil
// *RepairOptions, or a zero field, means the default.
type RepairOptions[M Matrix] struct {
	// Options holds the weights, the fixed entries, the floor and the limits. In
	// Covariance they apply to the correlations. Rank is not for Nearest, and
	// MaxMemory also bounds a repair with a structure.
	corr.Options
	// Nonsymmetric requires only that A+Aᵀ is positive semidefinite. It is for Nearest.
	Nonsymmetric bool
	// Structure is what else is known about A, as in [Options]. It is for Nearest.
	Structure lmils.Structure[M]
	// Ridge adds Ridge·‖A−Prior‖² to the objective. It is for Nearest.
	Ridge float64
	// Prior is the matrix that Ridge pulls A towards. Nil means zero.
	Prior M
	// Names names the variables. Only the warnings' text uses them.
	Names []string
}

// settledRepair returns a copy of *opts whose structure holds no cone of its own.
func settledRepair[M Matrix](opts *RepairOptions[M]) RepairOptions[M] {
	o := orDefault(opts)
	takeCone(&o.Structure, &o.Nonsymmetric, &o.MinEig)
	return o
}

// needsLMI reports whether the options ask for more than weights and fixed entries.
func (o *RepairOptions[M]) needsLMI() bool {
	return o.Structure.Constrains() || o.Ridge != 0 || o.Prior != nil
}

// Repair is a valid matrix A near a given one M, and how the two differ.
type Repair[M Matrix] struct {
	// A is the best valid matrix found.
	A M
	// Factor is F with A = FFᵀ, if the options limit the rank.
	Factor M
	// Parameters is θ, if the structure has a basis.
	Parameters []float64

	// Status says what was proven.
	Status procrustes.Status
	// Method is the method that ran.
	Method procrustes.Method
	// Iterations counts its steps.
	Iterations int
	// History has the starting point and each iteration, if the options asked.
	History []procrustes.Progress
	// Objective is Σ Wᵢⱼ|Aᵢⱼ−Mᵢⱼ|², and no valid matrix goes below LowerBound. In
	// Covariance both are of the correlations.
	Objective, LowerBound float64
	// Distance is ‖A−M‖, without weights or missing entries, and RelativeError is
	// that over ‖M‖.
	Distance, RelativeError float64

	// LeastBefore and LeastAfter are the least eigenvalues of the symmetric parts of
	// M, with zeros where it misses entries, and of A. In Covariance they are of the
	// correlations. Correlation leaves them zero, and so does a run that the context
	// has ended.
	LeastBefore, LeastAfter float64
	// Moved lists the ten entries that moved most for their scale, or as many as
	// moved, largest move first. A symmetric pair appears once.
	Moved []Move
	// Asymmetry is the largest |Mᵢⱼ−Mⱼᵢ|, with the conjugate for a complex M.
	Asymmetry float64
	// Missing is the number of symmetric pairs that M left free.
	Missing int
	// Warnings lists the reasons to doubt that this repair is the one wanted.
	Warnings []Warning
}

// Move describes an entry that changed.
type Move struct {
	// Move gives its place and its values: correlations in Covariance, and moduli
	// off the diagonal of a complex matrix.
	corr.Move
	// Change is the size of the move over √|MᵢᵢMⱼⱼ|, or over the larger of the two
	// values if that is zero. For correlations it is the size itself.
	Change float64
}

// entries reads a real or complex matrix.
type entries func(i, j int) complex128

func entriesOf[M Matrix](m M) entries {
	if z, isComplex := any(m).(*mat.Complex); isComplex {
		return z.At
	}
	d := any(m).(*mat.Dense)
	return func(i, j int) complex128 { return complex(d.At(i, j), 0) }
}

// roots returns √|Mᵢᵢ|, the scale of each variable, or 0 if it is missing.
func (m entries) roots(n int) []float64 {
	roots := make([]float64, n)
	for i := range roots {
		if !cmplx.IsNaN(m(i, i)) {
			roots[i] = math.Sqrt(cmplx.Abs(m(i, i)))
		}
	}
	return roots
}

// distance returns ‖a−m‖, without the entries that m misses.
func distance[M Matrix](m, a M) float64 {
	n, _ := m.Dims()
	from, to, rowM, rowA := stackedRows(m), stackedRows(a), make([]float64, n), make([]float64, n)
	var total float64
	for i := range parts[M]() * n {
		from(rowM, i, 0)
		to(rowA, i, 0)
		for j, v := range rowM {
			if rowA[j] -= v; isMissing(v) {
				rowA[j] = 0
			}
		}
		total = math.Hypot(total, norm(rowA))
	}
	return total
}

// measure sets the distance of r.A from m, and the asymmetry of m.
func (r *Repair[M]) measure(m M) {
	n, _ := m.Dims()
	at := entriesOf(m)
	for i := range n {
		for j := range i + 1 {
			if gap := at(i, j) - cmplx.Conj(at(j, i)); gap != 0 && !cmplx.IsNaN(gap) {
				r.Asymmetry = max(r.Asymmetry, cmplx.Abs(gap))
			}
		}
	}
	r.Distance = distance(m, r.A)
	if size := distance(m, unstack[M](mat.New(parts[M]()*n, n))); size > 0 {
		r.RelativeError = r.Distance / size
	} else {
		r.RelativeError = r.Distance
	}
}

// largestMoves returns the entries of m that moved most on the way to a, over the
// scales roots.
func largestMoves[M Matrix](m, a M, roots []float64) (moved []Move) {
	const most = 10
	from, to := entriesOf(m), entriesOf(a)
	move := func(i, j, row, col int) Move {
		before, after := from(row, col), to(row, col)
		if before == after || cmplx.IsNaN(before) {
			return Move{}
		}
		scale := cmp.Or(roots[i]*roots[j], max(cmplx.Abs(before), cmplx.Abs(after)))
		v := Move{corr.Move{Row: i, Col: j, From: real(before), To: real(after)}, cmplx.Abs(after-before) / scale}
		if parts[M]() == 2 && i != j {
			v.From, v.To = cmplx.Abs(before), cmplx.Abs(after)
		}
		return v
	}
	for i := range roots {
		for j := i; j < len(roots); j++ {
			v := move(i, j, i, j)
			if mirrored := move(i, j, j, i); mirrored.Change > v.Change {
				v = mirrored
			}
			place := len(moved)
			for place > 0 && v.Change > moved[place-1].Change {
				place--
			}
			if place < most && v.Change > 0 {
				moved = slices.Insert(moved[:min(len(moved), most-1)], place, v)
			}
		}
	}
	return moved
}

// A target is a matrix to repair, with the entries that it misses left free.
type target struct {
	// m has the mirror image of an entry that is missing on one side, and 0 where
	// both are. weights is then 0 on each side that misses it.
	m, weights *mat.Dense
	missing    int
}

// newTarget checks the matrix m of the given name, in which NaN marks a missing entry,
// and the options' weights and mask against it.
func newTarget(name string, m *mat.Dense, o *corr.Options) (target, error) {
	if m == nil || isEmpty(m) {
		return target{}, fault.Matrix(name, m)
	}
	if err := fault.Square(name, m); err != nil {
		return target{}, err
	}
	t := target{m: m, weights: o.Weights}
	if !math.IsNaN(m.MaxAbs()) {
		return t, fault.Matrix(name, m)
	}
	n, _ := m.Dims()
	t.m, t.weights = m.Clone(), mat.Wrap(n, n, n, ones(n*n))
	if o.Weights != nil {
		if err := checkSquare("Weights", o.Weights, n); err != nil {
			return t, err
		}
		mat.Copy(t.weights, o.Weights)
	}
	if o.Fixed != nil {
		if err := checkSquare("Fixed", o.Fixed, n); err != nil {
			return t, err
		}
	}
	for i := range n {
		for j, v := range m.Row(i) {
			if !isMissing(v) {
				continue
			}
			t.weights.Set(i, j, 0)
			if t.m.Set(i, j, m.At(j, i)); !isMissing(m.At(j, i)) {
				continue
			}
			if o.Fixed != nil && o.Fixed.At(i, j) != 0 {
				return t, fault.New(fault.Place(name, i, j)+" is missing, so Fixed cannot hold it", procrustes.ErrOption)
			}
			if t.m.Set(i, j, 0); j <= i {
				t.missing++
			}
		}
	}
	return t, fault.Matrix(name, t.m)
}

// asymmetryWarning warns if the matrix of the given name is not symmetric, or
// Hermitian, on the scales roots.
func asymmetryWarning(name string, m entries, roots []float64, names []string) []Warning {
	const rounding = 1e-12
	var worst, gap float64
	var row, col int
	var upper, lower bool
	for i := range roots {
		for j := range i + 1 {
			a, b := m(i, j), cmplx.Conj(m(j, i))
			lower, upper = lower || i != j && a != 0, upper || i != j && b != 0
			if a == b {
				continue
			}
			if v := cmplx.Abs(a-b) / max(roots[i]*roots[j], cmplx.Abs(a), cmplx.Abs(b)); v > worst {
				worst, gap, row, col = v, cmplx.Abs(a-b), j, i
			}
		}
	}
	switch {
	case worst <= rounding:
		return nil
	case upper != lower:
		side := "above"
		if upper {
			side = "below"
		}
		return []Warning{{Code: OneTriangle, Text: name + " is not symmetric: it has only zeros " + side + " its diagonal, as if just one triangle had been filled in. " +
			"Its symmetric part was used, which halves every entry off the diagonal. Copy that triangle to the other side.", Remedy: Remedy{Mirror: true}}}
	}
	return []Warning{{Code: AsymmetricMatrix, Text: name + " is not symmetric: two mirrored entries differ by " + figure(gap, 3) + ", for " +
		variable(names, row) + " with " + variable(names, col) + ". Its symmetric part was used."}}
}

func variable(names []string, i int) string {
	if names == nil {
		return "variable " + strconv.Itoa(i+1)
	}
	return name(names, i, "")
}

// leastEigenvalue returns that of the symmetric matrix m. An eigensolver finds it to
// within the rounding of the largest. If m is graded and that is too coarse, it comes
// from the largest eigenvalue of (m + τI)⁻¹, for a small τ that makes that matrix
// positive definite, because a Cholesky factorisation ignores the grading.
func leastEigenvalue(m *mat.Dense, threads int) (float64, error) {
	n, _ := m.Dims()
	spectrum := eig.Sym{Threads: threads}
	if err := spectrum.FactorizeValues(m); err != nil {
		return 0, err
	}
	least, diag := spectrum.Values()[0], diagonal(m)
	rounding := float64(n) * float.Epsilon * max(-least, spectrum.Values()[n-1])
	const enough, graded = 1e6, 1e3 // six digits; the spread of the diagonal
	smallest := slices.Min(diag)
	if math.Abs(least) > enough*rounding || slices.Max(diag) <= graded*smallest {
		return least, nil
	}
	cholesky := mat.Cholesky{Threads: threads}
	first := max(float64(n)*float.Epsilon*math.Abs(smallest), float.Epsilon*rounding, -least-rounding)
	for shift := 0.0; shift < 100*(math.Abs(least)+rounding); shift = max(first, 10*shift) {
		shifted := m.Clone()
		if dense.AddIdentity(shifted, shift); cholesky.Factorize(shifted) != nil {
			continue
		}
		shifted.Reset(n, n)
		dense.AddIdentity(shifted, 1)
		cholesky.Solve(shifted)
		if dense.Symmetrize(shifted); spectrum.FactorizeValues(shifted) != nil {
			break
		}
		return 1/spectrum.Values()[n-1] - shift, nil
	}
	return least, nil
}

// setLeast sets the least eigenvalues from the matrices before and after, where the
// latter has none below floor but for rounding. clipped says that it is the former with
// the eigenvalues below floor raised to it.
func (r *Repair[M]) setLeast(before, after M, floor float64, clipped bool, w work) (err error) {
	if r.Status == procrustes.Stopped && w.stopped() != nil {
		return nil
	}
	least := func(m M) (float64, error) {
		form := realForm(m)
		dense.Scale(form, 0.5) // so that the sum cannot overflow
		dense.Symmetrize(form)
		v, err := leastEigenvalue(form, w.mul.Threads)
		return 2 * v, err
	}
	if r.LeastBefore, err = least(before); err != nil {
		return err
	}
	if r.LeastAfter = r.LeastBefore; !clipped && distance(before, after) > 0 {
		r.LeastAfter, err = least(after)
	}
	r.LeastAfter = max(r.LeastAfter, floor)
	return err
}
