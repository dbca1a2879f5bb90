//go:build !purego && !tinygo

package simd

func cpuid(leaf uint32) (eax, ebx, ecx uint32)

// xgetbv returns the register states that the operating system saves.
func xgetbv() uint32

// detect asks the processor what it can do, and the operating system which
// registers it preserves.
func detect() Family {
	const (
		basic     = 1<<12 | 1<<27 | 1<<28 // leaf 1, ECX: FMA, OSXSAVE, AVX
		wide      = 1<<5 | 1<<8           // leaf 7, EBX: AVX2, BMI2
		widest    = 1<<16 | 1<<17 | 1<<31 // leaf 7, EBX: AVX-512 F, DQ, VL
		ymmStates = 0x06
		zmmStates = 0xe0
	)
	if leaves, _, _ := cpuid(0); leaves < 7 {
		return Plain
	}
	if _, _, ecx := cpuid(1); ecx&basic != basic {
		return Plain
	}
	_, ebx, _ := cpuid(7)
	switch states := xgetbv(); {
	case ebx&wide != wide || states&ymmStates != ymmStates:
		return Plain
	case !allowAVX512 || ebx&widest != widest || states&zmmStates != zmmStates:
		return AVX2
	}
	return AVX512
}
