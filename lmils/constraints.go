package lmils

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/mat"
)

// inequality is sign·(A + Aᵀ)/2 + (shift + share·tr A)·I ⪰ 0.
type inequality struct {
	name               string
	sign, shift, share float64
}

// maxInequalities is the number of kinds of inequality.
const maxInequalities = 3

// inequalities appends those of t to all, in the order of a proof's matrices.
func (t *task) inequalities(all []inequality) []inequality {
	all = append(all, inequality{"A ⪰ 0", 1, -t.floor, 0})
	if t.floor > 0 {
		all[0].name = "MinEig"
	}
	if t.ceiling > 0 {
		all = append(all, inequality{"MaxEig", -1, t.ceiling, 0})
	}
	if t.inertia {
		all = append(all, inequality{"Inertia", -1, 0, 0.5})
	}
	return all
}

// A ceiling is kept below farthest times the size of A, and a floor above nearest
// times it, so that both stay in range. Neither move can change an answer visibly.
const farthest, nearest = 1e100, 1e-250

// inUnits returns a floor or a ceiling in units of 2ᵉ, or 0 if there is none.
func inUnits(v float64, e int) float64 {
	if v == 0 {
		return 0
	}
	return math.Copysign(min(max(math.Ldexp(math.Abs(v), -e), nearest), farthest), v)
}

// value sets dst to the inequality's left side at a, which is in units of 2ᵉ.
func (q inequality) value(dst, a *mat.Dense, e int) {
	dense.Assign(dst, a)
	dense.Symmetrize(dst)
	dense.Scale(dst, q.sign)
	shift := inUnits(q.shift, e)
	for i, _ := a.Dims(); i > 0; i-- {
		shift += q.share * a.At(i-1, i-1)
	}
	dense.AddIdentity(dst, shift)
}

// setBlocks gives the model the inequalities of t.
func (d *data) setBlocks(m *lmi.Model, t *task) {
	all := t.inequalities(make([]inequality, 0, maxInequalities))
	m.Resize(len(all))
	most := t.ceiling
	if t.trace > 0 && (most == 0 || t.trace < most) {
		most = t.trace
	}
	for j, q := range all {
		b := &m.Blocks[j]
		b.Reset(t.order)
		b.Cap = inUnits(most, d.units.a)
		q.value(&b.Constant, &d.constant, d.units.a)
		for _, e := range d.entries {
			// A term stands for both of its places.
			term := e
			if term.V *= q.sign; e.I == e.J || t.nonsymmetric {
				term.V /= 2
			}
			if e.I >= e.J || t.nonsymmetric {
				b.Terms = append(b.Terms, term)
			}
			for i := int32(0); e.I == e.J && q.share != 0 && int(i) < t.order; i++ {
				b.Terms = append(b.Terms, lmi.Term{K: e.K, I: i, J: i, V: q.share * e.V / 2})
			}
		}
	}
	m.Blocks[0].Margin = inUnits(t.floor, d.units.a) / 2
}

// setEqualities gives the model what the layout does not hold by itself. scratch
// has twice the length of a row of the real form.
func (d *data) setEqualities(m *lmi.Model, t *task, scratch []float64) error {
	v, sizes := scratch[:t.order], scratch[t.order:]
	// The tag of an equality is the place in A that it speaks of, or one of these.
	nullTag, traceTag := t.n*t.n, t.n*t.n+1
	if t.basis.len() > 0 {
		for r := range t.runs() {
			d.tieBasis(m, t, r)
		}
	}
	_, count := t.nullVectors.dims()
	for c := range count {
		t.nullVector(v, c)
		// Av = 0 and A + Aᵀ ⪰ 0 imply (A + Aᵀ)v = 0, which for a symmetric A is all.
		m.Sizes(sizes, 0, v)
		for i := 0; i < t.order && t.nonsymmetric; i++ {
			d.addRow(m.Equation(), i, v, sizes)
			m.Equate(nullTag)
		}
		m.Annul(0, v, nullTag)
	}
	if t.trace != 0 {
		e := m.Equation()
		trace := math.Ldexp(t.trace, -d.units.a)
		e.AddConstant(-trace, trace)
		clear(v)
		for i := range t.n {
			v[i] = 1
			d.addRow(e, i, v, v)
			v[i] = 0
		}
		m.Equate(traceTag)
	}
	tag := m.Conflict()
	if tag < 0 {
		return nil
	}
	e := &InfeasibleError{Cause: "no matrix has " + list(t.equalityNames()) + " together: they disagree about "}
	switch tag {
	case nullTag:
		e.Cause += "the product of A and NullVectors"
	case traceTag:
		e.Cause += "the trace"
	default:
		e.Cause += fault.Place("A", tag/t.n, tag%t.n)
	}
	return e
}

