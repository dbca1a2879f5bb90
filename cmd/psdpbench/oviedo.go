package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/internal/problems"
)

// The settings of Oviedo's section 4.
const (
	oviedoInstances  = 50
	oviedoIterations = 10000
	oviedoStepTol    = 1e-5
	// From this experiment on, the planted matrix has only two zero eigenvalues.
	firstNearlyDefinite = 13
)

// oviedoMisprints has the sizes that fit the results of two experiments, and why
// the printed ones cannot.
var oviedoMisprints = map[int]struct {
	size size
	why  string
}{
	3:  {size{n: 1000, m: 1000}, "100 measurements leave most of A free, so no method could come within 1e-6 of the planted matrix"},
	13: {size{n: 100, m: 70}, "70 measurements fix an A of order 10, so no method could stop at a distance of 19 from the planted matrix"},
}

func oviedoExperiments(methods []string) []experiment {
	return each(oviedoCases, func(c oviedoCase) experiment {
		title := fmt.Sprintf("Exact data, %v, singular values of problem %d", c.fitting(), c.spectrum)
		if c.number >= firstNearlyDefinite {
			title += ", A of rank n−2"
		}
		return experiment{fmt.Sprint("oviedo-e", c.number), title, oviedo, methods, c.run}
	})
}

// oviedoSummary follows two or more of the experiments.
var oviedoSummary = experiment{name: "oviedo", title: "Those experiments together", source: oviedo, run: func(b *bench, s *report.Section) error {
	b.oviedo.write(s)
	s.Note("Exact data flatter auto and admm: the unconstrained solution is already feasible, so they need little more than the SVD of X. " +
		"The other experiments have noise.")
	return nil
}}

// fitting returns the size that the quoted results belong to.
func (c oviedoCase) fitting() size { return cmp.Or(oviedoMisprints[c.number].size, c.size) }

// cheap reports whether --quick can afford the paper's own size and iterations.
func (c oviedoCase) cheap() bool {
	var steps float64
	for _, row := range c.rows {
		steps += row.iterations
	}
	return steps*math.Pow(float64(c.fitting().n), 3) < 1e9
}

func (c oviedoCase) race(b *bench, z size, instances int, entrants []*entrant) (*race, error) {
	return b.race(fmt.Sprintf("E%d %v", c.number, z), instances, func(rng *rand.Rand) *problem {
		x, exact, planted, start := problems.Oviedo(rng, c.spectrum, z.n, z.m, c.number >= firstNearlyDefinite)
		p := symmetric(x, exact)
		p.planted, p.start = planted, start
		return p
	}, entrants)
}

