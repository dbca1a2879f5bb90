package lmils

import (
	"iter"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/mat"
)

// run is a set of entries of A that are equal: length of them down a diagonal
// from (i, j). For a symmetric A it lies in the lower triangle, and stands for
// its mirror image too.
type run struct{ i, j, length int }

// runs yields the runs that make up A.
func (t *task) runs() iter.Seq[run] {
	return func(yield func(run) bool) {
		for i := range t.n {
			for j := range t.n {
				if j > i && !t.nonsymmetric || t.toeplitz && i > 0 && j > 0 {
					break
				}
				r := run{i, j, 1}
				if t.toeplitz {
					r.length = t.n - i - j
				}
				if !yield(r) {
					return
				}
			}
		}
	}
}

// width returns the largest |i − j| of an entry that is not zero by the band.
func (t *task) width() int {
	switch {
	case t.diagonal:
		return 0
	case t.band > 0:
		return min(t.band, t.n-1)
	}
	return t.n - 1
}

// zeroBy returns the name of the field that makes entry (i, j) zero, or "".
func (t *task) zeroBy(i, j int) string {
	switch {
	case t.diagonal && i != j:
		return "Diagonal"
	case t.band > 0 && max(i-j, j-i) > t.band:
		return "Band"
	case t.pattern != nil && t.pattern.At(i, j) == 0:
		return "Pattern"
	}
	return ""
}

// fixed returns the value of a run, if the structure gives it one. If it gives
// two, the error says so.
func (t *task) fixed(r run) (value complex128, isFixed bool, err error) {
	var zeroBy string
	for s := 0; s < r.length && zeroBy == ""; s++ {
		zeroBy = t.zeroBy(r.i+s, r.j+s)
	}
	isFixed = zeroBy != ""
	var first [2]int
	for s := 0; s < r.length && t.known.given(); s++ {
		for mirror := range 2 {
			i, j := r.i+s, r.j+s
			v := t.known.at(i, j)
			if mirror == 1 {
				i, j, v = j, i, conjugate(t.known.at(j, i))
			}
			switch {
			case missing(v) || mirror == 1 && t.nonsymmetric:
			case !isFixed:
				value, isFixed, first = v, true, [2]int{i, j}
			case magnitude(v-value) > rounding*magnitude(value):
				return value, true, t.conflict(first, [2]int{i, j}, zeroBy)
			}
		}
	}
	if r.i == r.j && !t.nonsymmetric {
		value = complex(real(value), 0)
	}
	return value, isFixed, nil
}

// conflict describes a known entry that differs from the first of its run, or
// from the zero that another field demands.
func (t *task) conflict(first, second [2]int, zeroBy string) error {
	describe := func(at [2]int) string {
		return fault.Place("Known", at[0], at[1]) + " is " + complexNumber(t.known.at(at[0], at[1]))
	}
	cause := describe(second)
	switch {
	case zeroBy != "" && t.zeroBy(second[0], second[1]) == "":
		cause += ", but " + zeroBy + " and Toeplitz make that entry zero"
	case zeroBy != "":
		cause += ", but " + zeroBy + " makes that entry zero"
	case first == second:
		cause += ", but the diagonal of a Hermitian matrix is real"
	case first == [2]int{second[1], second[0]}:
		cause += " and " + describe(first) + ", but A is symmetric"
	default:
		cause += " and " + describe(first) + ", but Toeplitz makes them equal"
	}
	return &InfeasibleError{Cause: cause}
}

// freeParts returns the number of real parameters of a run that is not fixed.
func (t *task) freeParts(r run) int {
	if r.i == r.j && !t.nonsymmetric {
		return 1
	}
	return t.parts()
}

// count returns the number of parameters θ, and a bound on that of the entries
// of the real forms of all their matrices.
func (t *task) count() (parameters, entries float64) {
	copies := float64(t.parts() * t.parts())
	if t.basis.len() > 0 {
		for k := range t.basis.len() {
			e := t.basis.at(k)
			for r := range t.runs() {
				if e.at(r.i, r.j) != 0 {
					entries += 2 * float64(r.length)
				}
			}
		}
		return float64(t.basis.len()), copies * entries
	}
	if t.known.given() || t.pattern != nil {
		for r := range t.runs() {
			if _, isFixed, _ := t.fixed(r); !isFixed {
				parameters += float64(t.freeParts(r))
				entries += 2 * float64(r.length)
			}
		}
		return parameters, copies * entries
	}
	// Without a matrix to read, n² may be too many to count one by one.
	n, width := float64(t.n), float64(t.width())
	on, below := n, width*n-width*(width+1)/2
	entries = copies * (on + 2*below)
	if t.toeplitz {
		on, below = 1, width
	}
	if t.nonsymmetric {
		return float64(t.parts()) * (on + 2*below), entries
	}
	return on + float64(t.parts())*below, entries
}