// addRow adds (Av)ᵢ to e. The errors in v are roundings of sizes.
func (l *layout) addRow(e *lmi.Equation, i int, v, sizes []float64) {
	for j, a := range l.constant.Row(i) {
		e.AddConstant(a*v[j], a*sizes[j])
	}
	for _, at := range l.row(i) {
		entry := l.entries[at]
		e.Add(int(entry.K), entry.V*v[entry.J], entry.V*sizes[entry.J])
	}
}

// tieBasis adds the equalities that make Σ θₖ·Basisₖ agree with the layout on a
// run: with its value if it is fixed, and otherwise with its first entry.
func (d *data) tieBasis(m *lmi.Model, t *task, r run) {
	value, isFixed, _ := t.fixed(r)
	for s := range r.length {
		for which := 0; which < t.freeParts(r) && (isFixed || s > 0); which++ {
			e := m.Equation()
			known := part(value, which, d.units.a)
			e.AddConstant(-known, known)
			for k, unit := range d.units.basis {
				entry := part(t.basis.at(k).at(r.i+s, r.j+s), which, unit)
				if e.Add(k, entry, entry); !isFixed {
					first := part(t.basis.at(k).at(r.i, r.j), which, unit)
					e.Add(k, -first, first)
				}
			}
			m.Equate((r.i+s)*t.n + r.j + s)
		}
	}
}

// equalityNames returns the fields of t that are equalities.
func (t *task) equalityNames() (names []string) {
	for _, field := range [...]struct {
		name string
		set  bool
	}{
		{"Known", t.known.given()}, {"Pattern", t.pattern != nil}, {"Band", t.band > 0}, {"Diagonal", t.diagonal},
		{"Toeplitz", t.toeplitz}, {"Basis", t.basis.len() > 0}, {"NullVectors", t.nullVectors.given()},
		{"Trace", t.trace != 0},
	} {
		if field.set {
			names = append(names, field.name)
		}
	}
	return names
}

// kept is the part of A's size to which an answer must meet the equalities.
const kept = 1e-11

// realize sets o.a to the matrix at θ, and makes sure that it meets the
// equalities. Their elimination can lose one if the constraints and the data
// disagree about the size of A by many orders of magnitude.
func (o *objective) realize(t *task, theta []float64) error {
	o.value(&o.a, theta)
	tied := t.basis.len() > 0 && (t.known.given() || t.pattern != nil || t.width() < t.n-1 || t.toeplitz)
	if !tied && t.trace == 0 && !t.nullVectors.given() {
		return nil
	}
	worst := 0.0
	if t.trace != 0 {
		rest := math.Ldexp(t.trace, -o.units.a)
		for i := range t.n {
			rest -= o.a.At(i, i)
		}
		worst = math.Abs(rest)
	}
	_, count := t.nullVectors.dims()
	for c := range count {
		t.nullVector(o.row, c)
		for i := range t.order {
			worst = max(worst, math.Abs(asm.Dot(o.a.Row(i), o.row)))
		}
	}
	for at := 0; at < t.n*t.order && tied; at++ {
		i, j := at/t.order, at%t.order
		rest := o.a.At(i, j)
		for k, unit := range o.units.basis {
			rest -= theta[k] * part(t.basis.at(k).at(i, j%t.n), j/t.n, unit)
		}
		worst = max(worst, math.Abs(rest))
	}
	if worst > kept*max(o.a.MaxAbs(), largest(theta)) {
		return errScales
	}
	return nil
}

// part returns the real part of v·2⁻ᵉ if which is 0, and the imaginary part if it is 1.
func part(v complex128, which, e int) float64 {
	return math.Ldexp([2]float64{real(v), imag(v)}[which], -e)
}

// nullVector sets v to column c of NullVectors as [Re; −Im], of a size near 1.
func (t *task) nullVector(v []float64, c int) {
	for i := range t.n {
		entry := t.nullVectors.at(i, c)
		if v[i] = real(entry); t.complex {
			v[t.n+i] = -imag(entry)
		}
	}
	shift(v, -orZero(exponent(largest(v))))
}
