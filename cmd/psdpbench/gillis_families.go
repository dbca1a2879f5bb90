package main

import (
	"fmt"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/internal/problems"
)

// The settings of Gillis and Sharma's section 5.
const (
	gillisInstances  = 10
	gillisIterations = 1000
)

// familyConvergence is figure 5.1.
func familyConvergence(b *bench, s *report.Section) error {
	limit := b.iterations(gillisIterations)
	table := s.Table("", fmt.Sprintf("‖AX−B‖/‖B‖ in %%, in runs of at most %d iterations", limit))
	var paper claims
	for _, f := range b.families(100, 24) {
		r, err := b.raceFamily(f, symmetric, gillisInstances, procrustes.Options{MaxIter: limit})
		if err != nil {
			return err
		}
		for _, e := range r.entrants {
			after := func(k int) report.Cell { return report.Fixed(fmt.Sprint("after ", k), e.at(k).percent, 2) }
			table.Add(r.row(e, after(10), after(100), report.Fixed("at the end", e.mean(percentOf), 2),
				report.Fixed("iterations", e.mean(iterationsOf), 0))...)
		}
		s.Plot(r.errorCurves("As in Gillis and Sharma's figure 5.1"))
		s.Plot(r.curves("The same runs, against the certified optimum"))

		// The area under a curve ranks methods also where all of them converge.
		area := func(m procrustes.Method) float64 { return r.find(string(m)).mean(logArea(limit)) }
		fgm, partan := area(procrustes.FGM), area(procrustes.ParTan)
		paper.below("gradient is behind fgm and partan", max(fgm, partan), area(procrustes.Gradient))
		if f.kind != problems.WellConditioned || f.size.m < f.size.n {
			paper.below("an-fgm is ahead of both if X is ill-conditioned or of rank below n", area(procrustes.ANFGM), min(fgm, partan))
		}
		switch f.kind {
		case problems.IllConditioned:
			apart := r.find(string(procrustes.FGM)).mean(percentOf) - r.find(string(procrustes.ParTan)).mean(percentOf)
			paper.below("fgm and partan end alike, within 1% of ‖B‖, if X is ill-conditioned", math.Abs(apart), 1)
			paper.below("fgm is ahead of partan if X is ill-conditioned", fgm, partan)
		case problems.RankDeficient:
			paper.below("partan is ahead of fgm if X is rank deficient", partan, fgm)
		}
	}
	paper.write(s)
	s.Note("The paper gives only plots, so its conclusions are tried in place of its figures. " +
		"One curve is ahead of another if the mean logarithm of its excess is lower.")
	return nil
}

// logArea returns the sum of log(excess) over that many iterations of a run.
func logArea(limit int) func(*run) float64 {
	return func(r *run) float64 {
		height := func(m moment) float64 { return math.Log(max(m.excess, gapFloor)) }
		sum := float64(limit-r.last().iteration) * height(r.last())
		for _, m := range r.trace {
			sum += height(m)
		}
		return sum
	}
}

// gillisSeconds is the paper's table 5.1.
var gillisSeconds = map[procrustes.Method]*column{
	procrustes.Gradient: {6.71, 1.48, 5.58, 5.87, 1.37, 5.49, 6.22, 1.67, 5.33},
	procrustes.FGM:      {6.57, 1.49, 5.59, 5.67, 1.32, 5.20, 6.56, 1.42, 5.33},
	procrustes.ParTan:   {8.16, 2.13, 6.31, 7.49, 2.00, 6.75, 7.27, 2.22, 6.55},
	procrustes.ANFGM:    {7.01, 1.52, 1.45, 5.64, 1.33, 1.28, 1.58, 0.34, 0.36},
}