// layout is the real form of A = A₀ + Σ θₖEₖ, in which the zeros, the known
// entries, the symmetry and the constant diagonals hold for every θ.
type layout struct {
	parameters int
	constant   mat.Dense  // A₀
	entries    []lmi.Term // each adds V to entry (I, J) of Eₖ; in the order of K

	// Row i of the matrices has the entries at byRow[rowStart[i]:rowStart[i+1]], in
	// the order of K.
	byRow, rowStart []int
}

// build lays out A, in the given units.
func (l *layout) build(t *task, u *units) error {
	l.constant.Reset(t.order, t.order)
	l.parameters, l.entries = 0, l.entries[:0]
	for r := range t.runs() {
		value, isFixed, err := t.fixed(r)
		switch {
		case err != nil:
			return err
		case value != 0:
			if shifted(shifted(value, -u.a), u.a) != value {
				return fault.New(fault.Place("Known", r.i, r.j)+" is too small for float64 to hold beside the rest of the problem", procrustes.ErrRange)
			}
			value = shifted(value, -u.a)
			for s := range r.length {
				if !t.nonsymmetric {
					setFormEntry(&l.constant, t.n, r.j+s, r.i+s, conjugate(value))
				}
				setFormEntry(&l.constant, t.n, r.i+s, r.j+s, value)
			}
		case !isFixed && t.basis.len() == 0:
			for part := range t.freeParts(r) {
				l.addRun(t, r, [2]complex128{1, 1i}[part])
				l.parameters++
			}
		}
	}
	for k := range t.basis.len() {
		e := t.basis.at(k)
		for r := range t.runs() {
			if v := e.at(r.i, r.j); v != 0 {
				if _, isFixed, _ := t.fixed(r); !isFixed {
					l.addRun(t, r, shifted(v, -u.basis[k]))
				}
			}
		}
		l.parameters++
	}
	l.index(t.order)
	return nil
}

// addRun gives a run the value v in the matrix of the next parameter.
func (l *layout) addRun(t *task, r run, v complex128) {
	if t.freeParts(r) == 1 {
		v = complex(real(v), 0)
	}
	for s := range r.length {
		l.entries = appendForm(l.entries, l.parameters, r.i+s, r.j+s, v, t.order-t.n)
		if r.i != r.j && !t.nonsymmetric {
			l.entries = appendForm(l.entries, l.parameters, r.j+s, r.i+s, conjugate(v), t.order-t.n)
		}
	}
}

// appendForm appends the entries of the real form for entry (i, j) of matrix k.
// n is the order of a complex matrix, or 0 for a real one.
func appendForm(entries []lmi.Term, k, i, j int, v complex128, n int) []lmi.Term {
	term := func(i, j int, v float64) lmi.Term { return lmi.Term{K: int32(k), I: int32(i), J: int32(j), V: v} }
	if real(v) != 0 {
		if entries = append(entries, term(i, j, real(v))); n > 0 {
			entries = append(entries, term(n+i, n+j, real(v)))
		}
	}
	if imag(v) != 0 {
		entries = append(entries, term(i, n+j, imag(v)), term(n+i, j, -imag(v)))
	}
	return entries
}

// index sorts the entries by row, by counting.
func (l *layout) index(order int) {
	l.rowStart, l.byRow = zeros(l.rowStart, order+2), zeros(l.byRow, len(l.entries))
	for _, e := range l.entries {
		l.rowStart[e.I+2]++
	}
	for i := range order {
		l.rowStart[i+2] += l.rowStart[i+1]
	}
	for at, e := range l.entries {
		l.byRow[l.rowStart[e.I+1]] = at
		l.rowStart[e.I+1]++
	}
}

// zeros returns n zeros, in the memory of s if that is large enough.
func zeros[T int | float64](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}

func (l *layout) row(i int) []int { return l.byRow[l.rowStart[i]:l.rowStart[i+1]] }

// value sets a = A₀ + Σ θₖEₖ.
func (l *layout) value(a *mat.Dense, theta []float64) {
	n, to := a.Raw()
	copy(to, dense.Flat(&l.constant))
	for _, e := range l.entries {
		to[int(e.I)*n+int(e.J)] += e.V * theta[e.K]
	}
}
