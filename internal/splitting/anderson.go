package splitting

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/space"
)

const (
	maxMemory = 10
	// Above mediumOrder a longer memory saves less than its passes cost. Above
	// largeOrder a shorter one costs a few steps, and saves n² numbers a slot.
	mediumOrder, mediumMemory = 30, 6
	largeOrder, largeMemory   = 400, 4
)

// anderson is type-II Anderson mixing for the iteration m ← m + g. It keeps the
// last differences of g and of the image m + g, and moves to the image less
// the combination of differences that best cancels g.
//
// The differences are in a ring of slots. Between calls, the slot of the next
// one holds the last image and g themselves.
type anderson struct {
	size, memory int
	count, open  int  // of the differences, which come just before the open slot
	primed       bool // the open slot holds the last call's vectors
	// The first slots have been taken from the pool.
	slots [maxMemory][]float64
	taken int
	pool  *space.Pool

	// By slot: the inner products of the differences of g, and theirs with the last g.
	gram   [maxMemory][maxMemory]float64
	along  [maxMemory]float64
	factor [maxMemory][maxMemory]float64
}

func memoryFor(n int) int {
	switch {
	case n > largeOrder:
		return largeMemory
	case n > mediumOrder:
		return mediumMemory
	}
	return max(1, min(maxMemory, packedSize(n)))
}

// historyWords bounds the size of the history for orders up to n.
func historyWords(n int) float64 {
	words := func(n int) float64 { return float64(n) * float64(n+1) * float64(memoryFor(n)) }
	return max(words(n), words(min(n, largeOrder)), words(min(n, mediumOrder)))
}

func (a *anderson) reset(n int, pool *space.Pool) {
	a.size, a.memory, a.pool, a.taken = packedSize(n), memoryFor(n), pool, 0
	a.forget()
}

func (a *anderson) forget() { a.count, a.open, a.primed = 0, 0, false }

// slot returns the two vectors of slot k.
func (a *anderson) slot(k int) (image, g []float64) {
	return a.slots[k][:a.size], a.slots[k][a.size:]
}

// next overwrites m with the next point, and g with anything. sameMap says that
// g and the last call's g come from the same map, so that their difference means
// something.
func (a *anderson) next(m, g []float64, sameMap bool) {
	asm.Axpy(1, g, m)
	newest := -1
	if a.primed && sameMap {
		// Both differences are stored negated, which changes nothing.
		newest = a.open
		dImage, dG := a.slot(newest)
		asm.Axpy(-1, m, dImage)
		asm.Axpy(-1, g, dG)
		a.gram[newest][newest] = asm.Dot(dG, dG)
		if a.count, a.open = a.count+1, newest+1; a.open == a.memory {
			a.open = 0
		}
	}

	var ring [maxMemory]int
	var weights [maxMemory]float64
	slots, gamma := ring[:a.count], weights[:a.count]
	for i := range slots {
		k := a.open - a.count + i
		if k < 0 {
			k += a.memory
		}
		_, dG := a.slot(k)
		slots[i], gamma[i] = k, asm.Dot(dG, g)
		if newest >= 0 && k != newest { // this saves a pass over the history
			a.gram[newest][k] = a.along[k] - gamma[i]
		}
		a.along[k] = gamma[i]
	}

	if a.open == a.taken {
		a.slots[a.open] = a.pool.Floats(2 * a.size)
		a.taken++
	}
	// The open slot may be that of the oldest difference, which is still needed.
	lastImage, lastG := a.slot(a.open)
	copy(lastG, g)
	copy(g, m)
	if a.solve(gamma, slots) {
		for i, k := range slots {
			dImage, _ := a.slot(k)
			asm.Axpy(-gamma[i], dImage, m)
		}
	} else {
		a.count = 0
	}
	copy(lastImage, g)
	a.count, a.primed = min(a.count, a.memory-1), true
}

// solve overwrites x with the solution of the normal equations of the slots,
// oldest first, by LDLᵀ with the diagonal raised a little. It reports whether
// that worked.
func (a *anderson) solve(x []float64, slots []int) bool {
	const (
		ridge     = 1e-9      // keeps nearly dependent differences from cancelling wildly
		minPivot  = 0x1p-1000 // whose inverse is still finite
		maxWeight = 1e30      // beyond which the mixed point could overflow
	)
	var inverse, scaled [maxMemory]float64
	for i, slot := range slots {
		li, gram := a.factor[i][:i], &a.gram[slot]
		pivot := gram[slot] * (1 + ridge)
		for j := range i {
			v := gram[slots[j]]
			for k, l := range a.factor[j][:j] {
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
			x[i] -= a.factor[j][i] * x[j]
		}
		if !(math.Abs(x[i]) < maxWeight) {
			return false
		}
	}
	return true
}
