//go:build wasm

// Command solver is procrustes.wasm. Each exported function takes a request whose
// types lib/index.js has checked, and replies with a result, an error, or both.
package main

import (
	"context"
	"errors"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdtls"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

func main() {}

// Kernel names the kernels in use.
//
//go:wasmexport kernel
func Kernel(request) bridge.Value { return bridge.Text(asm.Kernel()) }

// Solve fits AX ≈ B.
//
//go:wasmexport solve
func Solve(r request) bridge.Value { return r.either(solve[*mat.Dense], solve[*mat.Complex]) }

// SolvePlain is Solve without the warnings.
//
//go:wasmexport solvePlain
func SolvePlain(r request) bridge.Value { return solvePlain(r) }

// Check judges a matrix.
//
//go:wasmexport check
func Check(r request) bridge.Value { return r.either(check[*mat.Dense], check[*mat.Complex]) }

// Fit fits scalar measurements.
//
//go:wasmexport fit
func Fit(r request) bridge.Value { return r.either(fit[*mat.Dense], fit[*mat.Complex]) }

// FitBatch is Fit for many problems.
//
//go:wasmexport fitBatch
func FitBatch(r request) bridge.Value {
	return r.either(fitBatch[*mat.Dense], fitBatch[*mat.Complex])
}

// Nearest finds the nearest PSD matrix.
//
//go:wasmexport nearest
func Nearest(r request) bridge.Value {
	return r.either(nearest[*mat.Dense], nearest[*mat.Complex])
}

// NearestCorrelation repairs a correlation matrix.
//
//go:wasmexport nearestCorrelation
func NearestCorrelation(r request) bridge.Value { return reply(nearestCorrelation(r)) }

// RepairCovariance repairs a covariance matrix.
//
//go:wasmexport repairCovariance
func RepairCovariance(r request) bridge.Value { return reply(repairCovariance(r)) }

// TotalLeastSquares fits DA ≈ T.
//
//go:wasmexport totalLeastSquares
func TotalLeastSquares(r request) bridge.Value { return reply(totalLeastSquares(r)) }

// FitCorrelation scales such a fit to a unit diagonal.
//
//go:wasmexport fitCorrelation
func FitCorrelation(r request) bridge.Value { return reply(fitCorrelation(r)) }

// Eigenvalues gives those of a symmetric part.
//
//go:wasmexport eigenvalues
func Eigenvalues(r request) bridge.Value { return reply(eigenvalues(r)) }

// Accumulate updates an accumulator's state.
//
//go:wasmexport accumulate
func Accumulate(r request) bridge.Value { return reply(accumulate(r)) }

// SolveStream is Solve for that state.
//
//go:wasmexport solveStream
func SolveStream(r request) bridge.Value { return reply(solveStream(r)) }

// either replies with the real or the complex version of a job.
func (r request) either(onReal, onComplex func(request) (bridge.Value, error)) bridge.Value {
	if r.flag("complex") {
		return reply(onComplex(r))
	}
	return reply(onReal(r))
}

// reply packs a job's result, which is absent if it has none, and its error.
func reply(result bridge.Value, err error) bridge.Value {
	out := bridge.Object()
	out.Set("result", result)
	if err != nil {
		out.Set("code", bridge.Text(code(err)))
		// The context is how shouldStop is passed on, and means nothing to the caller.
		out.Set("message", bridge.Text(strings.TrimSuffix(err.Error(), ": "+context.Canceled.Error())))
	}
	return out
}

// code returns the ErrorCode of lib/procrustes.d.ts that err matches first.
func code(err error) string {
	if errors.As(err, new(*lmils.UndeterminedError)) {
		return "undetermined"
	}
	for _, kind := range []struct {
		err  error
		code string
	}{
		{procrustes.ErrIterationLimit, string(procrustes.IterationLimit)},
		{procrustes.ErrStopped, string(procrustes.Stopped)},
		{context.Canceled, string(procrustes.Stopped)},
		{corr.ErrUndecided, "undecided"},
		{procrustes.ErrShape, "shape"},
		{procrustes.ErrNotFinite, "not-finite"},
		{procrustes.ErrOption, "option"},
		{procrustes.ErrRange, "range"},
		{procrustes.ErrInfeasible, "infeasible"},
		{psdtls.ErrDeficient, "deficient"},
		{lmils.ErrMemory, "too-large"},
	} {
		if errors.Is(err, kind.err) {
			return kind.code
		}
	}
	return "internal"
}
