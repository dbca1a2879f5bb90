package lmils

import (
	"context"
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Batch holds the answers to many problems, in the order of their rows.
type Batch[M Matrix] struct {
	// A has a row for each problem: the n² entries of its matrix, row by row.
	A M
	// Theta has a row for each problem, if there is a Basis.
	Theta *mat.Dense
	// Objective, LowerBound and Offset are as in [Result]. Offset is nil unless
	// the problem asked for one.
	Objective, LowerBound, Offset []float64
	// Status says what was proven of each.
	Status []procrustes.Status
	// Iterations counts the steps of each. It is 0 where the free fit is feasible.
	Iterations []int
	// Precision is the same for all.
	Precision
}

// batchRows is the most problems that a thread takes at a time.
const batchRows = 256

// SolveBatch solves p once for each row of y, which takes the place of p.Y. The
// problem needs Directions or Design. All rows share one factorisation, and the
// threads share the rows. The options Dual, Progress and History have no effect.
//
// If MaxIter cuts some rows short, the error is that of the first. If the context
// ends, or any row is left without a feasible answer, there is no result.
func SolveBatch[M Matrix](ctx context.Context, p *Problem[M], y *mat.Dense, opts *Options) (*Batch[M], error) {
	longest, most, err := scanRows(y)
	if err != nil {
		return nil, err
	}
	if p == nil || p.Directions == nil && p.Design == nil {
		return nil, optionError("a batch needs Directions or Design")
	}
	f, problem := new(fitter), *p
	problem.Y = y.Row(longest)
	if err := begin(f, &problem, opts); err != nil {
		return nil, err
	}
	f.options.Dual, f.options.History, f.options.Progress = false, false, nil
	t := &f.task
	count, _ := y.Dims()
	threads := parallel.Limits{Threads: f.options.Threads}.Workers(count)
	if _, err := f.admit(byIteration, f.batchMemory(count, threads)); err != nil {
		return nil, err
	}
	if err := f.load(ctx, most); err != nil {
		return nil, err
	}
	if err := f.layOut(problem.Y); err != nil {
		return nil, err
	}
	if err := f.prepare(); err != nil {
		return nil, f.confirm(ctx, err)
	}

	a := new(buffer)
	job := &batchJob{fitter: f, y: y, a: a.reset(count, t.n*t.n, t.complex), answers: Batch[*mat.Dense]{
		Objective: make([]float64, count), LowerBound: make([]float64, count),
		Status: make([]procrustes.Status, count), Iterations: make([]int, count),
	}}
	if t.basis.len() > 0 {
		job.answers.Theta = mat.New(count, t.basis.len())
	}
	if t.offset {
		job.answers.Offset = make([]float64, count)
	}
	complete, err := job.run(ctx, threads)
	if !complete {
		return nil, f.confirm(ctx, err)
	}
	b := &job.answers
	return &Batch[M]{matrixOf[M](a), b.Theta, b.Objective, b.LowerBound, b.Offset, b.Status, b.Iterations, f.out.precision}, err
}

// scanRows checks y, and returns its largest magnitude and a row that has it.
func scanRows(y *mat.Dense) (row int, most float64, err error) {
	if y == nil || len(dense.Flat(y)) == 0 {
		return 0, 0, fault.Matrix("Y", y)
	}
	count, _ := y.Dims()
	for i := range count {
		if v := largest(y.Row(i)); !fault.Finite(v) {
			return 0, 0, fault.Matrix("Y", y)
		} else if v > most {
			row, most = i, v
		}
	}
	return row, most, nil
}

// batchMemory returns the bytes of a batch's answers and of its threads.
func (f *fitter) batchMemory(count, threads int) int64 {
	var (
		plan          space.Plan
		w             batchWorker
		orders, terms [maxInequalities]int
	)
	d := f.demand(byIteration)
	shape := d.shape(&orders, &terms)
	w.objective.plan(&plan, d)
	w.solver.Plan(&plan, &shape)
	const figures = 6 // the words of a row's objective, bound, offset, status and count
	words := float64(d.n)*float64(d.order) + float64(d.basis) + figures
	return int64(min(float64(threads)*float64(plan.Bytes())+8*words*float64(count), math.MaxInt64/2))
}

// batchJob is what the threads of a batch share. Each writes its own rows.
type batchJob struct {
	*fitter
	y       *mat.Dense
	a       operand
	answers Batch[*mat.Dense] // without A
}

type batchWorker struct {
	objective objective
	solver    lmi.Solver
	loop      loop.Loop

	// err is that of the worker's first row without an answer, or else of its
	// first that was cut short.
	err    error
	row    int
	failed bool
}

// run solves all the rows, and reports whether each has an answer.
func (j *batchJob) run(ctx context.Context, threads int) (complete bool, err error) {
	workers := make([]batchWorker, threads)
	for i := range workers {
		workers[i].objective.attach(&j.data, j.task.order, 1)
		workers[i].solver.SetThreads(1)
		workers[i].solver.Attach(&j.model)
	}
	count, _ := j.y.Dims()
	share := max(1, min(batchRows, count/(8*threads)))
	parallel.Run(threads, (count+share-1)/share, func(worker, task int) {
		w := &workers[worker]
		for row := task * share; row < min(count, (task+1)*share) && !w.failed; row++ {
			if found, err := j.solveRow(ctx, w, row); !found || err != nil && w.err == nil {
				w.err, w.row, w.failed = err, row, !found
			}
		}
	})
	first := &workers[0]
	for i := range workers {
		if w := &workers[i]; w.err != nil && (first.err == nil || w.failed && !first.failed || w.failed == first.failed && w.row < first.row) {
			first = w
		}
	}
	if _, infeasible := first.err.(*InfeasibleError); first.err == nil || infeasible {
		return !infeasible, first.err
	}
	return !first.failed, fault.New("row "+strconv.Itoa(first.row)+" of Y: "+first.err.Error(), first.err)
}

func (j *batchJob) solveRow(ctx context.Context, w *batchWorker, row int) (found bool, err error) {
	t, o, b := &j.task, &w.objective, &j.answers
	if w.loop.Begin(ctx, j.options.steps(), nil); w.loop.Cancelled() {
		_, err := w.loop.Outcome("")
		return false, err
	}
	o.setY(j.y.Row(row))
	solution := w.solver.Solve(&j.model, o, o.goal(j.options.Tol), &w.loop)
	if solution.Outcome == lmi.Infeasible {
		return false, t.infeasible(&j.model, &w.solver)
	}
	if b.Status[row], err = conclude(&solution, &w.loop); !solution.Found {
		return false, err
	}
	b.Objective[row], b.LowerBound[row] = o.units.outer(solution.Objective, solution.LowerBound)
	if b.Iterations[row] = w.loop.Iterations; t.offset {
		var overflow error
		if b.Offset[row], overflow = o.offset(solution.Theta); overflow != nil {
			return false, overflow
		}
	}
	if b.Theta != nil {
		if err := o.units.restore(b.Theta.Row(row), solution.Theta); err != nil {
			return false, err
		}
	}
	if err := o.realize(t, solution.Theta); err != nil {
		return false, err
	}
	if err := o.units.checkRange(largest(dense.Flat(&o.a))); err != nil {
		return false, err
	}
	if !t.complex {
		to := j.a.real.Row(row)
		copy(to, dense.Flat(&o.a))
		shift(to, o.units.a)
		return true, err
	}
	for i := range t.n {
		from, to := o.a.Row(i), j.a.complex.Row(row)[i*t.n:]
		for k := range t.n {
			to[k] = shifted(complex(from[k], from[t.n+k]), o.units.a)
		}
	}
	return true, err
}
