package engine

import (
	"cmp"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// results is the last stage. It takes an answer to the caller's units.
type results struct {
	last procrustes.Result
	// innerBound is the last lower bound in the inner units, where it cannot overflow.
	innerBound float64

	cholesky mat.Cholesky // of A, if there is a floor
	duals    duals
	floor    struct{ a, factor mat.Dense } // of a solve that was never reduced
}

func (r *results) plan(p *space.Plan, n, k int, f footprint, skew bool) {
	if f.floor && !skew && p.Add(mat.CholeskyMemory(n)) {
		r.cholesky.Reserve(n)
	}
	if f.dual {
		r.duals.plan(p, n, k)
	}
}

// take returns the last result, whose A is nil if there is none, and forgets it.
func (r *results) take() (last procrustes.Result) {
	last, r.last.A = r.last, nil
	return last
}

// write makes the result of c, whose matrices it rescales in place. If the run
// was cut short, the error comes with the result.
func (r *results) write(p *Problem, c *Candidate, from *run, v verdict, mul *mat.Multiplier) (*procrustes.Result, error) {
	res, cutShort := procrustes.Result{A: c.A, Factor: c.Factor, Report: from.report}, from.err
	switch stop := cmp.Or(c.Unfinished, v.interrupted); {
	case v.optimal && stop == nil:
		res.Status, cutShort = procrustes.Optimal, nil
	case c.Unfinished != nil || stop != nil && cutShort == nil:
		res.Status, cutShort = procrustes.Stopped, loop.Stopped(stop)
	}
	res.Objective, res.LowerBound = p.OuterObjective(c.Objective), p.outerBound(v.bound, c.Objective)
	res.RelativeError = relativeError(&p.Data, c.Misfit, p.NormB2)
	res.Attained, res.RankX, res.Rank = c.Attained, p.R, c.Rank

	if err := rescaleAnswer(c.A, p.Units.A(), p.Options.MinEig); err != nil {
		return nil, err
	}
	switch {
	case p.Options.MinEig > 0:
		res.Rank = p.N
		if !p.Skew {
			if r.cholesky.Threads = mul.Threads; r.cholesky.Factorize(c.A) != nil {
				return nil, fault.New("MinEig is too small for float64 to keep A positive definite", procrustes.ErrRange)
			}
			res.Factor = r.cholesky.L()
		}
	case !p.Skew:
		dense.Ldexp(c.Factor, p.Units.A()/2)
	}
	if p.Options.Dual {
		var err error
		if res.Dual, err = r.duals.outer(p, from.multiplier, mul); err != nil {
			return nil, err
		}
	}
	r.last, r.innerBound = res, min(v.bound, c.Objective)
	return &r.last, cutShort
}

// floorOnly makes the result A = MinEig·I, of a solve that the context ended with
// the error cause during the reduction.
func (r *results) floorOnly(d *reduction.Data, o *procrustes.Options, skew bool, meter *Meter, pool *space.Pool, cause error) (*procrustes.Result, error) {
	fit, normB2 := meter.evaluator.EvaluateFloor(d, pool)
	res := procrustes.Result{A: &r.floor.a, Report: procrustes.Report{
		Status: procrustes.Stopped, Method: o.Method, Attained: true,
		Objective: d.OuterObjective(fit.Objective), RelativeError: relativeError(d, fit.Misfit, normB2),
	}}
	if o.Method == procrustes.Auto {
		res.Method = procrustes.ADMM
	}
	if o.MinEig > 0 {
		res.Rank = d.N
	}
	diagonal := func(m *mat.Dense, cols int, v float64) *mat.Dense {
		m.Reset(d.N, cols)
		for i := range cols {
			m.Set(i, i, v)
		}
		return m
	}
	diagonal(res.A, d.N, o.MinEig)
	if !skew {
		res.Factor = diagonal(&r.floor.factor, res.Rank, math.Sqrt(o.MinEig))
	}
	if o.Dual {
		res.Dual = diagonal(&r.duals.dual, d.N, 0)
	}
	first := procrustes.Progress{Objective: res.Objective}
	if o.History {
		res.History = []procrustes.Progress{first}
	}
	if o.Progress != nil {
		o.Progress(first)
	}
	r.last = res
	return &r.last, loop.Stopped(cause)
}

// relativeError returns ‖AX−B‖/‖B‖, or ‖AX‖ in the caller's units if B is zero.
func relativeError(d *reduction.Data, misfit, normB2 float64) float64 {
	if normB2 > 0 {
		return math.Sqrt(misfit / normB2)
	}
	return math.Sqrt(d.OuterObjective(misfit))
}

// rescale multiplies the named matrix by 2^exponent, unless that loses it.
func rescale(name string, a *mat.Dense, exponent int) error {
	const leastNormal = 0x1p-1022
	largest := a.MaxAbs()
	if outer := math.Ldexp(largest, exponent); !fault.Finite(outer) || largest > 0 && outer < leastNormal {
		return fault.New("the entries of the "+name+" are outside the range of float64: change the units of the data", procrustes.ErrRange)
	}
	dense.Ldexp(a, exponent)
	return nil
}

// rescaleAnswer is rescale for A. minEig may have underflowed in the inner units,
// so it replaces any zero on the diagonal.
func rescaleAnswer(a *mat.Dense, exponent int, minEig float64) error {
	if err := rescale("answer", a, exponent); err != nil {
		return err
	}
	if n, _ := a.Dims(); minEig > 0 {
		for i := range n {
			if row := a.Row(i); row[i] == 0 {
				row[i] = minEig
			}
		}
	}
	return nil
}

// Detach returns a copy of a result that keeps none of the engine's workspace
// alive. It passes on nil and err.
func Detach(res *procrustes.Result, err error) (*procrustes.Result, error) {
	if res == nil {
		return nil, err
	}
	return &procrustes.Result{A: detached(res.A), Factor: detached(res.Factor), Dual: detached(res.Dual), Report: res.Report}, err
}

// DetachComplex is Detach for a complex result.
func DetachComplex(res *procrustes.ComplexResult, err error) (*procrustes.ComplexResult, error) {
	if res == nil {
		return nil, err
	}
	return &procrustes.ComplexResult{A: detached(res.A), Factor: detached(res.Factor), Dual: detached(res.Dual), Report: res.Report}, err
}

func detached[M mat.Dense | mat.Complex](m *M) *M {
	if m == nil {
		return nil
	}
	header := *m
	return &header
}
