package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/internal/problems"
)

// startInstances is the number of instances in Gillis and Sharma's section 4.2.4.
const startInstances = 100

var starts = [...]procrustes.Init{procrustes.InitZero, procrustes.InitUnconstrained, procrustes.InitDiagonal, procrustes.InitRecursive}

// staircase is a row of the paper's table 4.1.
type staircase struct {
	label           string
	entry           func(*rand.Rand) float64 // of B
	mean, deviation [len(starts)]float64
}

var staircases = []staircase{
	{"Gaussian B", (*rand.Rand).NormFloat64, [...]float64{36.97, 8764.30, 36.73, 33.72}, [...]float64{0.81, 1673.09, 0.81, 0.78}},
	{"uniform B", (*rand.Rand).Float64, [...]float64{21.37, 5799.61, 21.08, 17.45}, [...]float64{0.27, 726.11, 0.26, 0.29}},
}

const staircaseNote = "X is diag(1, 2, …, 10, 20, …, 100, 200, …, 10000), of order 37 whatever --sizes says."

func (c staircase) generate(rng *rand.Rand) *problem {
	x := problems.Staircase()
	n, _ := x.Dims()
	return symmetric(x, problems.Fill(n, n, func(int, int) float64 { return c.entry(rng) }))
}

// startErrors is table 4.1.
func startErrors(b *bench, s *report.Section) error {
	instances := cmp.Or(b.repeats, startInstances)
	table := s.Table("", fmt.Sprintf("‖AX−B‖ at the starting point, over %d instances", instances))
	for _, c := range staircases {
		var errors [len(starts)][]float64
		var optima []float64
		for k := range instances {
			p, err := b.instance(c.label, k, instances, c.generate)
			if err != nil {
				return err
			}
			optima = append(optima, p.optimum)
			for i, start := range starts {
				res, err := p.solve(b.ctx, &procrustes.Options{Method: procrustes.FGM, Init: start, MaxIter: 1, History: true})
				if res == nil {
					return err
				}
				errors[i] = append(errors[i], math.Sqrt(res.History[0].Objective))
			}
		}
		row := func(name string, sample []float64, quotedMean, quotedDeviation float64) {
			table.Add(report.Text("problem", c.label), report.Text("start", name),
				report.Fixed("error", mean(sample), 2), report.Fixed("error", quotedMean, 2).Quote(),
				report.Fixed("deviation", deviation(sample), 2), report.Fixed("deviation", quotedDeviation, 2).Quote(),
				withinNoise(sample, quotedMean, quotedDeviation, startInstances))
		}
		for i, start := range starts {
			row(string(start), errors[i], c.mean[i], c.deviation[i])
		}
		row("(optimum)", optima, none, none)
	}
	s.Note(staircaseNote + " " + withinNoiseNote)
	return nil
}

// startConvergence is figure 4.1, which has only FGM.
func startConvergence(b *bench, s *report.Section) error {
	limit := b.iterations(1000)
	table := s.Table("", fmt.Sprintf("Each method from each start, for at most %d iterations", limit))
	var paper claims
	for _, c := range staircases {
		var entrants []*entrant
		for _, start := range starts {
			entrants = append(entrants, b.entrants(procrustes.Options{Init: start, MaxIter: limit})...)
		}
		r, err := b.race(c.label, b.instances(startInstances), c.generate, entrants)
		if err != nil {
			return err
		}
		drawn := cmp.Or(r.find(string(procrustes.FGM)), entrants[0]).name
		figure := &race{label: c.label}
		for _, e := range entrants {
			table.Add(r.row(e, report.Text("start", string(e.options.Init)), report.Fixed("iterations", e.mean(iterationsOf), 0),
				report.Fixed("error", e.mean(func(r *run) float64 { return math.Sqrt(r.Objective) }), 2))...)
			if e.name == drawn {
				style := len(starts) - 1 - len(figure.entrants)
				figure.entrants = append(figure.entrants, &entrant{name: string(e.options.Init), style: style, runs: e.runs})
			}
		}
		s.Plot(figure.curves(drawn + " from each starting point"))
		if drawn == string(procrustes.FGM) {
			end := each(figure.entrants, func(e *entrant) float64 { return e.mean(excessOf) })
			paper.below("fgm ends lowest from the recursive start", end[3], slices.Min(end[:3]))
			paper.below("fgm ends higher from the unconstrained start than from zero", end[0], end[1])
		}
	}
	paper.write(s)
	s.Note(staircaseNote)
	return nil
}
