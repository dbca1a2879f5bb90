//go:build !(amd64 || arm64 || (wasm && go1.27)) || purego || tinygo

package simd

func detect() Family { return Plain }
