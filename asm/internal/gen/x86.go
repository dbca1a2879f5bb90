package main

import "fmt"

// AX is kept for setMask, and on AVX2 the last vector register for masked accesses.
var x86Ints = []reg{"BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13", "R14", "R15"}

var (
	avx512 = target{
		name: "AVX512", lanes: 8, registers: 32, ints: x86Ints, tileWidth: 4, tileHeight: 6, prefetches: true, cheapMask: true,
		open: func(l *listing) machine { return &x86{listing: l, wide: true} },
	}
	avx2 = target{
		name: "AVX2", lanes: 4, registers: 15, ints: x86Ints, tileWidth: 2, tileHeight: 6, prefetches: true,
		open: func(l *listing) machine { return &x86{listing: l} },
	}
)

// x86 is the machine for AVX2 and, if wide, for AVX-512.
type x86 struct {
	*listing
	wide     bool
	selected reg // on AVX2, the constant number of lanes in the mask
}

func (x *x86) v(v vec) string {
	if x.wide {
		return fmt.Sprint("Z", v)
	}
	return fmt.Sprint("Y", v)
}

func (*x86) address(m mem) string {
	switch {
	case m.text != "":
		return m.text
	case m.index != "":
		return fmt.Sprintf("%d(%s)(%s*1)", m.offset, m.base, m.index)
	}
	return fmt.Sprintf("%d(%s)", m.offset, m.base)
}

func (x *x86) move(dst, src reg)           { x.line("MOVQ %s, %s", src, dst) }
func (x *x86) addInt(dst, src reg)         { x.line("ADDQ %s, %s", src, dst) }
func (x *x86) subInt(dst, src reg)         { x.line("SUBQ %s, %s", src, dst) }
func (x *x86) mulInt(dst, src reg)         { x.line("IMULQ %s, %s", src, dst) }
func (x *x86) shiftLeft(dst reg, bits int) { x.line("SHLQ $%d, %s", bits, dst) }
func (x *x86) loadInt(dst reg, src mem)    { x.line("MOVQ %s, %s", x.address(src), dst) }
func (x *x86) storeInt(dst mem, src reg)   { x.line("MOVQ %s, %s", src, x.address(dst)) }
func (x *x86) jump(to label)               { x.line("JMP %s", to) }
func (x *x86) prefetch(m mem)              { x.line("PREFETCHT0 %s", x.address(m)) }

func (x *x86) branch(a reg, c cond, b reg, to label) {
	x.line("CMPQ %s, %s", a, b)
	x.line("J%s %s", c, to)
}

func (x *x86) leave() {
	x.line("VZEROUPPER")
	x.line("RET")
}

func (x *x86) setMask(n reg) {
	if !x.wide {
		x.selected = n
		return
	}
	x.line("MOVL $0xff, AX")
	x.line("BZHIL %s, AX, AX", n)
	x.line("KMOVW AX, K1")
}

// loadVec and storeVec avoid AVX2's VMASKMOVPD. Some emulators fault when its
// unselected lanes cross into an unmapped page, and AMD's processors store slowly
// with it.
func (x *x86) loadVec(dst vec, src mem, masked bool) {
	switch {
	case !masked:
		x.line("VMOVUPD %s, %s", x.address(src), x.v(dst))
	case x.wide:
		x.line("VMOVUPD.Z %s, K1, %s", x.address(src), x.v(dst))
	case x.selected == imm(1):
		x.line("VMOVSD %s, X%d", x.address(src), dst)
	default:
		x.line("VMOVUPD %s, X%d", x.address(src), dst)
		if src.offset += 16; x.selected == imm(3) {
			x.line("VMOVSD %s, X15", x.address(src))
			x.line("VINSERTF128 $1, X15, %s, %[1]s", x.v(dst))
		}
	}
}

func (x *x86) storeVec(dst mem, src vec, masked bool) {
	switch {
	case !masked:
		x.line("VMOVUPD %s, %s", x.v(src), x.address(dst))
	case x.wide:
		x.line("VMOVUPD %s, K1, %s", x.v(src), x.address(dst))
	case x.selected == imm(1):
		x.storeFirst(dst, src)
	default:
		x.line("VMOVUPD X%d, %s", src, x.address(dst))
		if dst.offset += 16; x.selected == imm(3) {
			x.line("VEXTRACTF128 $1, %s, X15", x.v(src))
			x.storeFirst(dst, 15)
		}
	}
}

func (x *x86) broadcast(dst vec, src mem)  { x.line("VBROADCASTSD %s, %s", x.address(src), x.v(dst)) }
func (x *x86) storeFirst(dst mem, src vec) { x.line("VMOVSD X%d, %s", src, x.address(dst)) }

func (x *x86) three(name string, dst, a, b vec) {
	x.line("%s %s, %s, %s", name, x.v(b), x.v(a), x.v(dst))
}

func (x *x86) zero(dst vec)                 { x.line("VXORPD X%d, X%[1]d, X%[1]d", dst) }
func (x *x86) copyVec(dst, src vec)         { x.line("VMOVAPD %s, %s", x.v(src), x.v(dst)) }
func (x *x86) apply(o op, dst, a, b vec)    { x.three("V"+string(o)+"PD", dst, a, b) }
func (x *x86) sqrt(dst, a vec)              { x.line("VSQRTPD %s, %s", x.v(a), x.v(dst)) }
func (x *x86) fma(dst, a, b vec)            { x.three("VFMADD231PD", dst, a, b) }
func (x *x86) fnma(dst, a, b vec)           { x.three("VFNMADD231PD", dst, a, b) }
func (x *x86) loadFactor(dst vec, src mem)  { x.broadcast(dst, src) }
func (x *x86) fmaFactor(dst, a, factor vec) { x.fma(dst, a, factor) }

// abs shifts the sign out, which needs no constant.
func (x *x86) abs(dst, a vec) {
	x.line("VPSLLQ $1, %s, %s", x.v(a), x.v(dst))
	x.line("VPSRLQ $1, %s, %[1]s", x.v(dst))
}

func (x *x86) exchange(dst, src vec, distance int) {
	switch {
	case distance == 1:
		x.line("VPERMILPD $0x55, %s, %s", x.v(src), x.v(dst))
	case distance == 2:
		x.line("VPERMPD $0x4e, %s, %s", x.v(src), x.v(dst))
	default:
		x.three("VSHUFF64X2 $0x4e,", dst, src, src)
	}
}

func (x *x86) transposeStep(even, odd, a, b vec, distance int) {
	switch {
	case distance == 1:
		x.three("VUNPCKLPD", even, a, b)
		x.three("VUNPCKHPD", odd, a, b)
	case x.wide:
		x.three("VSHUFF64X2 $0x88,", even, a, b)
		x.three("VSHUFF64X2 $0xdd,", odd, a, b)
	default:
		x.three("VPERM2F128 $0x20,", even, a, b)
		x.three("VPERM2F128 $0x31,", odd, a, b)
	}
}
