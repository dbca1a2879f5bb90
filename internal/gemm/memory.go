package gemm

import "math"

// Grow returns a slice of length n with undefined content, in the memory of s
// if that is large enough.
func Grow[T float64 | int](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}

// Bytes returns a bound on the memory that the allocator takes for words
// 8-byte words in the given number of slices. It saturates at the largest
// int64.
func Bytes(words float64, slices int) int64 {
	// A small slice is rounded up by at most a fifth, a large one to 8 KiB.
	bytes := 8*words + min(8*words/5, 8192*float64(slices)) + 16*float64(slices)
	if bytes >= math.MaxInt64 {
		return math.MaxInt64
	}
	return int64(bytes)
}
