package estimate

import (
	"cmp"
	"context"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/parallel"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// Batch holds the answers to many fits that differ only in what was measured. Each of
// its matrices has a row for each problem.
type Batch[M Matrix] struct {
	// Batch holds the matrices. Its Precision is for all the measurements, and for
	// residuals of variance 1.
	lmils.Batch[M]
	// Errors, ParameterErrors and Residuals are as in [Result], laid out row by row.
	Errors, ParameterErrors, Residuals *mat.Dense
	// Outliers lists the measurements that Robust set aside in each problem.
	Outliers [][]int
	// Warnings lists what holds for all the problems. They are not examined one by
	// one, since that would cost as much as solving them.
	Warnings []Warning
}

// FitBatch is [Fit] for each row of y. Unless the options ask for Robust, all the rows
// share one factorisation. It gives no factor, dual or history.
func FitBatch[M Matrix](ctx context.Context, v M, y *mat.Dense, opts *Options[M]) (*Batch[M], error) {
	s, err := newScalars(ctx, v, nil, y, opts)
	if err != nil {
		return nil, err
	}
	return s.batch(y)
}

// FitDesignBatch is [FitDesign] for each row of y, as [FitBatch] is [Fit].
func FitDesignBatch[M Matrix](ctx context.Context, design, y *mat.Dense, opts *Options[M]) (*Batch[M], error) {
	s, err := newScalars(ctx, nil, cmp.Or(design, new(mat.Dense)), y, opts)
	if err != nil {
		return nil, err
	}
	return s.batch(y)
}

func (s *scalars[M]) batch(y *mat.Dense) (*Batch[M], error) {
	const what, one = "several rows of Y", "it is for one problem"
	var c checker
	c.apart(s.o.Factor, "Factor", what, one)
	c.apart(s.o.Dual, "Dual", what, one)
	c.apart(s.o.History, "History", what, one)
	if c.Err != nil {
		return nil, c.Err
	}
	// Even with Robust, this finds the faults that all rows share, and makes room.
	all, cutShort := lmils.SolveBatch(s.d.ctx, s.problem, y, limits(s.o.Options, s.o.MaxMemory, s.o.Errors || s.o.Robust))
	if all == nil {
		return nil, cutShort
	}
	s.noteLeverage(all.Precision)
	b := &Batch[M]{Batch: *all}
	b.Warnings = (&fitted[M]{Result: Result[M]{Undetermined: all.Undetermined}}).looseEntries(0, 0, nil)
	count, _ := y.Dims()
	if s.o.Errors {
		if b.Errors = mat.New(count, s.order()*s.order()); b.Theta != nil {
			b.ParameterErrors = mat.New(b.Theta.Dims())
		}
	}
	if s.o.Residuals {
		b.Residuals = mat.New(y.Dims())
	}
	if s.o.Robust {
		b.Outliers, cutShort = make([][]int, count), nil
	} else if !s.o.Errors && !s.o.Residuals {
		return b, cutShort
	}
	if err := s.eachRow(count, func(own *scalars[M], row int) error { return own.complete(b, y, row) }); err != nil {
		return nil, err
	}
	for row, status := range b.Status {
		if status == procrustes.IterationLimit && cutShort == nil {
			cutShort = inRow(row, procrustes.ErrIterationLimit)
		} else if status == procrustes.Stopped && cutShort == nil {
			cutShort = inRow(row, procrustes.ErrStopped)
		}
	}
	return b, cutShort
}

func inRow(row int, err error) error {
	return fault.New("row "+strconv.Itoa(row)+" of Y: "+err.Error(), err)
}

// eachRow shares the rows among the threads, each with a copy of s that keeps to one.
// It returns the error of the first row that has one.
func (s *scalars[M]) eachRow(count int, do func(own *scalars[M], row int) error) error {
	threads := parallel.Limits{Threads: s.o.Threads}.Workers(count)
	failures := make([]error, threads)
	parallel.Run(threads, threads, func(_, part int) {
		own := *s
		own.d.work, own.o.Threads = newWork(s.d.ctx, 1), 1
		lo, hi := int(int64(count)*int64(part)/int64(threads)), int(int64(count)*int64(part+1)/int64(threads))
		for row := lo; row < hi && failures[part] == nil; row++ {
			if err := do(&own, row); err != nil {
				failures[part] = inRow(row, err)
			}
		}
	})
	return cmp.Or(failures...)
}

// complete gives one row of a batch what the options ask beyond the plain fit.
func (s *scalars[M]) complete(b *Batch[M], y *mat.Dense, row int) error {
	a, err := s.answerIn(b, y, row)
	if a == nil {
		return err
	}
	if s.o.Residuals {
		copy(b.Residuals.Row(row), a.predicted)
		asm.Axpy(-1, y.Row(row), b.Residuals.Row(row))
	}
	r, err := s.modelFit(a)
	if err != nil || !s.o.Errors {
		return err
	}
	level, known := s.level(r)
	if !known {
		return errNoNoise()
	}
	a.scaleErrors(level)
	_, errors := a.Errors.Raw()
	if copy(b.Errors.Row(row), errors); b.Theta != nil {
		copy(b.ParameterErrors.Row(row), a.ParameterErrors)
	}
	return nil
}

// answerIn returns the fit of a row of a batch. With Robust, it fits that row anew.
func (s *scalars[M]) answerIn(b *Batch[M], y *mat.Dense, row int) (*answer[M], error) {
	var theta []float64
	if b.Theta != nil {
		theta = b.Theta.Row(row)
	}
	matrix := squareRow(b.A, row, s.order())
	if !s.o.Robust {
		a := &answer[M]{d: s.d, fitted: &fitted[M]{Result: Result[M]{A: matrix, Parameters: theta}, precision: b.Precision, parameters: usedUp(b.Precision, s.o.Offset)}}
		if a.d.b = stackedRows(rowOf(y.Row(row))); s.o.Offset {
			a.offset = b.Offset[row]
		}
		a.predicted = s.predictor()(matrix, theta, a.offset)
		return a, nil
	}
	a, err := s.solveRow(y.Row(row), limits(quietly(s.o.Options), s.o.MaxMemory, s.o.Errors))
	if a == nil {
		return nil, err
	}
	assign(matrix, a.A)
	copy(theta, a.Parameters)
	b.Objective[row], b.LowerBound[row], b.Status[row], b.Iterations[row], b.Outliers[row] = a.Objective, a.LowerBound, a.Status, a.Iterations, a.Outliers
	if s.o.Offset {
		b.Offset[row] = a.offset
	}
	return a, nil
}

// squareRow returns a row of m as an n×n matrix that shares its memory.
func squareRow[M Matrix](m M, row, n int) M {
	if z, isComplex := any(m).(*mat.Complex); isComplex {
		return any(mat.WrapComplex(n, n, n, z.Row(row))).(M)
	}
	return any(mat.Wrap(n, n, n, any(m).(*mat.Dense).Row(row))).(M)
}

// assign copies src to dst, which has its shape.
func assign[M Matrix](dst, src M) {
	z, isComplex := any(src).(*mat.Complex)
	if !isComplex {
		mat.Copy(any(dst).(*mat.Dense), any(src).(*mat.Dense))
		return
	}
	rows, _ := z.Dims()
	for i := range rows {
		copy(any(dst).(*mat.Complex).Row(i), z.Row(i))
	}
}
