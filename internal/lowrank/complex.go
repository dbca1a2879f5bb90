package lowrank

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

// SolveComplex is [Solve] for complex data: A is Hermitian.
//
// It works on the real forms R(M) = [Re Im; −Im Re]. The problem is not convex, so
// averaging a real answer would raise its rank. Instead every point is a real form
// itself, with each eigenvector (u; v) followed by its partner (−v; u).
func SolveComplex(ctx context.Context, x, b *mat.Complex, rank int, opts *procrustes.Options) (*procrustes.ComplexResult, error) {
	if err := fault.ComplexMatrix("X", x); err != nil {
		return nil, err
	}
	n, _ := x.Dims()
	o, err := checkRank(rank, n, opts)
	if err != nil {
		return nil, err
	}
	res, err := psdp.SolveComplex(ctx, x, b, &o)
	if res == nil || res.Rank <= rank {
		return res, err
	}
	s := newSearch(ctx, &o, &res.Report, 2)
	factor, err := s.constrain(realForm(x), realForm(b), realForm(res.Factor), 2*rank)
	if err != nil {
		return nil, err
	}
	var a mat.Dense
	s.Gram(&a, factor, plain)
	res.Factor = mat.NewComplex(n, res.Rank)
	for i := range n {
		for j := range res.Rank {
			res.Factor.Set(i, j, complex(factor.At(i, 2*j), -factor.At(n+i, 2*j)))
		}
		for j := range n {
			res.A.Set(i, j, complex(a.At(i, j), (a.At(i, n+j)-a.At(j, n+i))/2))
		}
	}
	return res, s.finish(realForm(res.A))
}

// realForm returns [Re Im; −Im Re].
func realForm(m *mat.Complex) *mat.Dense {
	out := new(mat.Dense)
	dense.RealForm(out, m)
	return out
}

// pairUp takes orthonormal eigenvectors of a real form, in any order, and returns
// as many in pairs (u; v), (−v; u). It is Gram–Schmidt: a vector starts a pair
// unless the pairs so far span it.
func pairUp(y *mat.Dense) *mat.Dense {
	n, count := y.Dims()
	vectors, pairs, found := mat.New(count, n), mat.New(count, n), 0
	mat.Transpose(vectors, y)
	for j := 0; j < count && found+1 < count; j++ {
		v := vectors.Row(j)
		for range 2 { // the second pass removes the rounding of the first
			for k := range found {
				asm.Axpy(-asm.Dot(pairs.Row(k), v), pairs.Row(k), v)
			}
		}
		// While a pair is missing, the squares that remain add up to at least 2,
		// so some later vector passes this test.
		if size := asm.Dot(v, v); size > 1/float64(count) {
			first, second := pairs.Row(found), pairs.Row(found+1)
			asm.Axpy(1/math.Sqrt(size), v, first)
			asm.Axpy(-1, first[n/2:], second[:n/2])
			copy(second[n/2:], first)
			found += 2
		}
	}
	out, used := mat.New(n, found), pairs.View(0, 0, found, n)
	mat.Transpose(out, &used)
	return out
}
