//go:build wasm

package main

import (
	"context"
	"math"
	"runtime"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// A request holds the matrices and options of one call, by name. An absent
// field reads as its zero value, which to the solvers means the default.
type request bridge.Value

func (r request) get(name bridge.Key) bridge.Value  { return bridge.Value(r).Get(name) }
func (r request) has(name bridge.Key) bool          { return bridge.Value(r).Has(name) }
func (r request) flag(name bridge.Key) bool         { return r.get(name).Bool() }
func (r request) number(name bridge.Key) float64    { return r.get(name).Float() }
func (r request) count(name bridge.Key) int         { return r.get(name).Int() }
func (r request) text(name bridge.Key) string       { return r.get(name).Text() }
func (r request) texts(name bridge.Key) []string    { return bridge.Items(r.get(name), bridge.Value.Text) }
func (r request) matrix(name bridge.Key) *mat.Dense { return r.get(name).Dense() }

// progress returns the caller's callback, or nil.
func (r request) progress() func(procrustes.Progress) {
	report := r.get("onProgress")
	if report == bridge.Absent {
		return nil
	}
	return func(p procrustes.Progress) { report.Invoke(float64(p.Iteration), p.Objective, p.LowerBound) }
}

// context returns a context that ends once the caller's shouldStop says so.
func (r request) context() context.Context {
	shouldStop := r.get("shouldStop")
	if shouldStop == bridge.Absent {
		return context.Background()
	}
	ctx, cancel := context.WithCancel(context.Background())
	return &polled{ctx, cancel, shouldStop}
}

// polled asks JavaScript whenever a solver looks at it. Nothing else could end
// a context: no timer or event fires during a call.
type polled struct {
	context.Context
	cancel     context.CancelFunc
	shouldStop bridge.Value
}

func (p *polled) Err() error {
	if p.Context.Err() == nil && p.shouldStop.Invoke(0, 0, 0) {
		p.cancel()
	}
	return p.Context.Err()
}

// admit refuses a solve whose workspace exceeds the caller's limit, since
// running out of memory would end the program.
func (r request) admit(n int, workspace int64) error {
	if limit := r.number("maxMemory"); float64(workspace) > limit {
		return fault.New("an answer of "+fault.Shape(n, n)+" needs "+mebibytes(float64(workspace))+
			" of memory, but maxMemory is "+mebibytes(limit), lmils.ErrMemory)
	}
	// WebAssembly never returns memory, so the last solve's is freed for reuse
	// before the heap grows.
	if workspace > 32<<20 {
		runtime.GC()
	}
	return nil
}

// order returns the size of a square matrix. For any other it is small enough to
// be admitted, so that the solver can report the shape.
func order(m fault.Shaped) int {
	rows, cols := m.Dims()
	return min(rows, cols)
}

func mebibytes(bytes float64) string {
	return strconv.FormatFloat(math.Ceil(bytes/(1<<20)), 'f', 0, 64) + " MiB"
}
