package main

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/svd"
)

const baghelInstances = 20

// baghelOptions has the stopping rule of Baghel, Gillis and Sharma's section 6.1.
func (c *config) baghelOptions() procrustes.Options {
	return procrustes.Options{MaxIter: c.iterations(manyIterations), Paper: procrustes.PaperOptions{RelStepTol: 1e-6}}
}

// The paper's table 1.
var (
	baghelSDPT3          = column{18.37, 26.56, 17.43, 19.41, 27.00, 20.27, 21.79, 27.57, 26.17}
	baghelSDPT3Deviation = column{0.67, 0.97, 0.94, 0.56, 0.85, 2.87, 0.74, 0.84, 0.64}
	baghelSDPT3Seconds   = column{21.37, 3.09, 21.09, 34.69, 3.72, 50.58, 23.51, 2.95, 80.92}
	baghelAbove          = map[procrustes.Method]*column{
		procrustes.FGM:   {2.44e-7, -0.39e-6, 0.11e-8, 0.90, 0.63, 3.75, -1.52e-5, -5.69e-7, 0.38e-5},
		procrustes.ANFGM: {-1.50e-4, -0.36e-6, 1.34e-8, 0.11, 0.71, 0.11, -1.52e-5, -5.67e-7, 0.38e-5},
	}
	baghelSeconds = map[procrustes.Method]*column{
		procrustes.FGM:   {5.49, 0.03, 5.19, 34.72, 3.75, 50.61, 3.34, 0.68, 2.87},
		procrustes.ANFGM: {1.43, 0.09, 0.10, 1.43, 0.44, 0.38, 0.05, 0.01, 0.005},
	}
)

// withSpectralError poses the non-symmetric problem, with the error that table 1
// reports: the spectral norm of AX−B over the Frobenius norm of B.
func withSpectralError(x, b *mat.Dense) *problem {
	p := nonsymmetric(x, b)
	p.spectral = func(a *mat.Dense) float64 {
		residual := b.Clone()
		new(mat.Multiplier).Mul(residual, 1, a, mat.Plain, x, mat.Plain, -1)
		var d svd.Thin
		if d.Factorize(residual) != nil {
			return none
		}
		return 100 * d.Values()[0] / p.normB
	}
	return p
}

// nonsymmetricFamilies is table 1.
func nonsymmetricFamilies(b *bench, s *report.Section) error {
	opts := b.baghelOptions()
	var times profile
	for _, f := range b.families(60, 60) {
		if err := b.compareOptimum(s, f, withSpectralError, baghelInstances, &baghelSDPT3, &baghelSDPT3Deviation, &baghelSDPT3Seconds); err != nil {
			return err
		}
		r, err := b.raceFamily(f, withSpectralError, baghelInstances, opts)
		if err != nil {
			return err
		}
		times.addRace(r)
		if opts.MaxIter != manyIterations {
			f.row = -1 // the runs are not the paper's
		}
		for _, e := range r.entrants {
			ours, above := e.mean(func(r *run) float64 { return r.spectralAbove }), f.quoted(baghelAbove[e.options.Method])
			s.Table("methods", fmt.Sprintf("Each method, until its step is 1e-6 of its first, or for %d iterations", opts.MaxIter)).Add(
				r.row(e, report.Fixed("iterations", e.mean(iterationsOf), 0), report.Number("above the optimum", e.mean(pointsAbove)),
					report.Number("spectral above the optimum", ours), report.Number("above SDPT3", above).Quote(), verdictOnPoints(ours, above),
					report.Number("seconds", e.mean(secondsOf)), report.Number("seconds", f.quoted(baghelSeconds[e.options.Method])).Quote())...)
		}
	}
	times.write(s)
	s.Note(withinNoiseNote + " " + verdictOnPointsNote)
	s.Caveat = "The errors are compared in the spectral norm, although the paper states the Frobenius norm."
	s.Note("The authors' script divides the spectral norm of AX−B by the Frobenius norm of B, and so do the spectral columns, " +
		"which the verdicts judge. The other columns are in the Frobenius norm, which is the one minimised, " +
		"so a spectral error can lie below that of the optimum. The paper limits fgm by SDPT3's time, not by iterations.")
	return nil
}

