package simdtest

import (
	"syscall"
	"testing"
	"unsafe"
)

// BeforeGuard returns a function whose result, of any length up to a page, ends
// at a page which faults if touched. A kernel that reads past its slices gives
// right answers, until it crashes. On these it crashes.
func BeforeGuard(t *testing.T) (last func(n int) []float64) {
	page := syscall.Getpagesize()
	memory, err := syscall.Mmap(-1, 0, 2*page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err == nil {
		t.Cleanup(func() { _ = syscall.Munmap(memory) })
		err = syscall.Mprotect(memory[page:], syscall.PROT_NONE)
	}
	if err != nil {
		t.Skip("no guard page:", err)
	}
	all := unsafe.Slice((*float64)(unsafe.Pointer(&memory[0])), page/8)
	return func(n int) []float64 { return all[len(all)-n:] }
}
