package main

// These kernels each take all the rows of a matrix in one call, which is what
// counts where the rows are short.
var _ = register("internal/kernel/rows",
	kernel{"scaleColumns", "(dst []float64, dstStride int, src []float64, srcStride, rows int, factors []float64)", scaleColumns},
	kernel{"splitStep", "(step, y, m, c, share []float64, length float64) float64", splitStep},
	kernel{"reflectRows", "(heads, rows []float64, stride int, u []float64, tau float64)", reflectRows},
)

func scaleColumns(g *builder) {
	dst, dstStride := g.arg("dst"), g.step(g.slot("dstStride"))
	src, srcStride := g.arg("src"), g.step(g.slot("srcStride"))
	g.repeat(g.arg("rows"), 1, func() {
		to, from, factors := g.cloneInt(dst), g.cloneInt(src), g.arg("factors")
		g.each(g.length("factors"), 1, []reg{to, from, factors}, func(i int) {
			v := g.fetch(g.at(from, i))
			g.apply(opMul, v, v, g.fetch(g.at(factors, i)))
			g.store(g.at(to, i), v)
		})
		g.addInt(dst, dstStride)
		g.addInt(src, srcStride)
	})
}

func splitStep(g *builder) {
	step, y, m, c, share := g.arg("step"), g.arg("y"), g.arg("m"), g.arg("c"), g.arg("share")
	length, sums := g.splat(g.slot("length")), g.zeros(2)
	g.each(g.length("step"), len(sums), []reg{step, y, m, c, share}, func(i int) {
		primal, dual, both := g.fetch(g.at(y, i)), g.fetch(g.at(m, i)), g.fetch(g.at(c, i))
		g.apply(opSub, dual, primal, dual)
		g.apply(opSub, both, primal, both)
		g.apply(opAdd, both, both, dual)
		g.fnma(dual, g.fetch(g.at(share, i)), both)
		g.apply(opMul, dual, dual, length)
		g.store(g.at(step, i), dual)
		g.fma(sums[i], dual, dual)
	})
	g.storeFirst(g.slot("ret"), g.fold(opAdd, sums...))
}

// reflectRows leaves it to the processor to overlap the rows, which are independent.
func reflectRows(g *builder) {
	rows, stride, heads, tau := g.arg("rows"), g.step(g.slot("stride")), g.arg("heads"), g.splat(g.slot("tau"))
	eachVector := func(body func(i int, row, u reg)) {
		g.scope(func() {
			row, u := g.cloneInt(rows), g.arg("u")
			g.each(g.length("u"), 2, []reg{row, u}, func(i int) { body(i, row, u) })
		})
	}
	g.repeat(g.length("heads"), 1, func() {
		sums, head := g.zeros(2), g.splat(mem{base: heads})
		eachVector(func(i int, row, u reg) { g.fma(sums[i], g.fetch(g.at(row, i)), g.fetch(g.at(u, i))) })
		along := g.fold(opAdd, sums...)
		g.apply(opAdd, along, along, head)
		g.apply(opMul, along, along, tau)
		g.apply(opSub, head, head, along)
		g.storeFirst(mem{base: heads}, head)
		eachVector(func(i int, row, u reg) {
			v := g.fetch(g.at(row, i))
			g.fnma(v, along, g.fetch(g.at(u, i)))
			g.store(g.at(row, i), v)
		})
		g.addInt(rows, stride)
		g.addInt(heads, imm(8))
	})
}