// familyTimes is table 5.1.
func familyTimes(b *bench, s *report.Section) error {
	table := s.Table("", "Seconds for 1000 iterations")
	for _, f := range b.families(100, 24) {
		r, err := b.raceFamily(f, symmetric, gillisInstances, procrustes.Options{MaxIter: b.iterations(gillisIterations)})
		if err != nil {
			return err
		}
		fgm := r.find(string(procrustes.FGM)).mean(thousandIterations)
		for _, e := range r.entrants {
			ours, quoted := e.mean(thousandIterations), f.quoted(gillisSeconds[e.options.Method])
			quotedRatio := quoted / f.quoted(gillisSeconds[procrustes.FGM])
			verdict := withinFactor("time over fgm's", ours/fgm, quotedRatio, 2)
			if e.options.Method == procrustes.FGM {
				verdict.Text = "" // both ratios are 1 by definition
			}
			table.Add(r.row(e, report.Fixed("steps run", e.mean(iterationsOf), 0),
				report.Number("seconds for 1000", ours), report.Fixed("seconds", quoted, 2).Quote(),
				report.Fixed("over fgm", ours/fgm, 2), report.Fixed("over fgm", quotedRatio, 2).Quote(), verdict)...)
		}
	}
	s.Note("A run ends once it is certified, and its time is then extended to 1000 iterations at the pace that it kept; " +
		"auto and admm end so early that only their time to accuracy is given. " +
		"The time over fgm's agrees if it is within a factor of 2 of the quoted ratio.")
	return nil
}

// thousandIterations returns the time that a run would take with 1000 iterations,
// or NaN if it had none. The splitting's steps differ too much in cost to extend.
func thousandIterations(r *run) float64 {
	if r.Method == procrustes.ADMM {
		return none
	}
	first, last := r.trace[0], r.last()
	pace := (last.seconds - first.seconds) / float64(last.iteration-first.iteration)
	return r.seconds + pace*float64(gillisIterations-r.Iterations)
}

// The paper's table 5.2.
var (
	gillisANFGM        = column{83.77, 93.06, 60.85, 78.09, 89.44, 54.08, 82.96, 91.85, 77.10}
	gillisSDPT3        = column{83.77, 93.06, 60.86, 76.19, 88.70, 54.36, 82.97, 91.85, 77.10}
	gillisSDPT3Seconds = column{10.75, 2.26, 21.38, 16.91, 2.97, 25.93, 20.21, 2.96, 19.60}
	gillisANFGMSeconds = column{0.36, 0.01, 0.02, none, none, 10.78, 0.01, 0, 0}
)

// familyAccuracy is table 5.2.
func familyAccuracy(b *bench, s *report.Section) error {
	limit := b.iterations(manyIterations)
	var times profile
	for _, f := range b.families(60, 60) {
		if err := b.compareOptimum(s, f, symmetric, gillisInstances, &gillisSDPT3, nil, &gillisSDPT3Seconds); err != nil {
			return err
		}
		r, err := b.raceFamily(f, symmetric, gillisInstances, procrustes.Options{MaxIter: limit})
		if err != nil {
			return err
		}
		times.addRace(r)
		for _, e := range r.entrants {
			above, seconds := none, none
			if e.options.Method == procrustes.ANFGM && limit == manyIterations {
				above, seconds = f.quoted(&gillisANFGM)-f.quoted(&gillisSDPT3), f.quoted(&gillisANFGMSeconds)
			}
			s.Table("methods", fmt.Sprintf("Each method, for at most %d iterations", limit)).Add(append(
				r.row(e, report.Fixed("iterations", e.mean(iterationsOf), 0), report.Fixed("error %", e.mean(percentOf), 2),
					report.Fixed("above the optimum", e.mean(pointsAbove), 2), report.Fixed("above SDPT3", above, 2).Quote(),
					verdictOnPoints(e.mean(pointsAbove), above)),
				report.Fixed("seconds to 0.01%", seconds, 2).Quote())...)
		}
	}
	times.write(s)
	s.Note(withinNoiseNote + " " + verdictOnPointsNote)
	s.Note("The paper gives an-fgm as much time as SDPT3 took, which by its table 5.1 is some thousands of iterations. " +
		"It reports that SDPT3 failed on every ill-conditioned 60×30 problem, so an-fgm's error above SDPT3 there " +
		"is not its error above the optimum.")
	return nil
}

// pointsAbove returns the error less the optimum, in % of ‖B‖.
func pointsAbove(r *run) float64 { return percentOf(r) * r.excess / (1 + r.excess) }

const verdictOnPointsNote = "The error above the optimum is in % of ‖B‖. It agrees within a factor of 2, or within 0.02."

func verdictOnPoints(ours, quoted float64) report.Cell {
	return report.Verdict("error above the optimum within a factor of 2, or within 0.02% of ‖B‖", ours, min(quoted/2, quoted-0.02), max(2*quoted, quoted+0.02))
}
