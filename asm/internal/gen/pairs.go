package main

import "fmt"

// A pair is two float32s in the place of one float64. A product of matrices of
// pairs has the layout and the tiles of an ordinary one, and does twice the sums.
var _ = register("internal/kernel/pairs",
	kernel{"pair", "(dst []float64, dstStride int, x, y []float64, srcStride, rows, cols int)", pair},
	kernel{"pairProduct", "(p *Product, lo, hi int)", func(g *builder) { walkTiles(g, true) }},
)

// pairMachine has the instructions on pairs. They work on each lane by itself.
type pairMachine interface {
	// narrow sets a to the pairs (a, b), rounded. It overwrites b.
	narrow(a, b vec)
	// fmaPairs is fma, on both halves of the pairs.
	fmaPairs(dst, a, b vec)
	// widen replaces each pair of a by the float64 sum of its halves.
	widen(a, spare vec)
}

func pair(g *builder) {
	dst, dstStride := g.arg("dst"), g.step(g.slot("dstStride"))
	x, y, srcStride := g.arg("x"), g.arg("y"), g.step(g.slot("srcStride"))
	ahead := g.cloneInt(srcStride)
	g.shiftLeft(ahead, 1) // prefetch two rows on, or more if they are short
	g.scope(func() { g.unless(g.arg("cols"), gt, imm(8*line), func() { g.shiftLeft(ahead, 3) }) })
	g.repeat(g.arg("rows"), 1, func() {
		to, first, second := g.cloneInt(dst), g.cloneInt(x), g.cloneInt(y)
		g.each(g.arg("cols"), line/g.lanes, []reg{to, first, second}, func(i int) {
			a := g.fetch(g.at(first, i))
			g.narrow(a, g.fetch(g.at(second, i)))
			if g.store(g.at(to, i), a); i == 0 {
				g.prefetch(mem{base: first, index: ahead})
				g.prefetch(mem{base: second, index: ahead})
			}
		})
		g.addInt(dst, dstStride)
		g.addInt(x, srcStride)
		g.addInt(y, srcStride)
	})
}

// half names the register of half the width.
func (x *x86) half(v vec) string {
	if x.wide {
		return fmt.Sprint("Y", v)
	}
	return fmt.Sprint("X", v)
}

func (x *x86) narrow(a, b vec) {
	convert := "VCVTPD2PSY"
	if x.wide {
		convert = "VCVTPD2PS"
	}
	for _, v := range []vec{a, b} {
		x.line("%s %s, %s", convert, x.v(v), x.half(v))
		x.line("VPMOVZXDQ %s, %s", x.half(v), x.v(v))
	}
	x.line("VPSLLQ $32, %s, %[1]s", x.v(b))
	x.three("VPADDQ", a, a, b)
}

func (x *x86) fmaPairs(dst, a, b vec) { x.three("VFMADD231PS", dst, a, b) }

func (x *x86) widen(a, spare vec) {
	x.line("VPSRLQ $32, %s, %s", x.v(a), x.v(spare))
	x.three("VADDPS", a, a, spare)
	if x.wide {
		x.line("VPMOVQD %s, %s", x.v(a), x.half(a))
	} else {
		x.line("VPERMILPS $8, %s, %[1]s", x.v(a))
		x.line("VPERMPD $8, %s, %[1]s", x.v(a))
	}
	x.line("VCVTPS2PD %s, %s", x.half(a), x.v(a))
}

// The encodings of FCVTN from two float64s, FCVTL to them, and FADDP on four float32s.
const neonNarrow, neonWiden, neonAddPairs = 0x0e616800, 0x0e617800, 0x6e20d400

func (x arm64) narrow(a, b vec) {
	for _, v := range []vec{a, b} {
		x.word(neonNarrow, v, v, 0, fmt.Sprintf("FCVTN V%d.2S, V%[1]d.2D", v))
	}
	x.line("VZIP1 V%d.S4, V%d.S4, V%[2]d.S4", b, a)
}

func (x arm64) fmaPairs(dst, a, b vec) { x.line("VFMLA V%d.S4, V%d.S4, V%d.S4", b, a, dst) }

func (x arm64) widen(a, _ vec) {
	x.word(neonAddPairs, a, a, a, fmt.Sprintf("FADDP V%d.4S, V%[1]d.4S, V%[1]d.4S", a))
	x.word(neonWiden, a, a, 0, fmt.Sprintf("FCVTL V%d.2D, V%[1]d.2S", a))
}

func (x wasm) narrow(a, b vec) {
	const spread = "F32x4DemoteF64x2Zero; I64x2ExtendLowI32x4U"
	x.assign(a, x.get(a), spread, x.get(b), spread, "I32Const $32", "I64x2Shl", "V128Or")
}

func (x wasm) fmaPairs(dst, a, b vec) {
	x.assign(dst, x.get(dst), x.get(a), x.get(b), "F32x4Mul", "F32x4Add")
}

// widen picks the bytes of the first halves, and those of the second.
func (x wasm) widen(a, _ vec) {
	x.assign(a, x.get(a), "V128Const $0x0b0a090803020100, $0", "I8x16Swizzle",
		x.get(a), "V128Const $0x0f0e0d0c07060504, $0", "I8x16Swizzle", "F32x4Add", "F64x2PromoteLowF32x4")
}
