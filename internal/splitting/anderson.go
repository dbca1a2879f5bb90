package splitting

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/space"
)

const (
	maxMemory = 10
	// Above largeOrder the memory is halved, which costs a few steps and saves
	// 5n² numbers.
	largeOrder = 400
)

// anderson is type-II Anderson mixing for the iteration m ← m + g. It keeps the
// last differences of g and of the image m + g, and moves to the image less
// the combination of differences that best cancels g.
type anderson struct {
	size, memory  int
	count, oldest int
	primed        bool      // image and g hold the last call's
	image, g      []float64 // of the last call
	dImage, dG    []float64 // memory vectors each
	gram, factor  []float64 // by rows of maxMemory
}

func memoryFor(n int) int {
	if n > largeOrder {
		return maxMemory / 2
	}
	return max(1, min(maxMemory, n*(n+1)/2))
}

func (a *anderson) plan(p *space.Plan, n int) {
	p.Floats(n, n/2+1, &a.image, &a.g)
	p.Floats(maxMemory, maxMemory, &a.gram, &a.factor)
	if n > largeOrder && float64(n)*float64(n) < 2.01*largeOrder*largeOrder {
		// A smaller problem, with its longer memory, needs more.
		p.Floats(largeOrder*maxMemory, largeOrder/2+3, &a.dImage, &a.dG)
		return
	}
	p.Floats(n, (n/2+1)*memoryFor(n), &a.dImage, &a.dG)
}

func (a *anderson) reset(n int) {
	a.size, a.memory = n*(n+1)/2, memoryFor(n)
	space.Resize(a.size, &a.image, &a.g)
	space.Resize(a.size*a.memory, &a.dImage, &a.dG)
	space.Resize(maxMemory*maxMemory, &a.gram, &a.factor)
	a.forget()
}

func (a *anderson) forget() { a.count, a.oldest, a.primed = 0, 0, false }

// next overwrites m with the next point. sameMap says that g and the last
// call's g come from the same map, so that their difference means something.
func (a *anderson) next(m, g []float64, sameMap bool) {
	slot := -1
	if a.primed && sameMap {
		slot = a.oldest
		a.oldest = (slot + 1) % a.memory
		a.count = min(a.count+1, a.memory)
	}
	a.primed = true

	asm.Axpy(1, g, m)
	if slot >= 0 {
		// Both differences are stored negated, which changes nothing.
		subtract(a.vector(a.dImage, slot), a.image, m)
		subtract(a.vector(a.dG, slot), a.g, g)
	}
	copy(a.image, m)
	copy(a.g, g)

	var products [maxMemory]float64
	gamma := products[:a.count]
	for k := range gamma {
		dG := a.vector(a.dG, k)
		gamma[k] = asm.Dot(dG, g)
		if slot >= 0 {
			v := asm.Dot(dG, a.vector(a.dG, slot))
			a.gram[k*maxMemory+slot], a.gram[slot*maxMemory+k] = v, v
		}
	}
	if !a.solve(gamma) {
		a.count, a.oldest = 0, 0
		return
	}
	for k, v := range gamma {
		asm.Axpy(-v, a.vector(a.dImage, k), m)
	}
}

// vector returns vector k of a history.
func (a *anderson) vector(history []float64, k int) []float64 { return history[k*a.size:][:a.size] }

func subtract(dst, x, y []float64) {
	copy(dst, x)
	asm.Axpy(-1, y, dst)
}

// solve overwrites x with the solution of the normal equations, by LDLᵀ with
// the diagonal raised a little. It reports whether that worked.
func (a *anderson) solve(x []float64) bool {
	const (
		ridge     = 1e-9      // keeps nearly dependent differences from cancelling wildly
		minPivot  = 0x1p-1000 // whose inverse is still finite
		maxWeight = 1e30      // beyond which the mixed point could overflow
	)
	var inverse, scaled [maxMemory]float64
	for i := range x {
		li, gram := a.factor[i*maxMemory:][:i], a.gram[i*maxMemory:][:i+1]
		pivot := gram[i] * (1 + ridge)
		for j := range i {
			v := gram[j]
			for k, l := range a.factor[j*maxMemory:][:j] {
				v -= scaled[k] * l
			}
			scaled[j], li[j] = v, v*inverse[j]
			pivot -= v * li[j]
			x[i] -= li[j] * x[j]
		}
		if !(pivot > minPivot) {
			return false
		}
		inverse[i] = 1 / pivot
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] *= inverse[i]
		for j := i + 1; j < len(x); j++ {
			x[i] -= a.factor[j*maxMemory+i] * x[j]
		}
		if !(math.Abs(x[i]) < maxWeight) {
			return false
		}
	}
	return true
}
