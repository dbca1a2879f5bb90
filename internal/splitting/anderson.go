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

// pieceLength is the number of entries that a pass takes at a time, so that
// those of m and g stay in the nearest cache while the history goes by.
const pieceLength = 1024

// slot returns entries lo to hi−1 of the two vectors of slot k.
func (a *anderson) slot(k, lo, hi int) (image, g []float64) {
	return a.slots[k][lo:hi], a.slots[k][a.size:][lo:hi]
}

// next overwrites m with the next point, and g with anything. sameMap says that
// g and the last call's g come from the same map, so that their difference means
// something.
func (a *anderson) next(m, g []float64, sameMap bool) {
	fresh := a.primed && sameMap
	if fresh {
		a.count, a.open = a.count+1, (a.open+1)%a.memory
	}
	var ring [maxMemory]int
	var weights [maxMemory]float64
	slots, gamma := ring[:a.count], weights[:a.count]
	for i := range slots {
		if slots[i] = a.open - a.count + i; slots[i] < 0 {
			slots[i] += a.memory
		}
	}
	a.measure(gamma, slots, m, g, fresh)
	if !a.solve(gamma, slots) {
		a.count, slots = 0, nil
	}
	a.mix(m, g, gamma, slots)
	a.count, a.primed = min(a.count, a.memory-1), true
}

// measure adds g to m, and sets products to the inner products of g with the
// differences in the slots. If fresh, it first forms the last of them.
func (a *anderson) measure(products []float64, slots []int, m, g []float64, fresh bool) {
	last, squares := len(slots)-1, 0.0
	for lo := 0; lo < a.size; lo += pieceLength {
		hi := min(lo+pieceLength, a.size)
		m, g := m[lo:hi], g[lo:hi]
		if asm.Axpy(1, g, m); fresh {
			// Both differences are stored negated, which changes nothing.
			dImage, dG := a.slot(slots[last], lo, hi)
			asm.Axpy(-1, m, dImage)
			asm.Axpy(-1, g, dG)
			squares += asm.Dot(dG, dG)
		}
		for i, k := range slots {
			_, dG := a.slot(k, lo, hi)
			products[i] += asm.Dot(dG, g)
		}
	}
	for i, k := range slots {
		if fresh { // the last g less this one is the new difference
			a.gram[slots[last]][k] = a.along[k] - products[i]
		}
		a.along[k] = products[i]
	}
	if fresh {
		a.gram[slots[last]][slots[last]] = squares
	}
}

// mix puts the image m and g in the open slot, and takes from m the differences
// of the image times their weights. It overwrites g.
func (a *anderson) mix(m, g, weights []float64, slots []int) {
	if a.open == a.taken {
		a.slots[a.open] = a.pool.Floats(2 * a.size)
		a.taken++
	}
	for lo := 0; lo < a.size; lo += pieceLength {
		hi := min(lo+pieceLength, a.size)
		m, g := m[lo:hi], g[lo:hi]
		lastImage, lastG := a.slot(a.open, lo, hi)
		copy(lastG, g)
		copy(g, m) // the open slot may be that of the oldest difference
		for i, k := range slots {
			dImage, _ := a.slot(k, lo, hi)
			asm.Axpy(-weights[i], dImage, m)
		}
		copy(lastImage, g)
	}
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
