package lowrank

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/summary"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/svd"
)

// Memory returns an upper bound on the bytes that [Solve] holds at any one time,
// for n×m data. With 2n, 2m and twice the rank it bounds [SolveComplex]. A size
// that int64 cannot hold gives math.MaxInt64.
func Memory(n, m, rank int, opts *procrustes.Options) int64 {
	n, m = max(n, 0), max(m, 0)
	var plan space.Plan
	plan.Add(psdp.Memory(n, m, opts)) // it counts the real forms of complex data too
	PlanFit(&plan, m, n, min(max(rank, 0), n))
	return plan.Bytes()
}

// PlanFit counts the memory of [Algebra.Compress] and of a [Fitter], for m
// measurements of length n and up to that rank.
func PlanFit(plan *space.Plan, m, n, rank int) {
	// The numbers of matrices of up to 3n×n entries, of n×n, and of n×rank.
	const tall, squares, thin = 14, 14, 24 + 2*gmresWindow
	rows, cols := float64(min(m, n))*2+float64(n), float64(n)
	words := cols * (tall*rows + squares*cols + thin*float64(rank) + 4*summary.Block)
	plan.Add(int64(min(8*words, 0x1p62)))
	PlanAlgebra(plan, n)
	plan.Add(svd.Memory(n, n)) // the SVD of the data is up to three times as tall
}

// PlanSphere counts the memory of a [Sphere] of order n and that rank, apart from its
// W and C.
func PlanSphere(plan *space.Plan, n, rank int) {
	const squares, thin = 2, 24 // the numbers of matrices of n×n entries, and of n×(rank+1)
	plan.Add(int64(min(8*float64(n)*(squares*float64(n)+thin*(float64(rank)+1)), 0x1p62)))
	plan.Add(mat.MultiplierMemory(n))
	plan.Add(eig.Memory(n))
}

// PlanAlgebra counts the factorisations of an [Algebra], and the start of a
// run's history, at order n.
func PlanAlgebra(plan *space.Plan, n int) {
	for _, bytes := range [...]int64{
		mat.QRMemory(n, n), mat.QRMemory(n, n), mat.MultiplierMemory(n), mat.MultiplierMemory(n),
		mat.CholeskyMemory(n), eig.Memory(n), svd.Memory(n, n), 1 << 22,
	} {
		plan.Add(bytes)
	}
}
