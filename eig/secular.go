package eig

import (
	"math"
	"sync/atomic"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/parallel"
)

const (
	// maxRootSteps bounds the steps for one root. Three or four is usual.
	maxRootSteps = 256
	// modelSteps is the number after which every other step bisects.
	modelSteps = 16
	// rootsPerPart is the number of roots that a thread takes at a time.
	rootsPerPart = 16 * lanes
	// divisionCost is the time of a division, counted in multiply-adds.
	divisionCost = 12
)

// secular is the eigenproblem of D + ρzzᵀ. Its eigenvalues are the roots of
//
//	f(λ) = 1 + Σ weights[j]/(poles[j] − λ),   weights = ρz²,
//
// one after each pole. A root is held as an offset from its origin, the nearer
// pole, so that its distance from every pole is accurate.
type secular struct {
	poles, weights   []float64 // by ascending pole
	origins, offsets []float64 // by ascending root, padded
	grouped, z       []float64 // the poles and z in the order of the saved rows, padded

	limits parallel.Limits
	failed atomic.Bool
	// The call of vectors under way.
	dst                []float64
	stride, first, end int
}

// resize makes room for k poles, in the scratch of the block that starts at lo.
func (q *secular) resize(w *workspace, lo, k int) {
	for i, v := range [...]*[]float64{&q.poles, &q.weights, &q.origins, &q.offsets, &q.grouped, &q.z} {
		*v = w.vector(2+i, lo, padded(k))
	}
	q.poles, q.weights, q.limits = q.poles[:k], q.weights[:k], w.products.Limits
}

func partsOf(roots int) int { return (roots + rootsPerPart - 1) / rootsPerPart }

// solve finds the roots, and reports whether all converged. It then replaces z
// by the vector for which they are exact, which makes the eigenvectors
// orthogonal however close the roots are.
func (q *secular) solve() bool {
	k := len(q.poles)
	if k == 0 {
		return true
	}
	work := divisionCost * float64(k) * float64(k)
	share(q.limits, (*rootSearch)(q), partsOf(k), 4*work)
	if q.failed.Load() {
		q.failed.Store(false)
		return false
	}
	for i := k; i < len(q.origins); i++ {
		q.origins[i], q.offsets[i], q.grouped[i] = q.origins[k-1], q.offsets[k-1], q.grouped[k-1]
	}
	share(q.limits, (*exactWeights)(q), partsOf(k), work)
	return true
}

// exactWeights is the job that recomputes z by Löwner's formula, up to a common
// factor: ρzⱼ² = Π(λᵢ − dⱼ) / Π(dᵢ − dⱼ), with i ≠ j below the line.
type exactWeights secular

func (q *exactWeights) do(_, part int) {
	k := len(q.poles)
	for j := part * rootsPerPart; j < min(k, (part+1)*rootsPerPart); j += lanes {
		var products [lanes]float64
		poles := (*[lanes]float64)(q.grouped[j:])
		asm.SecularProducts(&products, poles, q.poles, q.origins[:k-1], q.offsets[:k-1])
		for i, product := range products {
			last := (poles[i] - q.origins[k-1]) - q.offsets[k-1]
			q.z[j+i] = math.Copysign(math.Sqrt(math.Abs(product*last)), q.z[j+i])
		}
	}
}

// vectors writes the unit eigenvectors of roots first to end−1 into the columns
// of dst, from column first%lanes on.
func (q *secular) vectors(dst []float64, stride, first, end int) {
	q.dst, q.stride, q.first, q.end = dst, stride, first&^(lanes-1), end
	share(q.limits, (*rootVectors)(q), partsOf(end-q.first), 2*divisionCost*float64(len(q.poles))*float64(end-first))
}

type rootVectors secular

func (q *rootVectors) do(_, part int) {
	k, start := len(q.poles), q.first+part*rootsPerPart
	for i := start; i < min(q.end, start+rootsPerPart); i += lanes {
		origins, offsets := (*[lanes]float64)(q.origins[i:]), (*[lanes]float64)(q.offsets[i:])
		asm.SecularVectors(q.dst[i-q.first:], q.stride, q.grouped[:k], q.z[:k], origins, offsets)
	}
}

// rootSearch is the job that finds the roots. It evaluates f for eight of them
// at once, and gives a lane the next root as soon as its own has converged.
type rootSearch secular

func (job *rootSearch) do(_, part int) {
	q := (*secular)(job)
	next, end := part*rootsPerPart, min(len(q.poles), (part+1)*rootsPerPart)
	var (
		searches         [lanes]search
		origins, offsets [lanes]float64
		sums             [4][lanes]float64
	)
	busy := min(lanes, end-next)
	for i := range searches {
		if i < busy {
			searches[i].start(q, next)
			next++
		}
		s := &searches[min(i, busy-1)]
		origins[i], offsets[i] = s.origin, s.offset
	}
	for busy > 0 {
		asm.SecularSums(&sums, q.poles, q.weights, &origins, &offsets)
		for i := range searches {
			s := &searches[i]
			if !s.active {
				continue
			}
			if s.step(q, -sums[0][i], sums[1][i], sums[2][i], sums[3][i]) {
				q.origins[s.root], q.offsets[s.root] = s.origin, s.offset
				if next == end {
					s.active = false
					busy--
					continue
				}
				s.start(q, next)
				next++
			} else if s.steps == maxRootSteps {
				q.failed.Store(true)
				return
			}
			origins[i], offsets[i] = s.origin, s.offset
		}
	}
}
