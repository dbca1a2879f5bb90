package main

var _ = register("asm/vector",
	kernel{"dot", "(x, y []float64) float64", dot},
	kernel{"axpy", "(alpha float64, x, y []float64)", axpy},
	kernel{"scale", "(alpha float64, x []float64)", scale},
	kernel{"rotate", "(x, y []float64, c, s float64)", rotate},
	kernel{"maxAbs", "(x []float64) float64", maxAbs},
)

func dot(g *builder) {
	x, y, sums := g.arg("x"), g.arg("y"), g.zeros(4)
	g.each(g.length("x"), len(sums), []reg{x, y}, func(i int) {
		g.fma(sums[i], g.fetch(g.at(x, i)), g.fetch(g.at(y, i)))
	})
	g.storeFirst(g.slot("ret"), g.fold(opAdd, sums...))
}

func axpy(g *builder) {
	x, y, alpha := g.arg("x"), g.arg("y"), g.splat(g.slot("alpha"))
	g.each(g.length("x"), 4, []reg{x, y}, func(i int) {
		sum := g.fetch(g.at(y, i))
		g.fma(sum, alpha, g.fetch(g.at(x, i)))
		g.store(g.at(y, i), sum)
	})
}

func scale(g *builder) {
	x, alpha := g.arg("x"), g.splat(g.slot("alpha"))
	g.each(g.length("x"), 4, []reg{x}, func(i int) {
		v := g.fetch(g.at(x, i))
		g.apply(opMul, v, v, alpha)
		g.store(g.at(x, i), v)
	})
}

func rotate(g *builder) {
	x, y, c, s := g.arg("x"), g.arg("y"), g.splat(g.slot("c")), g.splat(g.slot("s"))
	g.each(g.length("x"), 2, []reg{x, y}, func(i int) {
		u, v, newU, newV := g.fetch(g.at(x, i)), g.fetch(g.at(y, i)), g.vec(), g.vec()
		g.apply(opMul, newU, c, u)
		g.apply(opMul, newV, c, v)
		g.fma(newU, s, v)
		g.fnma(newV, s, u)
		g.store(g.at(x, i), newU)
		g.store(g.at(y, i), newV)
	})
}

// maxAbs also sums the magnitudes: a maximum may lose a NaN, but a sum keeps it.
func maxAbs(g *builder) {
	x, largest, sums, zero := g.arg("x"), g.zeros(4), g.zeros(4), g.zeros(1)[0]
	g.each(g.length("x"), len(sums), []reg{x}, func(i int) {
		v := g.fetch(g.at(x, i))
		g.abs(v, v)
		g.apply(opMax, largest[i], largest[i], v)
		g.apply(opAdd, sums[i], sums[i], v)
	})
	g.apply(opMin, zero, zero, g.fold(opAdd, sums...))
	g.apply(opAdd, zero, zero, g.fold(opMax, largest...))
	g.storeFirst(g.slot("ret"), zero)
}
