// Package engine runs a Procrustes solve for either cone. Data flows one way:
//
//	data → reduce → weighted problem → iterate → solution → recover → candidate → verdict → result
//
// Each stage owns its scratch memory, and touches nothing but that and its
// arguments. A value that a stage returns is valid until that stage's next call.
package engine

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// Cone supplies the two steps of a solve that depend on the constraint.
type Cone interface {
	// Skew reports whether A may have a skew part.
	Skew() bool
	// Plan plans the cone's memory, for X of n rows and rank at most k.
	Plan(p *space.Plan, n, k int, minNorm bool)
	// Weigh fills dst with the reduced problem in Y = Σ^½ H Σ^½. It returns the
	// constant that the cone adds to p.Rest, and the norm of UᵀAU for the best
	// A that is free of the PSD constraint.
	Weigh(p *reduction.Problem, dst *splitting.Problem) (constant, size float64)
	// Recover goes back from s to a matrix A, which it measures with meter.
	Recover(ctx context.Context, p *Problem, s *Solution, meter *Meter, w *Workspace) (Candidate, error)
}

// Workspace is the scratch memory that is too large for each stage to have its
// own. A function that is given it may overwrite it, and leaves nothing in it.
type Workspace struct {
	// Mul multiplies, and its Threads is the limit of the whole solve.
	Mul mat.Multiplier
	space.Scratch
}

// Engine holds the stages of a solve, and so its memory. The zero value is for a
// loop: each solve reserves all that any data of its size could need, so that
// the next allocates nothing.
type Engine struct {
	work Workspace

	inputs  inputs
	starts  starts
	reducer reduction.Reducer
	problem Problem
	methods methods
	meter   Meter
	results results
	complex complexForms

	once     bool
	reserved footprint
}

// Once returns an Engine for one solve, which takes only the memory that it uses.
func Once() *Engine { return &Engine{once: true} }

// Reduced returns the reduction that the last result came from, or nil if the
// context ended the solve before there was one.
func (e *Engine) Reduced() *reduction.Problem { return e.problem.Problem }

// Solve solves a real problem. The result is part of e and of cone.
func (e *Engine) Solve(ctx context.Context, cone Cone, x, b *mat.Dense, opts *procrustes.Options) (*procrustes.Result, error) {
	in, err := realInput(x, b)
	if err != nil {
		return nil, err
	}
	return e.solve(ctx, cone, &in, opts)
}

// SolveStream solves the problem that acc summarises.
func (e *Engine) SolveStream(ctx context.Context, cone Cone, acc *stream.Accumulator, opts *procrustes.Options) (*procrustes.Result, error) {
	if opts != nil && opts.Weights != nil {
		return nil, fault.New("Weights cannot apply to an accumulator: scale each measurement by its weight's root", procrustes.ErrOption)
	}
	in, err := e.inputs.export(acc)
	if err != nil {
		return nil, err
	}
	return e.solve(ctx, cone, &in, opts)
}

// SolveComplex solves a complex problem, in its real form.
func (e *Engine) SolveComplex(ctx context.Context, cone Cone, x, b *mat.Complex, opts *procrustes.Options) (*procrustes.ComplexResult, error) {
	in, o, err := e.complex.enter(x, b, opts)
	if err != nil {
		return nil, err
	}
	res, err := e.solve(ctx, cone, &in, &o)
	return e.complex.leave(res), err
}

func (e *Engine) solve(ctx context.Context, cone Cone, in *reduction.Input, opts *procrustes.Options) (*procrustes.Result, error) {
	if ctx == nil {
		ctx = context.Background()
	}
	o, err := resolveFor(in, opts, cone.Skew())
	if err != nil {
		return nil, err
	}
	mul := &e.work.Mul
	mul.Threads = o.Threads
	start := e.takeOver(cone, in, &o)

	data, err := reduction.Scale(in)
	if err != nil {
		return nil, err
	}
	if start, err = start.inUnits(&data); err != nil {
		return nil, err
	}
	patient := data.Interruptible(ctx)
	reduced, err := e.reducer.Reduce(patient, &data, mul, &e.work.Scratch)
	if err != nil && err == patient.Err() {
		return e.results.floorOnly(&data, &o, cone.Skew(), &e.meter, &e.work.Pool, err)
	} else if err != nil {
		return nil, err
	}
	p := &e.problem
	p.weigh(cone, reduced, &o)

	run, err := e.methods.run(p, start, wayBack{ctx, cone, &e.meter, &e.work})
	if err != nil {
		return nil, err
	}
	candidate := shrink(patient, p, run.candidate, &e.meter, &e.work)
	v := prove(patient, p, &candidate, run.bound, &e.meter, &e.work)
	return e.results.write(p, &candidate, &run, v, mul)
}

// takeOver copies what this solve needs of the last one and of its result, which
// the caller may have passed back, and then takes their memory for the new size.
func (e *Engine) takeOver(cone Cone, in *reduction.Input, o *procrustes.Options) (s start) {
	n, m := in.X.Dims()
	f := footprintOf(n, m, o)
	reserve := !e.once && f != e.reserved
	if reserve && f.start {
		e.starts.plan(&space.Plan{Reserve: true}, n)
	}
	last := e.results.take()
	e.inputs.separate(in, last)
	switch p := e.problem.Problem; {
	case o.Warm && last.A != nil && p != nil && p.N == n && p.Input.Complex == in.Complex:
		s = e.starts.fromLast(&last, p, &e.methods.split, &e.work.Mul)
	case o.Start != nil:
		s = e.starts.fromMatrix(o.Start)
	}
	e.problem.Problem = nil
	if reserve {
		e.plan(&space.Plan{Reserve: true}, cone, n, m, o)
		e.reserved = f
	}
	return s
}
