//go:build wasm

package main

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/psdtls"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

func totalLeastSquares(r request) (bridge.Value, error) {
	d, t, opts := r.matrix("D"), r.matrix("T"), totalOptions(r)
	m, n := d.Dims()
	if err := r.admit(n, psdtls.Memory(m, n, opts)); err != nil {
		return bridge.Absent, err
	}
	if bound := r.get("maxError"); bound != bridge.Absent {
		res, err := psdtls.MinRank(r.context(), d, t, bound.Float(), opts)
		return totalResult(res), err
	}
	res, err := psdtls.Solve(r.context(), d, t, opts)
	return totalResult(res), err
}

func fitCorrelation(r request) (bridge.Value, error) {
	c, p, q, opts := r.matrix("C"), r.matrix("p"), r.matrix("q"), totalOptions(r)
	if (p == nil) != (q == nil) {
		return bridge.Absent, fault.New("p and q go together: give both or neither", procrustes.ErrOption)
	}
	n, m := order(c), 0
	if p != nil {
		m, _ = p.Dims()
	}
	if err := r.admit(n, psdtls.Memory(n+m, n, opts)); err != nil {
		return bridge.Absent, err
	}
	res, err := psdtls.Correlation(r.context(), c, p, q, opts)
	return totalResult(res), err
}

func totalOptions(r request) *psdtls.Options {
	return &psdtls.Options{
		Rank: r.count("rank"), By: psdtls.Measure(r.text("by")), Method: psdtls.Method(r.text("method")),
		Tol: r.number("tol"), MaxIter: r.count("maxIter"), Progress: r.progress(),
	}
}

func totalResult(res *psdtls.Result) bridge.Value {
	if res == nil {
		return bridge.Absent
	}
	out := rankFit(res.Fit)
	out.Set("method", bridge.Text(res.Method))
	out.Set("objective", bridge.Number(res.Objective))
	out.Set("lowerBound", bridge.Number(res.LowerBound))
	out.Set("gradient", bridge.Number(res.Gradient))
	out.Set("rankT", bridge.Number(res.RankT))
	out.Set("matrix", bridge.Dense(res.A))
	out.Set("factor", bridge.Dense(res.Factor))
	out.Set("vectors", bridge.Dense(res.Vectors))
	out.Set("values", bridge.List(res.Values, bridge.Number))
	out.Set("ranks", bridge.List(res.Table, rankFit))
	out.Set("minimised", bridge.Text(res.Minimised))
	out.Set("unbounded", bridge.Bool(res.Unbounded))
	out.Set("unscaled", totalResult(res.Unscaled))
	return out
}

func rankFit(f psdtls.Fit) bridge.Value {
	out := bridge.Object()
	out.Set("status", bridge.Text(f.Status))
	out.Set("rank", bridge.Number(f.Rank))
	out.Set("error", bridge.Number(f.Objective))
	out.Set("distance", bridge.Number(f.Distance))
	out.Set("residual", bridge.Number(f.Residual))
	out.Set("score", bridge.Number(f.Score))
	out.Set("iterations", bridge.Number(f.Iterations))
	return out
}
