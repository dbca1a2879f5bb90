package main

import (
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/plot"
)

var (
	iterationsAxis = plot.Axis{Label: "iterations", Log: true}
	excessAxis     = plot.Axis{Label: "relative excess over the optimum", Log: true}
)

// curves plots the entrants' mean excess against the iterations.
func (r *race) curves(subtitle string) *plot.Plot {
	p := &plot.Plot{Name: r.label, Title: "Convergence: " + r.label, Subtitle: subtitle, X: iterationsAxis, Y: excessAxis}
	return r.draw(p, func(m moment) (x, y float64) { return float64(m.iteration), max(m.excess, gapFloor) })
}

// curvesInTime plots it against the mean time of a call that stops there.
func (r *race) curvesInTime(subtitle string) *plot.Plot {
	p := &plot.Plot{Name: r.label + " time", Title: "Convergence: " + r.label, Subtitle: subtitle, X: plot.Axis{Label: "seconds", Log: true}, Y: excessAxis}
	return r.draw(p, func(m moment) (x, y float64) { return m.seconds, max(m.excess, gapFloor) })
}

// errorCurves plots the error itself, which tells slow methods apart.
func (r *race) errorCurves(subtitle string) *plot.Plot {
	p := &plot.Plot{Name: r.label + " error", Title: "Error: " + r.label, Subtitle: subtitle, X: iterationsAxis, Y: plot.Axis{Label: "‖AX−B‖/‖B‖ (%)"}}
	return r.draw(p, func(m moment) (x, y float64) { return float64(m.iteration), m.percent })
}

// draw samples the iterations evenly on a log scale. A curve ends where it falls
// below what the optimum can show, so a method that needs at most one iteration
// is a dot. auto and admm share a curve where they are the same method.
func (r *race) draw(p *plot.Plot, place func(moment) (x, y float64)) *plot.Plot {
	automatic, admm := r.find(auto), r.find(string(procrustes.ADMM))
	same := automatic != nil && admm != nil && slices.EqualFunc(automatic.runs, admm.runs, func(a, b *run) bool { return a.Method == b.Method })
	for _, e := range r.entrants {
		name := e.name
		switch {
		case same && e == admm:
			continue
		case same && e == automatic:
			name += " = " + admm.name
		}
		last := slices.Max(each(e.runs, func(r *run) int { return r.last().iteration }))
		for k := 1; ; k = min(last, k+1+k/20) {
			m := e.at(k)
			x, y := place(m)
			p.Add(name, e.style, x, y)
			if k >= last || m.excess <= gapFloor {
				break
			}
		}
	}
	return p
}

// at returns the mean figures after that many iterations. The time includes the
// way back to A.
func (e *entrant) at(iteration int) moment {
	sum, count := moment{iteration: iteration}, float64(len(e.runs))
	for _, r := range e.runs {
		m := r.at(iteration)
		sum.seconds += r.stoppingAt(m) / count
		sum.percent += m.percent / count
		sum.excess += m.excess / count
	}
	return sum
}
