package corr

import (
	"slices"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// group is a set of two or more variables that fixed entries connect. Whether
// its entries can be met does not depend on any other group.
type group struct {
	index []int      // the variables, ascending
	mask  mat.Dense  // 1 on the fixed entries, the diagonal included
	c     mat.Dense  // their values, and zero elsewhere
	null  *mat.Dense // orthonormal columns that every feasible Y annihilates, or nil

	spread float64 // the factor by which rounding in the blocks is magnified in null
	leak   float64 // a bound on ‖Y·null‖ for feasible Y, which rounding keeps from zero
}

// findGroups returns the groups, and the variables that are in none. It leaves
// out those with a free diagonal, whose entries can always be met by raising it.
func (p *problem) findGroups() (groups []*group, single []int) {
	seen := make([]bool, p.n)
	for first := range p.n {
		if seen[first] || p.free[first] {
			continue
		}
		index := []int{first}
		seen[first] = true
		for k := 0; k < len(index); k++ {
			for j, w := range p.w.Row(index[k]) {
				if splitting.IsFixed(w) && !seen[j] && !p.free[j] {
					index, seen[j] = append(index, j), true
				}
			}
		}
		if len(index) == 1 {
			single = append(single, first)
			continue
		}
		slices.Sort(index)
		g := &group{index: index}
		principal(&g.mask, &p.w, index)
		principal(&g.c, &p.c, index)
		mask, c := dense.Flat(&g.mask), dense.Flat(&g.c)
		for k, w := range mask {
			if mask[k] = 1; !splitting.IsFixed(w) {
				mask[k], c[k] = 0, 0
			}
		}
		groups = append(groups, g)
	}
	return groups, single
}

// violation sets dst to y − c on the fixed entries and zero elsewhere, and
// returns its norm.
func (g *group) violation(dst, y *mat.Dense) float64 {
	dst.Reset(y.Dims())
	out, from, c := dense.Flat(dst), dense.Flat(y), dense.Flat(&g.c)
	for k, fixed := range dense.Flat(&g.mask) {
		out[k] = fixed * (from[k] - c[k])
	}
	return dst.Norm()
}

// infeasible returns the error for the fixed entries among some of the group's
// variables.
func (g *group) infeasible(among []int, floor float64) error {
	const most = 12
	var names []string
	for _, a := range slices.Sorted(slices.Values(among))[:min(len(among), most)] {
		names = append(names, strconv.Itoa(g.index[a]))
	}
	text := "the fixed entries among rows " + strings.Join(names, ", ")
	if len(among) > most {
		text += " and " + strconv.Itoa(len(among)-most) + " more"
	}
	text += " (counted from 0) belong to no correlation matrix"
	if floor > 0 {
		text += " with eigenvalues of at least " + fault.Number(floor)
	}
	return fault.New(text, procrustes.ErrInfeasible)
}
