package corr

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/svd"
)

// eliminationOrder returns the group's variables by maximum cardinality search.
// If the pattern is chordal, as blocks, bands, rows and trees are, the entries
// among the earlier neighbours of each variable are then all fixed.
func (g *group) eliminationOrder() (order []int) {
	links := make([]int, len(g.index)) // to the variables taken; negative once taken
	for range links {
		next := slices.Index(links, slices.Max(links))
		for v, fixed := range g.mask.Row(next) {
			links[v] += int(fixed)
		}
		order, links[next] = append(order, next), math.MinInt
	}
	return order
}

// blocks lists sets of the group's variables whose entries are all fixed: every
// maximal one if the pattern is chordal. For another pattern it finds one for
// each variable, and each pair fixed at ±bound that those miss.
func (g *group) blocks(bound float64) (blocks [][]int) {
	order := g.eliminationOrder()
	if !slices.Contains(dense.Flat(&g.mask), 0) {
		return [][]int{order}
	}
	for k, next := range order {
		block, mask := []int{next}, g.mask.Row(next)
		for _, v := range slices.Backward(order[:k]) {
			if mask[v] == 0 {
				continue
			}
			if row := g.mask.Row(v); !slices.ContainsFunc(block, func(u int) bool { return row[u] == 0 }) {
				block = append(block, v)
			} else if math.Abs(g.c.At(next, v)) >= bound-4*eps {
				blocks = append(blocks, []int{next, v})
			}
		}
		if last := len(blocks) - 1; last >= 0 && slices.Equal(blocks[last], block[1:]) {
			blocks = blocks[:last]
		}
		blocks = append(blocks, block)
	}
	return blocks
}

// examine checks each fixed block of g. An eigenvector v of negative eigenvalue
// proves it infeasible, since vᵀYv is then negative for every Y with those
// entries. One of eigenvalue zero forces Yv = 0, and joins g.null.
func (s *solver) examine(g *group) error {
	var block mat.Dense
	e := eig.Sym{Threads: s.multiplier.Threads}
	null := span{size: len(g.index), qr: mat.QR{Threads: e.Threads}}
	for k, members := range g.blocks(s.bound) {
		if k > 0 && len(members) > smallBlock && s.loop.Cancelled() {
			return s.undecided()
		}
		principal(&block, &g.c, members)
		zero := psdTol / 4 * magnitude(&block)
		// The interior-point method takes an eigenvalue up to this for zero.
		loose := 2 * math.Sqrt(float64(len(members))) * zero
		if s.definite(&block, -loose) {
			continue
		}
		if err := e.Factorize(&block); err != nil {
			return err
		}
		if e.Values()[0] < -2*zero {
			return g.infeasible(members, s.floor)
		}
		for k, value := range e.Values() {
			if value > zero {
				s.barelyRegular = s.barelyRegular || value <= loose
				if k > 0 {
					g.spread = max(g.spread, 1/math.Sqrt(value))
				}
				break
			}
			v, err := null.next()
			if err != nil {
				return err
			}
			for a, member := range members {
				v[member] = e.Vectors().At(a, k)
			}
			g.leak += 2 * zero
			// Rounding the entries moves an eigenvalue by at most ε‖block‖. One above
			// that is real, and lets Yv be as long as its root.
			if value = rayleigh(&block, e.Vectors(), k); value > eps*magnitude(&block) {
				g.spread = max(g.spread, math.Sqrt(value)/eps)
			}
		}
	}
	return g.setNull(&null)
}

// rayleigh returns vᵀav for column k of vectors. Near zero, that is a few times more
// accurate than the eigenvalue that came with v.
func rayleigh(a, vectors *mat.Dense, k int) (sum float64) {
	n, _ := a.Dims()
	for i := range n {
		var image float64
		for j, entry := range a.Row(i) {
			image += entry * vectors.At(j, k)
		}
		sum += vectors.At(i, k) * image
	}
	return sum
}

// smallBlock is the size up to which a block costs too little to interrupt.
const smallBlock = 50

// span collects vectors in rows, in room for twice as many as their size.
type span struct {
	size, count int
	rows        mat.Dense
	qr          mat.QR
}

// next returns a zero row to fill.
func (p *span) next() ([]float64, error) {
	if p.count == 0 {
		p.rows.Reset(2*p.size, p.size)
	} else if p.count == 2*p.size {
		if err := p.qr.Factorize(&p.rows); err != nil {
			return nil, err
		}
		p.qr.R(&p.rows)
		p.count = p.size
	}
	p.count++
	return p.rows.Row(p.count - 1), nil
}

// setNull takes an orthonormal basis of the span. Blocks that overlap give the
// same vector again up to rounding, so what is nearly dependent is left out.
func (g *group) setNull(p *span) error {
	if p.count == 0 {
		return nil
	}
	const independent = 1e-6 // the least singular value of unit vectors that differ by more than rounding
	d := svd.Thin{Threads: p.qr.Threads}
	used := p.rows.View(0, 0, p.count, p.size)
	if err := d.Factorize(&used); err != nil {
		return err
	}
	rank, least := 0, 1.0
	for _, value := range d.Values() {
		if value > independent {
			rank, least = rank+1, min(least, value)
		}
	}
	kept := d.V().View(0, 0, p.size, rank)
	g.null = kept.Clone()
	g.spread, g.leak = max(g.spread, 1)/least, math.Sqrt(g.leak*float64(p.size))/least
	return nil
}

// nullSpace returns the null vectors of all groups as n-vectors, or nil.
func (s *solver) nullSpace() *mat.Dense {
	all, width := mat.New(s.n, 0), 0
	for _, g := range s.groups {
		if g.null != nil {
			_, k := g.null.Dims()
			width += k
		}
	}
	if width == 0 {
		return nil
	}
	all.Reset(s.n, width)
	for _, g := range s.groups {
		if g.null != nil {
			_, k := g.null.Dims()
			width -= k
			for a, i := range g.index {
				copy(all.Row(i)[width:], g.null.Row(a))
			}
		}
	}
	return all
}