// The example of section 6.3, which the paper takes from Kiskiras and Halikias,
// and the solution that it prints.
var (
	complexX = mat.WrapComplex(4, 4, 4, []complex128{
		0.4694 + 0.2888i, 0.5354 - 0.4650i, 0.1326 - 1.3573i, -0.0787 - 1.3813i,
		-0.9036 - 0.4293i, 0.5529 + 0.3710i, 1.5929 - 1.0226i, -0.6817 + 0.3155i,
		0.0359 + 0.0558i, -0.2037 + 0.7283i, 1.0184 + 1.0378i, -1.0246 + 1.5532i,
		-0.6275 - 0.3679i, -2.0543 + 2.1122i, -1.5804 - 0.3898i, -1.2344 + 0.7079i,
	})
	complexB = mat.WrapComplex(4, 4, 4, []complex128{
		0.0112 - 0.5465i, -0.9898 - 0.8542i, 1.1380 + 0.4853i, -0.3306 - 0.0793i,
		-0.6451 - 0.8468i, 1.3396 - 1.2013i, -0.6841 - 0.5955i, -0.8436 + 1.5352i,
		0.8057 - 0.2463i, 0.2895 - 0.1199i, -1.2919 - 0.1497i, 0.4978 - 0.6065i,
		0.2316 + 0.6630i, 1.4789 - 0.0653i, -0.0729 - 0.4348i, 1.4885 - 1.3474i,
	})
	complexA = mat.WrapComplex(4, 4, 4, []complex128{
		0.55 - 0.07i, -0.12 + 0.24i, 0.34 - 0.14i, -0.16 + 0.31i,
		-0.59 - 0.89i, 0.82 - 0.57i, -0.02 - 0.17i, -0.33 - 0.16i,
		0.03 + 0.05i, -0.42 + 0.09i, 0.08 - 0.17i, 0.22 + 0.04i,
		0.42 + 0.62i, -0.17 - 0.10i, -0.07 + 0.10i, 0.08 - 0.16i,
	})
)

type complexSolver func(context.Context, *mat.Complex, *mat.Complex, *procrustes.Options) (*procrustes.ComplexResult, error)

func complexProblem(solve complexSolver) generator {
	p := &problem{solve: func(ctx context.Context, o *procrustes.Options) (*procrustes.Result, error) {
		res, err := solve(ctx, complexX, complexB, o)
		if res == nil {
			return nil, err
		}
		return &procrustes.Result{Report: res.Report}, err
	}}
	for k := range 16 {
		p.normB = math.Hypot(p.normB, cmplx.Abs(complexB.At(k/4, k%4)))
	}
	return func(*rand.Rand) *problem { return p }
}

// complexExample is section 6.3.
func complexExample(b *bench, s *report.Section) error {
	for _, c := range []struct {
		label  string
		solve  complexSolver
		quoted float64
	}{{"Hermitian", psdp.SolveComplex, 4.19}, {"non-Hermitian", nspsdp.SolveComplex, 3.04}} {
		r, err := b.race(c.label, 1, complexProblem(c.solve), b.entrants(b.baghelOptions()))
		if err != nil {
			return err
		}
		for _, e := range r.entrants {
			norm := math.Sqrt(e.runs[0].Objective)
			s.Table("", "‖AX−B‖ over A ⪰ 0 and over A+A* ⪰ 0").Add(r.row(e, report.Fixed("error", norm, 4),
				report.Fixed("error", c.quoted, 2).Quote(), toDecimals(norm-c.quoted, 2),
				report.Count("iterations", e.runs[0].Iterations), e.ended())...)
		}
		s.Plot(r.curves("Baghel, Gillis and Sharma, section 6.3"))
	}

	res, err := nspsdp.SolveComplex(b.ctx, complexX, complexB, nil)
	if err != nil {
		return err
	}
	for k := range 16 {
		ours, quoted := res.A.At(k/4, k%4), complexA.At(k/4, k%4)
		s.Table("matrix", "The non-Hermitian solution").Add(report.Count("row", k/4+1), report.Count("column", k%4+1),
			report.Fixed("real", real(ours), 4), report.Fixed("real", real(quoted), 2).Quote(),
			report.Fixed("imaginary", imag(ours), 4), report.Fixed("imaginary", imag(quoted), 2).Quote(),
			toDecimals(max(math.Abs(real(ours-quoted)), math.Abs(imag(ours-quoted))), 2))
	}
	s.Note(fmt.Sprintf("A figure agrees if it rounds to the quoted one. A+A* has rank %d; the paper has 1. "+
		"The example is 4×4 whatever --sizes says.", res.Rank))
	return nil
}
