// Package asm holds the vector and matrix kernels on slices that the rest of
// the module is built on.
//
// Each kernel exists for AVX-512, for AVX2 with FMA, for NEON, for WebAssembly's
// SIMD and in plain Go. The best one that the processor and the operating system
// support is chosen at start-up; WebAssembly's needs Go 1.27 or later to build.
// The build tag noavx512 rules out AVX-512; purego and tinygo rule out all
// assembly. Different kernels may round differently, but one kernel always
// gives the same bits for the same input.
//
// Every function checks its bounds, and panics as an index out of range would.
package asm

import "github.com/procrustes/procrustes/internal/simd"

//go:generate go run ./internal/gen

// Kernel returns the name of the kernels in use: "avx512", "avx2", "neon",
// "simd128" or "go".
func Kernel() string { return simd.Active.Name() }