func (c oviedoCase) run(b *bench, s *report.Section) error {
	paper := c.fitting()
	opts := procrustes.Options{MaxIter: b.iterations(oviedoIterations), Paper: procrustes.PaperOptions{StepTol: oviedoStepTol, Gamma: c.gamma}}
	quick := orders(20)
	if c.cheap() && b.sizes == nil {
		quick, opts.MaxIter = []size{paper}, cmp.Or(b.maxIter, oviedoIterations)
	}
	table := s.Table("", fmt.Sprintf("Each method, until its step is 1e-5 or for %d iterations, with γ = %g", opts.MaxIter, c.gamma))
	comparable := false
	for _, z := range b.pick([]size{paper}, quick) {
		z = size{n: z.n, m: cmp.Or(z.m, max(1, z.n*paper.m/paper.n))}
		r, err := c.race(b, z, b.instances(oviedoInstances), b.entrants(opts))
		if err != nil {
			return err
		}
		b.oviedo.addRace(r)
		same := z == paper && opts.MaxIter == oviedoIterations
		comparable = comparable || same
		for _, e := range r.entrants {
			quoted := oviedoRow{none, none, none, none, none, none}
			if i := slices.Index(unreduced[:], e.options.Method); i >= 0 && same {
				quoted = c.rows[i]
			}
			steps := e.mean(iterationsOf)
			table.Add(report.Text("problem", r.label), report.Text("method", e.name), report.Fixed("steps", steps, 0), report.Fixed("steps", quoted.iterations, 0).Quote(),
				withinFactor("steps", steps, quoted.iterations, 1.5),
				report.Number("F", e.mean(func(r *run) float64 { return r.Objective / 2 })), report.Number("F", quoted.value).Quote(),
				report.Number("distance", e.mean(distanceOf)), report.Number("distance", quoted.distance).Quote(),
				verdictOnDistance(z, e.mean(distanceOf), quoted.distance), e.ended())
			s.Table("work", "Evaluations of F in those runs, and the length of their last step").Add(
				report.Text("problem", r.label), report.Text("method", e.name),
				report.Fixed("evaluations", e.mean(ofGradient(func(r *run) float64 { return float64(r.Evaluations) })), 0),
				report.Fixed("evaluations", quoted.evaluations, 0).Quote(),
				report.Number("last step", e.mean(ofGradient(func(r *run) float64 { return r.LastStep }))), report.Number("last step", quoted.lastStep).Quote())
			s.Table("times", "Time of those runs, and to the same accuracy").Add(r.row(e,
				report.Number("seconds", e.mean(secondsOf)), report.Number("seconds", quoted.seconds).Quote())...)
		}
		s.Plot(r.curves("Exact data. A dot is a method that needs at most one iteration"))
	}
	note := "F is ‖AX−B‖²/2, and the distance is from the planted matrix. The last step is ‖Aₖ−Aₖ₋₁‖. " +
		"The paper calls them Fval, Global Error and XErr, and the evaluations Nfe."
	if c.number < firstNearlyDefinite {
		note += " The paper says that the planted matrix is the positive part of a Gaussian one. " +
			"Its steps and distances fit entries uniform in [0, 1), which we use."
	}
	if !comparable {
		s.Note(note)
		return nil
	}
	s.Caveat = c.inferred()
	s.Note(note + " The steps agree within a factor of 1.5. One instance can differ from the next by more than that; --full takes the paper's 50. " +
		fmt.Sprintf("The distance agrees within a factor of %g. ", distanceFactor(paper)) +
		"The other columns get no verdict: the evaluations follow the steps, and F and the last step show only where the rule stopped a run.")
	if paper.m < paper.n {
		s.Note("Unlike the paper's, a run also ends once it is optimal. That can shorten fgm, " +
			"whose momentum goes on moving A in directions that X never probes.")
	}
	return c.checkMisprint(b, s, opts)
}

// inferred says which settings come from the paper's results, and not its text.
func (c oviedoCase) inferred() string {
	var sentences []string
	if c.number < firstNearlyDefinite {
		sentences = append(sentences, "The planted matrix's uniform entries are inferred.")
	}
	if c.fitting() != c.size {
		sentences = append(sentences, "The size is inferred.")
	}
	return strings.Join(sentences, " ")
}

func distanceOf(r *run) float64 { return r.distance }

// distanceFactor is tight for m < n. The distance then lies in the directions that
// X never probes, and hardly varies between instances.
func distanceFactor(z size) float64 {
	if z.m < z.n {
		return 1.1
	}
	return 1.5
}

func verdictOnDistance(z size, ours, quoted float64) report.Cell {
	c := withinFactor("distance", ours, quoted, distanceFactor(z))
	c.Head = "distance verdict"
	return c
}

// ofGradient returns a figure that only the gradient methods have.
func ofGradient(figure func(*run) float64) func(*run) float64 {
	return func(r *run) float64 {
		if r.Evaluations == 0 {
			return none
		}
		return figure(r)
	}
}

// checkMisprint runs the paper's own method at both sizes, if they differ.
func (c oviedoCase) checkMisprint(b *bench, s *report.Section, opts procrustes.Options) error {
	misprint, ok := oviedoMisprints[c.number]
	if !ok {
		return nil
	}
	quoted := c.rows[slices.Index(unreduced[:], procrustes.SPG)]
	opts.Method, opts.MaxIter = procrustes.SPG, 4*int(quoted.iterations)
	for _, z := range []size{c.size, misprint.size} {
		e := &entrant{name: string(opts.Method), options: opts}
		if _, err := c.race(b, z, 1, []*entrant{e}); err != nil {
			return err
		}
		s.Table("size", fmt.Sprintf("spg at the printed size and at ours, for at most %d iterations", opts.MaxIter)).Add(
			report.Text("size", z.String()), report.Fixed("steps", e.mean(iterationsOf), 0), report.Fixed("steps", quoted.iterations, 0).Quote(),
			e.ended(), report.Number("distance", e.mean(distanceOf)), report.Number("distance", quoted.distance).Quote(),
			withinFactor("distance at each size", e.mean(distanceOf), quoted.distance, 10))
	}
	s.Note(fmt.Sprintf("The paper prints the size %v, which does not fit its results: %s. We ran %v. "+
		"There, a distance agrees within a factor of 10.", c.size, misprint.why, misprint.size))
	return nil
}
