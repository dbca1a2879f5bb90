package main

import (
	"context"

	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/svd"
)

// work is one thing to time. It reuses its memory where the API allows.
type work struct {
	run     func() error
	outcome func() outcome
}

// outcome sums up the last run, so that it can be compared with a peer's.
type outcome struct {
	Value      float64 `json:"value"`
	Iterations int     `json:"iterations"`
}

var works = map[string]struct {
	inputs  int
	prepare func(inputs []*mat.Dense) *work
}{
	"gemm":    {2, product},
	"eig":     {1, eigenvectors},
	"project": {1, projection},
	"svd":     {1, singularVectors},
	"solve":   {2, solution},
	"once":    {2, singleSolution},
	"corr":    {1, correlation},
}

// product's value is ‖AB‖.
func product(in []*mat.Dense) *work {
	rows, _ := in[0].Dims()
	_, cols := in[1].Dims()
	dst := mat.New(rows, cols)
	var m mat.Multiplier
	return &work{
		func() error {
			m.Mul(dst, 1, in[0], mat.Plain, in[1], mat.Plain, 0)
			return nil
		},
		func() outcome { return outcome{Value: dst.Norm()} },
	}
}

// eigenvectors' value is the least eigenvalue.
func eigenvectors(in []*mat.Dense) *work {
	var e eig.Sym
	return &work{
		func() error { return e.Factorize(in[0]) },
		func() outcome { return outcome{Value: e.Values()[0]} },
	}
}

// projection's value is the norm of the positive part.
func projection(in []*mat.Dense) *work {
	var e eig.Sym
	dst := mat.New(in[0].Dims())
	return &work{
		func() error { return e.Project(dst, in[0]) },
		func() outcome { return outcome{Value: dst.Norm()} },
	}
}

// singularVectors' value is the largest singular value.
func singularVectors(in []*mat.Dense) *work {
	var d svd.Thin
	return &work{
		func() error { return d.Factorize(in[0]) },
		func() outcome { return outcome{Value: d.Values()[0]} },
	}
}

// solution's value is ‖AX−B‖², at the default options. Given several pairs X, B,
// it solves them in turn, and its outcome is their sum.
func solution(in []*mat.Dense) *work {
	var s psdp.Solver
	var sum outcome
	return &work{
		func() error {
			sum = outcome{}
			for i := 0; i < len(in); i += 2 {
				result, err := s.Solve(context.Background(), in[i], in[i+1], nil)
				if err != nil {
					return err
				}
				sum = outcome{sum.Value + result.Objective, sum.Iterations + result.Iterations}
			}
			return nil
		},
		func() outcome { return sum },
	}
}

// singleSolution is solution by psdp.Solve, which keeps no memory.
func singleSolution(in []*mat.Dense) *work {
	var last outcome
	return &work{
		func() error {
			result, err := psdp.Solve(context.Background(), in[0], in[1], nil)
			if err == nil {
				last = outcome{result.Objective, result.Iterations}
			}
			return err
		},
		func() outcome { return last },
	}
}

// correlation's value is the distance to the nearest correlation matrix.
func correlation(in []*mat.Dense) *work {
	var result *corr.Result
	return &work{
		func() (err error) {
			result, err = corr.Solve(context.Background(), in[0], nil)
			return err
		},
		func() outcome { return outcome{result.Distance, result.Iterations} },
	}
}
