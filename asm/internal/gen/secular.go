package main

import "math"

// These kernels give each lane a point of its own, so nothing is summed across
// lanes, and the division sets the pace.
var _ = register("asm/secular",
	kernel{"secularSums", "(sums *[4][8]float64, poles, weights []float64, origins, offsets *[8]float64)", secularSums},
	kernel{"secularProducts", "(products, at *[8]float64, poles, origins, offsets []float64)", secularProducts},
	kernel{"secularVectors", "(dst []float64, stride int, poles, z []float64, origins, offsets *[8]float64)", secularVectors},
)

// eachVector runs body for each vector of a line, moving the pointers along.
func eachVector(g *builder, pointers []reg, body func()) {
	g.repeat(g.cloneInt(imm(line)), g.lanes, func() {
		g.scope(body)
		for _, p := range pointers {
			g.addInt(p, imm(8*g.lanes))
		}
	})
}

// eachEntry runs body once for each entry of the first of the named slices,
// with a pointer into each.
func eachEntry(g *builder, names []string, body func(pointers []reg)) {
	var pointers []reg
	for _, name := range names {
		pointers = append(pointers, g.arg(name))
	}
	g.repeat(g.length(names[0]), 1, func() {
		body(pointers)
		for _, p := range pointers {
			g.addInt(p, imm(8))
		}
	})
}

// ones returns a vector of ones, made by way of an output that is written later.
func ones(g *builder, spare reg) vec {
	g.scope(func() {
		bits := g.cloneInt(imm(int(math.Float64bits(1) >> 52)))
		g.shiftLeft(bits, 52)
		g.storeInt(mem{base: spare}, bits)
	})
	return g.splat(mem{base: spare})
}

// distance returns (x − origin) − offset in a new vector.
func distance(g *builder, x, origin, offset vec) vec {
	d := g.vec()
	g.apply(opSub, d, x, origin)
	g.apply(opSub, d, d, offset)
	return d
}

func secularSums(g *builder) {
	dst, origins, offsets := g.arg("sums"), g.arg("origins"), g.arg("offsets")
	one, zero := ones(g, dst), g.zeros(1)[0]
	eachVector(g, []reg{dst, origins, offsets}, func() {
		origin, offset, sums := g.fetch(g.at(origins, 0)), g.fetch(g.at(offsets, 0)), g.zeros(4)
		eachEntry(g, []string{"poles", "weights"}, func(p []reg) {
			inverse := distance(g, g.splat(mem{base: p[0]}), origin, offset)
			term, part := g.splat(mem{base: p[1]}), g.vec()
			g.apply(opDiv, inverse, one, inverse)
			g.apply(opMul, term, term, inverse)
			for side, keep := range []op{opMin, opMax} {
				g.apply(keep, part, zero, term)
				g.apply(opAdd, sums[side], sums[side], part)
				g.fma(sums[2+side], part, inverse)
			}
		})
		for i, sum := range sums {
			g.store(mem{base: dst, offset: 8 * line * i}, sum)
		}
	})
}

func secularProducts(g *builder) {
	dst, at := g.arg("products"), g.arg("at")
	one := ones(g, dst)
	eachVector(g, []reg{dst, at}, func() {
		x, product := g.fetch(g.at(at, 0)), g.vec()
		g.copyVec(product, one)
		eachEntry(g, []string{"origins", "offsets", "poles"}, func(p []reg) {
			ratio := distance(g, x, g.splat(mem{base: p[0]}), g.splat(mem{base: p[1]}))
			below, above := g.splat(mem{base: p[2]}), g.splat(mem{base: p[2], offset: 8})
			g.apply(opSub, below, x, below)
			g.apply(opSub, above, above, x)
			g.apply(opMax, above, above, below)
			g.apply(opDiv, ratio, ratio, above)
			g.apply(opMul, product, product, ratio)
		})
		g.store(g.at(dst, 0), product)
	})
}

func secularVectors(g *builder) {
	dst, stride, origins, offsets := g.arg("dst"), g.step(g.slot("stride")), g.arg("origins"), g.arg("offsets")
	one := ones(g, dst)
	eachVector(g, []reg{dst, origins, offsets}, func() {
		origin, offset, scale := g.fetch(g.at(origins, 0)), g.fetch(g.at(offsets, 0)), g.zeros(1)[0]
		row := g.cloneInt(dst)
		g.scope(func() {
			eachEntry(g, []string{"poles", "z"}, func(p []reg) {
				entry := distance(g, g.splat(mem{base: p[0]}), origin, offset)
				g.apply(opDiv, entry, g.splat(mem{base: p[1]}), entry)
				g.store(g.at(row, 0), entry)
				g.fma(scale, entry, entry)
				g.addInt(row, stride)
			})
		})
		g.sqrt(scale, scale)
		g.apply(opDiv, scale, one, scale)
		g.move(row, dst)
		g.repeat(g.length("z"), 1, func() {
			entry := g.fetch(g.at(row, 0))
			g.apply(opMul, entry, entry, scale)
			g.store(g.at(row, 0), entry)
			g.addInt(row, stride)
		})
	})
}
