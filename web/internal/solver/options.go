//go:build wasm

package main

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

func solverOptions[M estimate.Matrix](r request) procrustes.Options {
	p := request(r.get("paper"))
	o := procrustes.Options{
		Tol: r.number("tol"), MaxIter: r.count("maxIter"), Slack: r.number("slack"),
		MinEig: r.number("minEig"), Ridge: r.number("ridge"), RankTol: r.number("rankTol"),
		Weights: r.get("weights").Floats(), MinNorm: r.flag("minNorm"), Dual: r.flag("dual"),
		Method: procrustes.Method(r.text("method")), Init: procrustes.Init(r.text("init")),
		Progress: r.progress(),
		Paper: procrustes.PaperOptions{
			StepTol: p.number("stepTol"), RelStepTol: p.number("relStepTol"), Alpha: p.number("alpha"),
			Tau: p.number("tau"), Sigma: p.number("sigma"), Eta: p.number("eta"), Gamma: p.number("gamma"),
		},
	}
	switch start := any(matrixOf[M](r.get("start"))).(type) {
	case *mat.Dense:
		o.Start = start
	case *mat.Complex:
		o.StartComplex = start
	}
	return o
}

func fitOptions[M estimate.Matrix](r request) *estimate.Options[M] {
	return &estimate.Options[M]{
		Options:      solverOptions[M](r),
		Nonsymmetric: r.flag("nonsymmetric"), Rank: r.count("rank"),
		Structure: structure[M](r), Prior: matrixOf[M](r.get("prior")), MaxMemory: int64(r.number("maxMemory")),
		Noise: r.get("noise").Floats(), AutoNoise: r.flag("autoNoise"), Offset: r.flag("offset"), Robust: r.flag("robust"),
		Errors: r.flag("errors"), Residuals: r.flag("residuals"), Factor: r.flag("factor"), NullBasis: r.flag("nullBasis"),
		InputNames: r.texts("inputNames"), OutputNames: r.texts("outputNames"),
		Numbers: bridge.Items(r.get("numbers"), bridge.Value.Int),
	}
}

// solveOptions is fitOptions for AX ≈ B, whose symmetric result always has a factor.
// Only with a structure does that take a step of its own.
func solveOptions[M estimate.Matrix](r request) *estimate.Options[M] {
	o := fitOptions[M](r)
	o.Factor = !o.Nonsymmetric && o.Structure.Constrains()
	return o
}

func repairOptions[M estimate.Matrix](r request) *estimate.RepairOptions[M] {
	return &estimate.RepairOptions[M]{
		Options: corr.Options{
			Weights: r.matrix("weights"), Fixed: r.matrix("fixed"), MinEig: r.number("minEig"), Rank: r.count("rank"),
			Tol: r.number("tol"), MaxIter: r.count("maxIter"), MaxMemory: int64(r.number("maxMemory")), Progress: r.progress(),
		},
		Nonsymmetric: r.flag("nonsymmetric"), Structure: structure[M](r),
		Ridge: r.number("ridge"), Prior: matrixOf[M](r.get("prior")),
		Names: r.texts("names"),
	}
}

func structure[M estimate.Matrix](r request) lmils.Structure[M] {
	band := r.get("band")
	return lmils.Structure[M]{
		Known: matrixOf[M](r.get("known")), Pattern: r.matrix("pattern"),
		Band: band.Int(), Diagonal: band != bridge.Absent && band.Int() == 0, Toeplitz: r.flag("toeplitz"),
		Basis: bridge.Items(r.get("basis"), matrixOf[M]), NullVectors: matrixOf[M](r.get("nullVectors")),
		Trace: r.number("trace"), MaxEig: r.number("maxEig"), Inertia: r.flag("inertia"),
	}
}
