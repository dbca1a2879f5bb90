package main

import "fmt"

// R16 is kept for addresses.
var neon = target{
	name: "NEON", lanes: 2, registers: 32, tileWidth: 4, tileHeight: 6, prefetches: true,
	ints: []reg{"R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "R11", "R12", "R13", "R14", "R15"},
	open: func(l *listing) machine { return arm64{l} },
}

// arm64 is the machine for NEON. With two lanes, the only mask is the first lane.
type arm64 struct{ *listing }

// neonCodes are the encodings of operations on two float64s, which Go's
// assembler does not know by name.
var neonCodes = map[string]uint32{
	"ADD": 0x4e60d400, "SUB": 0x4ee0d400, "MUL": 0x6e60dc00, "DIV": 0x6e60fc00,
	"MIN": 0x4ee0f400, "MAX": 0x4e60f400, "SQRT": 0x6ee1f800, "ABS": 0x4ee0f800,
}

// neonByElement encodes FMLA with lane 0 of its last operand.
const neonByElement = 0x4fc01000

func (x arm64) word(code uint32, dst, a, b vec, comment string) {
	x.line("WORD $0x%08x // %s", code|uint32(b)<<16|uint32(a)<<5|uint32(dst), comment)
}

// address may emit an addition, as no instruction takes both index and offset.
func (x arm64) address(m mem) string {
	switch {
	case m.text != "":
		return m.text
	case m.index != "":
		x.line("ADD %s, %s, R16", m.index, m.base)
		m.base = "R16"
	}
	return fmt.Sprintf("%d(%s)", m.offset, m.base)
}

func (x arm64) move(dst, src reg)           { x.line("MOVD %s, %s", src, dst) }
func (x arm64) addInt(dst, src reg)         { x.line("ADD %s, %s", src, dst) }
func (x arm64) subInt(dst, src reg)         { x.line("SUB %s, %s", src, dst) }
func (x arm64) mulInt(dst, src reg)         { x.line("MUL %s, %s", src, dst) }
func (x arm64) shiftLeft(dst reg, bits int) { x.line("LSL $%d, %s", bits, dst) }
func (x arm64) loadInt(dst reg, src mem)    { x.line("MOVD %s, %s", x.address(src), dst) }
func (x arm64) storeInt(dst mem, src reg)   { x.line("MOVD %s, %s", src, x.address(dst)) }
func (x arm64) jump(to label)               { x.line("B %s", to) }
func (x arm64) prefetch(m mem)              { x.line("PRFM %s, PLDL1KEEP", x.address(m)) }
func (x arm64) leave()                      { x.line("RET") }
func (x arm64) setMask(reg)                 {}

func (x arm64) branch(a reg, c cond, b reg, to label) {
	x.line("CMP %s, %s", b, a)
	x.line("B%s %s", c, to)
}

func (x arm64) loadVec(dst vec, src mem, masked bool) {
	if masked {
		x.loadFactor(dst, src)
	} else {
		x.line("FMOVQ %s, F%d", x.address(src), dst)
	}
}

func (x arm64) storeVec(dst mem, src vec, masked bool) {
	if masked {
		x.storeFirst(dst, src)
	} else {
		x.line("FMOVQ F%d, %s", src, x.address(dst))
	}
}

// loadFactor loads the first lane, which clears the second.
func (x arm64) loadFactor(dst vec, src mem) {
	if src.index != "" && src.offset == 0 {
		src = mem{text: fmt.Sprintf("(%s)(%s)", src.base, src.index)}
	}
	x.line("FMOVD %s, F%d", x.address(src), dst)
}

func (x arm64) broadcast(dst vec, src mem) {
	x.loadFactor(dst, src)
	x.line("VDUP V%d.D[0], V%[1]d.D2", dst)
}

func (x arm64) three(name string, dst, a, b vec) {
	x.line("%s V%d.D2, V%d.D2, V%d.D2", name, b, a, dst)
}

func (x arm64) two(name string, dst, a vec) {
	x.word(neonCodes[name], dst, a, 0, fmt.Sprintf("F%s V%d.2D, V%d.2D", name, dst, a))
}

func (x arm64) storeFirst(dst mem, src vec) { x.line("FMOVD F%d, %s", src, x.address(dst)) }
func (x arm64) zero(dst vec)                { x.line("VMOVI $0, V%d.B16", dst) }
func (x arm64) copyVec(dst, src vec)        { x.line("VMOV V%d.B16, V%d.B16", src, dst) }
func (x arm64) sqrt(dst, a vec)             { x.two("SQRT", dst, a) }
func (x arm64) abs(dst, a vec)              { x.two("ABS", dst, a) }
func (x arm64) fma(dst, a, b vec)           { x.three("VFMLA", dst, a, b) }
func (x arm64) fnma(dst, a, b vec)          { x.three("VFMLS", dst, a, b) }

func (x arm64) apply(o op, dst, a, b vec) {
	x.word(neonCodes[string(o)], dst, a, b, fmt.Sprintf("F%s V%d.2D, V%d.2D, V%d.2D", o, dst, a, b))
}

func (x arm64) fmaFactor(dst, a, factor vec) {
	x.word(neonByElement, dst, a, factor, fmt.Sprintf("FMLA V%d.2D, V%d.2D, V%d.D[0]", dst, a, factor))
}

func (x arm64) exchange(dst, src vec, _ int) {
	x.line("VEXT $8, V%d.B16, V%[1]d.B16, V%d.B16", src, dst)
}

func (x arm64) transposeStep(even, odd, a, b vec, _ int) {
	x.three("VZIP1", even, a, b)
	x.three("VZIP2", odd, a, b)
}
