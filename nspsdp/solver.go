package nspsdp

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/cone"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// Solver solves in a loop. After the first solve of a size, or [Solver.Reserve],
// another with the same options allocates nothing, whatever the data, with the
// option Threads set to 1. A result is valid until the Solver's next call. It may
// be passed to that call, which then takes a copy of it.
//
// The zero value is ready. A Solver must not be copied or used by two
// goroutines at once; separate Solvers are independent.
type Solver struct {
	engine engine.Engine
	cone   cone.Nonsymmetric
}

// Solve is the function [Solve] in the Solver's memory.
func (s *Solver) Solve(ctx context.Context, x, b *mat.Dense, opts *procrustes.Options) (*procrustes.Result, error) {
	return s.engine.Solve(ctx, &s.cone, x, b, opts)
}

// SolveComplex is the function [SolveComplex] in the Solver's memory.
func (s *Solver) SolveComplex(ctx context.Context, x, b *mat.Complex, opts *procrustes.Options) (*procrustes.ComplexResult, error) {
	return s.engine.SolveComplex(ctx, &s.cone, x, b, opts)
}

// SolveStream is the function [SolveStream] in the Solver's memory.
func (s *Solver) SolveStream(ctx context.Context, acc *stream.Accumulator, opts *procrustes.Options) (*procrustes.Result, error) {
	return s.engine.SolveStream(ctx, &s.cone, acc, opts)
}

// Reserve takes the memory for real n×m problems with these options, so that
// not even the first solve allocates. For an accumulator, m is n+1. It fails for
// a bad size or option.
func (s *Solver) Reserve(n, m int, opts *procrustes.Options) error {
	return s.engine.Reserve(&s.cone, n, m, opts)
}

// Memory returns a bound on the bytes that a solve of a real n×m problem holds on
// one thread, its answer included. It stops growing with m once m exceeds n and
// 256. A complex problem needs Memory(2n, 2m), and 64n(m+2n) bytes of copies.
func Memory(n, m int, opts *procrustes.Options) int64 {
	return engine.Memory(new(cone.Nonsymmetric), n, m, opts)
}
