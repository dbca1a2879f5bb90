//go:build !(amd64 || arm64) || purego || tinygo

package simd

func detect() Family { return Plain }
