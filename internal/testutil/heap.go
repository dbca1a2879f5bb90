package testutil

import "runtime"

// Heap returns the bytes that are in use after a collection.
func Heap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
