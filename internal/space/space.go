// Package space lets one list of a solver's arrays both count their memory and
// reserve it, so that the two cannot drift apart.
package space

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/mat"
)

// Plan adds up the memory of the arrays that it is shown.
type Plan struct {
	// Reserve makes the plan allocate them too. Their contents are lost.
	Reserve bool
	bytes   float64
	// The needs of the stages that share a [Scratch].
	square, eig int
	pool        float64
}

// Bytes returns the total so far, or math.MaxInt64 if it is larger.
func (p *Plan) Bytes() int64 {
	bytes := p.bytes + 8*(float64(p.square)*float64(p.square)+p.pool) + float64(eig.Memory(p.eig))
	if bytes >= math.MaxInt64 {
		return math.MaxInt64
	}
	return int64(bytes)
}

// Add counts memory that the caller reserves itself, and reports whether it
// should do so now.
func (p *Plan) Add(bytes int64) (reserve bool) {
	p.bytes += float64(bytes)
	return p.Reserve
}

// Dense plans matrices of at most rows·cols entries each.
func (p *Plan) Dense(rows, cols int, matrices ...*mat.Dense) {
	for _, m := range matrices {
		p.bytes += 8 * float64(rows) * float64(cols)
		if p.Reserve {
			m.Reset(rows, cols)
		}
	}
}

// Floats plans slices of at most rows·cols entries each.
func (p *Plan) Floats(rows, cols int, slices ...*[]float64) {
	p.bytes += 8 * float64(rows) * float64(cols) * float64(len(slices))
	if p.Reserve {
		Resize(rows*cols, slices...)
	}
}

// Resize gives each slice the length n, in its own memory if that is large
// enough. Those that must grow share one allocation. The contents are unspecified.
func Resize(n int, slices ...*[]float64) {
	const line = 8 // numbers in a cache line, on which the kernels like an array to start
	var fresh []float64
	for i, s := range slices {
		if cap(*s) < n {
			padded := (n + line - 1) / line * line
			if fresh == nil {
				fresh = make([]float64, padded*countShort(n, slices[i:]))
			}
			*s, fresh = fresh[:padded:padded], fresh[padded:]
		}
		*s = (*s)[:n]
	}
}

// countShort returns how many of the slices have no room for n numbers.
func countShort(n int, slices []*[]float64) (count int) {
	for _, s := range slices {
		if cap(*s) < n {
			count++
		}
	}
	return count
}
