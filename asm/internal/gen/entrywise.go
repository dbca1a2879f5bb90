package main

var _ = register("internal/kernel/entrywise",
	kernel{"scaleColumns", "(dst []float64, dstStride int, src []float64, srcStride, rows int, factors []float64)", scaleColumns},
	kernel{"splitStep", "(step, y, m, c, share []float64, length float64) float64", splitStep},
)

func scaleColumns(g *builder) {
	dst, dstStride := g.arg("dst"), g.step(g.slot("dstStride"))
	src, srcStride := g.arg("src"), g.step(g.slot("srcStride"))
	g.repeat(g.arg("rows"), 1, func() {
		to, from, factors := g.cloneInt(dst), g.cloneInt(src), g.arg("factors")
		g.each(g.length("factors"), 2, []reg{to, from, factors}, func(i int) {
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
