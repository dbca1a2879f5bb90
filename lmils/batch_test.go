package lmils_test

import (
	"context"
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// batchAgrees checks each row of a batch against a solve of its own.
func batchAgrees[M lmils.Matrix](t *testing.T, p lmils.Problem[M], y *mat.Dense) {
	t.Helper()
	batch, err := lmils.SolveBatch(ctx, &p, y, &lmils.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	if single, _ := lmils.SolveBatch(ctx, &p, y, &lmils.Options{Threads: 1}); !testutil.Equal(gridOf(single.A).form(), gridOf(batch.A).form()) {
		t.Error("the answers depend on the threads")
	}
	iterated := 0
	for row, entries := range gridOf(batch.A) {
		p.Y = y.Row(row)
		want := mustSolve(t, &p, nil)
		n := len(gridOf(want.A))
		got := &lmils.Result[M]{A: matrixOf[M](newGrid(n, n, func(i, j int) complex128 { return entries[i*n+j] }))}
		if got.Objective, got.LowerBound = batch.Objective[row], batch.LowerBound[row]; batch.Theta != nil {
			got.Theta = batch.Theta.Row(row)
		}
		if p.Offset {
			got.Offset = batch.Offset[row]
		}
		if fault := breach(&p, got); fault != "" || batch.Status[row] != procrustes.Optimal {
			t.Fatalf("row %d is %s. %s", row, batch.Status[row], fault)
		}
		near(t, "an objective", got.Objective, want.Objective, 1e-10*want.Objective)
		iterated += min(1, batch.Iterations[row])
	}
	if iterated == 0 {
		t.Error("no row needed the iteration")
	}
}

func TestBatchAgreesWithSingleSolves(t *testing.T) {
	rng := problems.Rand(1)
	directions, y := scan(rng, 40, 0.3)
	clear(y.Row(3)) // the background of a scan
	for k := range y.Row(4) {
		y.Row(4)[k] *= 1e-9
	}
	batchAgrees(t, problem{Directions: directions}, y)
	batchAgrees(t, problem{Directions: directions, Ridge: 0.1, Prior: testutil.Diag(1e-3, 0, 0), Structure: structure{Known: testutil.Scale(1e-4, testutil.Rows(known(0, 1, 1).Row(0)[:3], known().Row(0)[:3], known().Row(0)[:3])), MaxEig: 1e-3}}, y)

	weights := make([]float64, 30)
	for k := range weights {
		weights[k] = 1 + float64(k%4)
	}
	basis := []*mat.Dense{testutil.Diag(1, 0), testutil.Diag(0, 1e3), ones(2)}
	batchAgrees(t, problem{Design: problems.Gaussian(rng, 30, 3), Weights: weights, Offset: true, Structure: structure{Basis: basis}}, y)

	state := lmils.Problem[*mat.Complex]{Directions: matrixOf[*mat.Complex](newPlant[*mat.Complex](rng).gaussian(3, 30))}
	state.Trace = 1
	batchAgrees(t, state, problems.Gaussian(rng, 6, 30))
}

func TestBatchErrors(t *testing.T) {
	directions, y := scan(problems.Rand(1), 20, 1)
	p := &problem{Directions: directions}
	batch, err := lmils.SolveBatch(ctx, p, y, &lmils.Options{MaxIter: 1})
	if wantError(t, err, procrustes.ErrIterationLimit, "row 0 of Y"); batch == nil || batch.Status[19] != procrustes.IterationLimit {
		t.Error("the rows that were cut short are lost")
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	_, err = lmils.SolveBatch(cancelled, p, y, nil)
	wantError(t, err, context.Canceled, "stopped")
	_, err = lmils.SolveBatch(ctx, p, y, &lmils.Options{MaxMemory: 1000})
	wantError(t, err, lmils.ErrMemory, "MaxMemory")
	_, err = lmils.SolveBatch(ctx, p, nil, nil)
	wantError(t, err, procrustes.ErrShape, "Y is nil")
	_, err = lmils.SolveBatch(ctx, p, ones(2), nil)
	wantError(t, err, procrustes.ErrShape, "Y has 2 values")
	_, err = lmils.SolveBatch(ctx, &problem{Target: ones(2)}, y, nil)
	wantError(t, err, procrustes.ErrOption, "Directions or Design")
	p.Trace, p.Known = 1, testutil.Rows(known(0, 1, 1).Row(0)[:3], known().Row(0)[:3], known().Row(0)[:3])
	_, err = lmils.SolveBatch(ctx, p, y, nil)
	wantError(t, err, procrustes.ErrInfeasible, "Known, Trace")
	y.Set(7, 2, math.NaN())
	_, err = lmils.SolveBatch(ctx, p, y, nil)
	wantError(t, err, procrustes.ErrNotFinite, "Y[7,2]")
}
