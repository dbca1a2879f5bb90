package lmils

import (
	"math"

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

// farthest keeps a ceiling that is out of all proportion within range. Lowering
// it to this many times the size of A changes nothing.
const farthest = 1e100

// value sets dst to the inequality's left side at a, which is in units of 2ᵉ.
func (q inequality) value(dst, a *mat.Dense, e int) {
	dense.Assign(dst, a)
	dense.Symmetrize(dst)
	dense.Scale(dst, q.sign)
	shift := min(math.Ldexp(q.shift, -e), farthest)
	for i, _ := a.Dims(); i > 0; i-- {
		shift += q.share * a.At(i-1, i-1)
	}
	dense.AddIdentity(dst, shift)
}

// setBlocks gives the model the inequalities of t.
func (d *data) setBlocks(m *lmi.Model, t *task) {
	all := t.inequalities(make([]inequality, 0, maxInequalities))
	m.Resize(len(all))
	for j, q := range all {
		b := &m.Blocks[j]
		b.Reset(t.order)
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
	m.Blocks[0].Margin = math.Ldexp(t.floor, -d.units.a) / 2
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
		most := 0.0
		for i := range t.n {
			entry := t.nullVectors.at(i, c)
			if v[i], most = real(entry), max(most, magnitude(entry)); t.complex {
				v[t.n+i] = -imag(entry)
			}
		}
		for i := range v {
			v[i] = math.Ldexp(v[i], -orZero(exponent(most)))
		}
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
	part := func(v complex128, which, e int) float64 { return math.Ldexp([2]float64{real(v), imag(v)}[which], -e) }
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

// checkBounds finds the contradictions that need no computation.
func (t *task) checkBounds() error {
	n := float64(t.n)
	// proof returns floor·I and ceiling·I as the multipliers of those inequalities.
	proof := func(cause string, floor, ceiling float64) *InfeasibleError {
		e := &InfeasibleError{Cause: cause}
		for j, q := range t.inequalities(nil) {
			e.Proof = append(e.Proof, mat.New(t.order, t.order))
			if j == 0 {
				dense.AddIdentity(e.Proof[j], floor)
			} else if q.share == 0 {
				dense.AddIdentity(e.Proof[j], ceiling)
			}
		}
		return e
	}
	eigenvalues := func(bound string, v float64) string {
		return "Trace is " + fault.Number(t.trace) + ", but the " + fault.Number(n) + " eigenvalues add up to at " + bound + " = " + fault.Number(n*v)
	}
	switch {
	case t.ceiling > 0 && t.floor > t.ceiling:
		return proof("MinEig is "+fault.Number(t.floor)+", but MaxEig is only "+fault.Number(t.ceiling), 1, 1)
	case t.trace < 0:
		return proof("Trace is "+fault.Number(t.trace)+", but no eigenvalue may be negative", 1, 0)
	case t.trace != 0 && t.trace/n < t.floor*(1-rounding):
		return proof(eigenvalues("least n·MinEig", t.floor), 1, 0)
	case t.ceiling > 0 && t.trace/n > t.ceiling*(1+rounding):
		return proof(eigenvalues("most n·MaxEig", t.ceiling), 0, 1)
	case t.floor > 0 && t.nullVectors.largest() > 0:
		e := proof("NullVectors gives A an eigenvalue of 0, but MinEig is "+fault.Number(t.floor), 0, 0)
		var vectors mat.Dense
		t.nullVectors.columns(&vectors, -exponent(t.nullVectors.largest()))
		new(mat.Multiplier).Gram(e.Proof[0], 1, &vectors, mat.Plain, 0)
		return e
	}
	return nil
}

const (
	// involved is the part of a proof's largest diagonal entry from which a row
	// counts as having a part in it.
	involved = 1e-4
	// mostNamed is the most rows that a message names.
	mostNamed = 6
)

// proof returns the multipliers that the solver found, and for each block the
// rows of its real form that have a part in them.
func proof(m *lmi.Model, s *lmi.Solver) (e *InfeasibleError, rows [][]int) {
	e, rows = new(InfeasibleError), make([][]int, len(m.Blocks))
	most := 0.0
	for j := range m.Blocks {
		e.Proof = append(e.Proof, new(mat.Dense))
		s.Dual(e.Proof[j], m, j)
		for i, _ := e.Proof[j].Dims(); i > 0; i-- {
			most = max(most, s.Share(j, i-1))
		}
	}
	for j, z := range e.Proof {
		n, _ := z.Dims()
		for i := range n {
			if s.Share(j, i) >= involved*most {
				rows[j] = append(rows[j], i)
			}
		}
	}
	return e, rows
}

// infeasible describes the proof that the solver found.
func (t *task) infeasible(m *lmi.Model, s *lmi.Solver) error {
	e, rows := proof(m, s)
	names, inProof := t.equalityNames(), make([]bool, t.n)
	for j, q := range t.inequalities(nil) {
		if len(rows[j]) > 0 {
			names = append(names, q.name)
		}
		for _, i := range rows[j] {
			inProof[i%t.n] = true
		}
	}
	e.Cause = "no matrix has " + list(names) + " together"
	var places []string
	for i, in := range inProof {
		if in {
			places = append(places, fault.Place("A", i, i))
		}
	}
	if len(places) < t.n && len(places) <= mostNamed {
		e.Cause += ": the conflict is in the rows and columns through " + list(places)
	}
	return e
}
