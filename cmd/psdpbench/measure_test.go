package main

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
)

// scripted returns a problem with the optimum 1, whose iterate k has the excess
// 10⁻ᵏ, and whose answer is worse than its last iterate by that much. A step rule
// stops it at k = 2.
func scripted(worse float64) *problem {
	return &problem{normB: 2, optimum: 1, unit: 1, solve: func(ctx context.Context, o *procrustes.Options) (*procrustes.Result, error) {
		r := procrustes.Report{Status: procrustes.Optimal}
		for ; ; r.Iterations++ {
			norm := 1 + math.Pow10(-r.Iterations)
			r.Objective = (norm + worse) * (norm + worse)
			o.Progress(procrustes.Progress{Iteration: r.Iterations, Objective: norm * norm})
			if ctx.Err() != nil || o.Paper.StepTol > 0 && r.Iterations == 2 {
				r.Status = procrustes.Stopped
				return &procrustes.Result{Report: r}, procrustes.ErrStopped
			}
			if r.Iterations == 8 {
				return &procrustes.Result{Report: r}, nil
			}
		}
	}}
}

func TestTimeToAccuracy(t *testing.T) {
	b := benchFor(t, &config{accuracy: 3e-4, timeout: time.Hour})
	measure := func(p *problem, o procrustes.Options) *run {
		r, err := b.measure(p, o)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	r := measure(scripted(0), procrustes.Options{})
	if want := r.seconds - (r.at(8).seconds - r.at(4).seconds); r.toAccuracy != want || math.Abs(r.excess-1e-8) > 1e-15 {
		t.Errorf("got %+v, want the time %g", r, want)
	}
	if m := r.at(1); math.Abs(m.percent-55) > 1e-12 || r.at(100) != r.at(8) {
		t.Errorf("got the trace %v", r.trace)
	}
	if r = measure(scripted(1e-3), procrustes.Options{}); !math.IsInf(r.toAccuracy, 1) {
		t.Errorf("an answer short of the accuracy was timed: %+v", r)
	}
	r = measure(scripted(0), procrustes.Options{Paper: procrustes.PaperOptions{StepTol: 1}})
	if r.Iterations != 2 || r.ended != byStepRule || math.IsInf(r.toAccuracy, 1) {
		t.Errorf("the step rule should end the run, and not the timing: %+v", r)
	}
}

func TestProfile(t *testing.T) {
	var p profile
	failed := math.Inf(1)
	for _, times := range [][2]float64{{1, 2}, {50, 1}, {3, failed}, {failed, failed}} {
		p.add([]timing{{"a", 0, times[0]}, {"b", 1, times[1]}})
	}
	var s report.Section
	p.write(&s)
	for i, want := range []string{"a 50 50 50 75 75", "b 25 50 50 50 50"} {
		if got := strings.Join(each(s.Tables[0].Rows[i], func(c report.Cell) string { return c.Text }), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if points := s.Plots[0].Series[0].Points; points[len(points)-2] != [2]float64{50, 75} {
		t.Errorf("got the steps %v", points)
	}
}

func TestStatistics(t *testing.T) {
	if got := exponent([]float64{2, 5, 11}, []float64{7 * 8, 7 * 125, 7 * 1331}); math.Abs(got-3) > 1e-12 {
		t.Errorf("got the exponent %g, want 3", got)
	}
	// The deviation is 2, so three standard errors against a mean of 6 are 4.24.
	for quoted, want := range map[float64]string{14.2: "agrees", 14.3: "ours lower", 5.7: "ours higher", none: ""} {
		if got := withinNoise([]float64{8, 10, 12}, quoted, none, 6).Text; got != want {
			t.Errorf("against %g: got %q, want %q", quoted, got, want)
		}
	}
	// A quoted deviation of 4 makes them 6.
	for quoted, want := range map[float64]string{15.9: "agrees", 16.1: "ours lower"} {
		if got := withinNoise([]float64{8, 10, 12}, quoted, 4, 6).Text; got != want {
			t.Errorf("against %g ± 4: got %q, want %q", quoted, got, want)
		}
	}
	if got := tally([]string{"b", "a", "b"}).Text; got != "1 a, 2 b" {
		t.Errorf("got the tally %q", got)
	}
	var c claims
	c.below("x", 1, 2)
	c.below("x", 2, 1)
	c.below("x", none, 1)
	if c.held["x"] != 1 || c.tried["x"] != 2 {
		t.Errorf("got %+v", c)
	}
}

func TestUsualMeasurements(t *testing.T) {
	for n, most := range map[int]int{6: 1_000_000, 100: 100_000, 20_000: 1000} {
		if got := new(config).measurements(size{n: n}); slices.Max(got) != most {
			t.Errorf("n = %d: got %v, want up to %d", n, got, most)
		}
	}
}

func TestProgress(t *testing.T) {
	for terminal, want := range map[bool]string{false: "s e: p, 2/3, fgm, step 7\n", true: "s e: p, 2/3, fgm, step 7\r "} {
		var out strings.Builder
		p := newProgress(&out, false)
		p.terminal, p.interval, p.next = terminal, time.Hour, p.start.Add(time.Hour)
		p.begin("e")
		p.doing("p", "fgm", 1, 3)
		p.next = p.start
		p.tick(7)
		p.tick(8)
		p.clear()
		if got := out.String(); !strings.Contains(got, want) || strings.Count(got, "fgm") != 1 {
			t.Errorf("got %q, want %q once", got, want)
		}
	}
}
