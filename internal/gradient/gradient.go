// Package gradient holds the projected gradient methods of the papers, for
//
//	minimise Σ Weightᵢⱼ (Aᵢⱼ − Targetᵢⱼ)²  over A in the cone.
//
// In the basis of X's singular vectors ‖AX−B‖² has this form, with
// Weightᵢⱼ = σⱼ². The methods do not depend on the basis, so their iterates are
// the papers', and a gradient costs n² operations in place of n³.
package gradient

import (
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Iteration is a problem and an iterate. It reuses its memory.
type Iteration struct {
	Weight, Target mat.Dense
	// Skew selects the cone A+Aᵀ ⪰ 0 in place of the symmetric one.
	Skew bool

	// A is the iterate, and Previous the one before.
	A, Previous mat.Dense
	// Objective is that of A.
	Objective float64
	// H is the symmetric part of A. Lambda ⪰ 0 is the multiplier of the
	// projection that gave it: H·Lambda = 0.
	H, Lambda mat.Dense
	// Projected is the norm of the matrix projected, and Tau the step length.
	Projected, Tau float64
	// Evaluations counts the objectives computed since Reset.
	Evaluations int

	n        int
	lip, mu  float64   // the greatest and least weight
	point    mat.Dense // where the gradient is taken
	older    mat.Dense // the point before, for ParTan
	eig      eig.Sym
	cholesky mat.Cholesky
}

// Method takes one step.
type Method interface{ Step(it *Iteration) error }

// Plan plans problems of order at most n.
func (it *Iteration) Plan(p *space.Plan, n int) {
	all := it.matrices()
	p.Dense(n, n, all[:]...)
	if p.Add(eig.Memory(n)) {
		it.eig.Reserve(n)
	}
	if p.Add(mat.CholeskyMemory(n)) {
		it.cholesky.Reserve(n)
	}
}

func (it *Iteration) matrices() [8]*mat.Dense {
	return [...]*mat.Dense{&it.Weight, &it.Target, &it.A, &it.Previous, &it.H, &it.Lambda, &it.point, &it.older}
}

// Reset begins a problem of order n. The caller sets Weight, Target and A, and
// calls Start.
func (it *Iteration) Reset(n int, skew bool) {
	it.n, it.Skew, it.Evaluations = n, skew, 0
	for _, m := range it.matrices() {
		m.Reset(n, n)
	}
}

// SetThreads limits the threads of the projections.
func (it *Iteration) SetThreads(threads int) { it.eig.Threads, it.cholesky.Threads = threads, threads }

// Start projects A onto the cone.
func (it *Iteration) Start() error {
	it.lip = it.Weight.MaxAbs()
	it.mu = it.lip
	for _, w := range dense.Flat(&it.Weight) {
		it.mu = min(it.mu, w)
	}
	if err := it.project(false); err != nil {
		return err
	}
	it.Lambda.Reset(it.n, it.n)
	it.Tau = 1 / it.lip
	mat.Copy(&it.Previous, &it.A)
	mat.Copy(&it.point, &it.A)
	mat.Copy(&it.older, &it.A)
	return nil
}

// descend sets A to the projection of from − τ·Weight∘(from − Target).
func (it *Iteration) descend(from *mat.Dense, tau float64, tryCholesky bool) error {
	a, w, t := dense.Flat(&it.A), dense.Flat(&it.Weight), dense.Flat(&it.Target)
	for k, v := range dense.Flat(from) {
		a[k] = v - tau*w[k]*(v-t[k])
	}
	if err := it.project(tryCholesky); err != nil {
		return err
	}
	it.Tau = tau
	dense.Add(&it.Lambda, -1, &it.H)
	dense.Scale(&it.Lambda, -1/tau)
	return nil
}

// project replaces A by the positive part of its symmetric part, plus its skew
// part if the cone allows one. It leaves the symmetric part in Lambda.
func (it *Iteration) project(tryCholesky bool) error {
	s := &it.Lambda
	dense.Split(s, &it.A)
	it.Projected = s.Norm()
	if tryCholesky && it.cholesky.Factorize(s) == nil {
		mat.Copy(&it.H, s)
	} else if err := it.eig.Project(&it.H, s); err != nil {
		return err
	}
	it.Objective = 0
	it.Evaluations++
	for i := range it.n {
		a, w, t := it.A.Row(i), it.Weight.Row(i), it.Target.Row(i)
		var sum float64
		for j, v := range it.H.Row(i) {
			if it.Skew {
				v += a[j]
			}
			a[j] = v
			sum += w[j] * (v - t[j]) * (v - t[j])
		}
		it.Objective += sum
	}
	return nil
}

// move holds the sums that the methods need of a step S = A − from, with
// G = Weight∘(A − Target) the gradient of half the objective.
type move struct {
	length    float64 // ‖S‖²
	curvature float64 // ⟨S, Weight∘S⟩
	change    float64 // ‖Weight∘S‖², the squared change of G
	slope     float64 // ⟨G, S⟩
}

func (it *Iteration) moveFrom(from *mat.Dense) (m move) {
	p, w, t := dense.Flat(from), dense.Flat(&it.Weight), dense.Flat(&it.Target)
	for k, a := range dense.Flat(&it.A) {
		s := a - p[k]
		ws := w[k] * s
		m.length += s * s
		m.curvature += ws * s
		m.change += ws * ws
		m.slope += ws * (a - t[k])
	}
	return m
}

// extrapolate sets point = A + β(A − from). from may be point.
func (it *Iteration) extrapolate(beta float64, from *mat.Dense) {
	y, p := dense.Flat(&it.point), dense.Flat(from)
	for k, a := range dense.Flat(&it.A) {
		y[k] = a + beta*(a-p[k])
	}
}

// retire makes the iterate the previous one.
func (it *Iteration) retire() { it.A, it.Previous = it.Previous, it.A }

// Plain is the projected gradient method, with the step 1/L.
type Plain struct{}

// Step implements Method.
func (*Plain) Step(it *Iteration) error {
	it.retire()
	return it.descend(&it.Previous, 1/it.lip, false)
}
