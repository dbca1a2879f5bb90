package estimate

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/procrustes/procrustes/mat"
)

// A is symmetric only in conjugate units, where Xᵢ·Bᵢ is the same unit of work in
// every row. If row i of X must be multiplied by dᵢ to make it so, the free fit has
// Fᵢⱼ/Fⱼᵢ = dⱼ/dᵢ.

// leastAsymmetry is the relative noise that the test assumes at least: exact data
// that are symmetric to so many digits are symmetric.
const leastAsymmetry = 1e-4

// mirrored compares the entries of a free fit with their mirror images.
type mirrored struct {
	f           *mat.Dense
	noise, gain []float64 // the standard error of Fᵢⱼ is noiseᵢ·gainⱼ
	limit       float64   // in standard errors
	dof         float64
}

func newMirrored(r *regression) mirrored {
	parts, n := float64(r.parts), float64(len(r.normX))
	m := mirrored{
		f: r.product(r.response, mat.Plain, r.whiten, mat.Plain), noise: r.noise(), gain: r.gain(),
		limit: studentLimit(n*n/2, parts*r.dof), dof: parts * r.dof,
	}
	for i, noise := range m.noise {
		m.noise[i] = max(noise, leastAsymmetry*r.normB[i]/math.Sqrt(r.count)) / math.Sqrt(parts)
	}
	return m
}

// conflict returns the rows that symmetry would make fit at least twice as badly,
// worst first, if row i of X were multiplied by d[i]. Only pairs that differ beyond
// chance count. Noise in X also parts Fᵢⱼ from Fⱼᵢ, but never by that much.
func (m mirrored) conflict(d []float64) (rows []int) {
	excess := make([]float64, len(m.noise))
	for i := range excess {
		for j, v := range m.f.Row(i)[:i] {
			di, dj := d[i%len(d)], d[j%len(d)]
			spread := math.Abs(m.noise[i]*m.gain[j]/dj) + math.Abs(m.noise[j]*m.gain[i]/di) // holds at any correlation
			if gap := math.Abs(v/dj - m.f.At(j, i)/di); gap > m.limit*spread {
				excess[i] += square(gap / spread)
				excess[j] += square(gap / spread)
			}
		}
	}
	for i := range d {
		if excess[i] > m.dof/2 { // spread² is up to twice the variance
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(excess[j], excess[i]) })
	return rows
}

// doubt returns the relative standard error of Fᵢⱼ/Fⱼᵢ.
func (m mirrored) doubt(i, j int) float64 {
	return math.Hypot(m.noise[i]*m.gain[j]/m.f.At(i, j), m.noise[j]*m.gain[i]/m.f.At(j, i))
}

// factors returns the d that the surest ratios Fᵢⱼ/Fⱼᵢ among the first n rows imply,
// along a spanning forest. The largest |d| of each tree is 1. tree numbers the trees.
func (m mirrored) factors(n int) (d []float64, tree []int) {
	d, tree = ones(n), make([]int, n)
	doubts, parent := slices.Repeat([]float64{math.Inf(1)}, n), make([]int, n)
	known := []float64{1}
	for range n {
		j := -1
		for k, doubt := range doubts {
			if tree[k] == 0 && (j < 0 || doubt < doubts[j]) {
				j = k
			}
		}
		if tree[j] = j + 1; doubts[j] < 1/m.limit {
			i := parent[j]
			tree[j], d[j] = tree[i], d[i]*familiar(m.f.At(i, j)/m.f.At(j, i), doubts[j], &known)
		}
		for k := range doubts {
			if doubt := m.doubt(j, k); tree[k] == 0 && doubt < doubts[k] {
				doubts[k], parent[k] = doubt, j
			}
		}
	}
	largest := make([]float64, n+1)
	for i, v := range d {
		if math.Abs(v) > math.Abs(largest[tree[i]]) {
			largest[tree[i]] = v
		}
	}
	for i := range d {
		d[i] /= largest[tree[i]]
	}
	return d, tree
}

// familiar returns the factor between units that v is, within its relative doubt:
// one met before, a power of ten, or one of the usual conversions. Failing that it
// is v itself, which it adds to those known.
func familiar(v, doubt float64, known *[]float64) float64 {
	const degrees, inch, gravity = 180 / math.Pi, 25.4, 9.80665
	const standardErrors, bias = 4, 0.01 // noise in X biases a ratio a little
	size := max(math.Abs(v), 1/math.Abs(v))
	near := func(f float64) bool { return math.Abs(math.Log(size/f)) <= standardErrors*doubt+bias }
	usual := slices.Concat(*known, []float64{powerOfTen(size), degrees, 1000 / degrees, 1000 * degrees, inch, 1000 / inch, gravity, 2 * math.Pi, 2})
	if at := slices.IndexFunc(usual, near); at >= 0 {
		size = usual[at]
	}
	if !slices.Contains(*known, size) {
		*known = append(*known, size)
	}
	if math.Abs(v) < 1 {
		size = 1 / size
	}
	return math.Copysign(size, v)
}

// asymmetricData warns if the free fit r is far from symmetric, and says which
// change of units would mend that, if one does.
func (c diagnosis) asymmetricData(r *regression) []Warning {
	if r.dof < 1 || r.pooled || len(r.sigma) == 0 {
		return nil
	}
	m, n := newMirrored(r), c.order()
	rows := m.conflict(ones(n))
	if rows == nil {
		return nil
	}
	const opening = "A free matrix fits the data far better than a symmetric one"
	d, tree := m.factors(n)
	if m.conflict(d) != nil {
		return []Warning{{Code: AsymmetricData, Text: opening + ", most of all in " + c.inputList(rows[:min(len(rows), 2)]) +
			". Check that X and B list the same axes in the same order, and that Xᵢ·Bᵢ is the same unit of work on each. " +
			"If A need not be symmetric, use --nonsymmetric.", Remedy: Remedy{Option: "nonsymmetric"}}}
	}
	// A tree whose rows all agree says nothing about the units of the others.
	mixed := make([]bool, n+1)
	for i, v := range d {
		mixed[tree[i]] = mixed[tree[i]] || v != 1
	}
	groups := map[float64][]int{}
	for i, v := range d {
		if key := rounded(1/v, 3); mixed[tree[i]] {
			groups[key] = append(groups[key], i)
		}
	}
	var disagree, mend []string
	for _, factor := range slices.Sorted(maps.Keys(groups)) {
		if factor != 1 {
			disagree = append(disagree, "those of "+c.inputList(groups[factor])+" by a factor of "+figure(factor, 3))
			mend = append(mend, c.inputList(groups[factor])+" by "+figure(factor, 3))
		}
	}
	return []Warning{{Code: AsymmetricData, Text: opening + ": the units or signs of " + c.inputList(groups[1]) + " differ from " + list(disagree) +
		". Xᵢ·Bᵢ must be the same unit of work in every row, as m·N and rad·N·m are. Divide " + list(mend) +
		", or the matching rows of B, whichever are in the wrong unit.", Remedy: Remedy{ScaleX: d}}}
}
