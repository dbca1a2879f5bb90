package main

import (
	"math/rand/v2"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
)

// family is one of the problems of Gillis and Sharma's section 5, which Baghel,
// Gillis and Sharma use too.
type family struct {
	kind problems.Family
	size size
	// row is its place in the papers' tables, or −1 at another size.
	row int
}

// shapes returns m = n, m = 2n and n = 2m, with that longer side.
func shapes(side int) []size {
	return []size{{n: side, m: side}, {n: side / 2, m: side}, {n: side, m: side / 2}}
}

// families returns the problems to run, where a paper's longer side is that.
func (c *config) families(paper, quick int) (all []family) {
	var sizes []size
	for _, z := range c.pick(orders(paper), orders(quick)) {
		if z.m == 0 {
			sizes = append(sizes, shapes(z.n)...)
		} else {
			sizes = append(sizes, size{n: z.n, m: z.m})
		}
	}
	for i, kind := range []problems.Family{problems.WellConditioned, problems.IllConditioned, problems.RankDeficient} {
		for _, z := range sizes {
			f := family{kind, z, slices.Index(shapes(paper), z)}
			if f.row >= 0 {
				f.row += 3 * i
			}
			if !slices.Contains(all, f) {
				all = append(all, f)
			}
		}
	}
	return all
}

func (f family) label() string { return string(f.kind) + " " + f.size.String() }

// cone poses a problem: it is symmetric or nonsymmetric.
type cone func(x, b *mat.Dense) *problem

func (f family) generator(pose cone) generator {
	return func(rng *rand.Rand) *problem { return pose(problems.GillisSharma(rng, f.kind, f.size.n, f.size.m)) }
}

// column is a column of a paper's table, with a value for each family.
type column [9]float64

// quoted returns the family's value, or none if there is no column or the size is
// not the paper's.
func (f family) quoted(c *column) float64 {
	if c == nil || f.row < 0 {
		return none
	}
	return c[f.row]
}

// raceFamily runs every method on a family, where the paper has that many instances.
func (b *bench) raceFamily(f family, pose cone, instances int, opts procrustes.Options) (*race, error) {
	return b.race(f.label(), b.instances(instances), f.generator(pose), b.entrants(opts))
}

// compareOptimum adds a row that sets the certified optimum beside SDPT3's error
// and time. The optimum is cheap, so it takes at least the paper's instances.
// Where the problems have a spectral error, that is the one compared.
func (b *bench) compareOptimum(s *report.Section, f family, pose cone, instances int, percent, spread, seconds *column) error {
	count := max(instances, b.repeats)
	var errors, spectral []float64
	for k := range count {
		p, err := b.instance(f.label(), k, count, f.generator(pose))
		if err != nil {
			return err
		}
		errors = append(errors, 100*p.optimum/p.normB)
		if p.spectral != nil {
			spectral = append(spectral, p.spectral(p.answer))
		}
	}
	row := report.Row{report.Text("problem", f.label()), report.Count("instances", count),
		report.Fixed("error %", mean(errors), 2), report.Fixed("deviation", deviation(errors), 2)}
	if spectral != nil {
		row = append(row, report.Fixed("spectral error %", mean(spectral), 2), report.Fixed("spectral deviation", deviation(spectral), 2))
		errors = spectral
	}
	s.Table("optimum", "The certified optimum of ‖AX−B‖/‖B‖, beside the interior-point solver SDPT3").Add(append(row,
		report.Fixed("SDPT3 error %", f.quoted(percent), 2).Quote(), report.Fixed("SDPT3 deviation", f.quoted(spread), 2).Quote(),
		withinNoise(errors, f.quoted(percent), f.quoted(spread), instances),
		report.Fixed("SDPT3 seconds", f.quoted(seconds), 2).Quote())...)
	return nil
}
