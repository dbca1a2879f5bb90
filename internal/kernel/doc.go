// Package kernel holds the kernels that are not part of the public package asm.
// The same generator writes their assembly, for the same instruction sets, and
// every function checks its bounds.
package kernel
