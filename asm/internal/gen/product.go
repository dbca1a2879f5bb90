package main

var _ = register("asm/product",
	kernel{"tile", "(p *Product, a, b, c []float64, rows, cols, ahead int)", tile},
	kernel{"pack", "(dst, src []float64, stride, rows, cols int)", pack},
	kernel{"transpose", "(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)", transpose},
)

const (
	tileRows = 6
	// prefetchDepth is the length of the sums from which C is prefetched.
	prefetchDepth = 32
)

// tile computes up to tileRows×tileWidth vectors of a product in registers. It
// has one version for each number of vectors, with the last whole or masked.
func tile(g *builder) {
	t := tiler{builder: g, rows: g.arg("rows")}
	t.a, t.b = g.arg("a"), g.arg("b")
	t.depth, t.aStep, t.bStep = g.reg(), g.reg(), g.reg()
	for i := 1; i < tileRows; i++ {
		t.below[i] = g.reg()
	}
	g.scope(t.prepare)

	cols := g.arg("cols")
	t.ahead = cols // once the width is known
	for width := g.tileWidth; width > 0; width-- {
		if width == g.tileWidth || !g.cheapMask {
			g.unless(cols, lt, imm(width*g.lanes), func() { t.compute(width, false) })
		}
		g.unless(cols, le, imm((width-1)*g.lanes), func() {
			g.subInt(cols, imm((width-1)*g.lanes))
			g.withMask(cols, func() { t.compute(width, true) })
		})
	}
}

// tiler holds the registers of tile.
type tiler struct {
	*builder
	rows, a, b, ahead   reg
	depth, aStep, bStep reg
	below               [tileRows]reg // from the first row of A to each other
}

// prepare asks for C and loads the steps. Rows go in pairs; an odd one is paired with the first.
func (t *tiler) prepare() {
	p := t.arg("p")
	t.loadInt(t.depth, field(p, "Product_K"))
	t.unless(t.depth, lt, imm(prefetchDepth), func() {
		c, cStep := t.aStep, t.bStep
		t.loadInt(c, t.slot("c"))
		t.loadInt(cStep, field(p, "Product_CRow"))
		t.shiftLeft(cStep, 3)
		t.repeat(t.cloneInt(t.rows), 1, func() {
			for offset := 0; offset <= 8*t.lanes*t.tileWidth; offset += 64 {
				t.prefetch(mem{base: c, offset: offset})
			}
			t.addInt(c, cStep)
		})
	})
	for i, to := range []reg{t.aStep, t.bStep, t.below[1]} {
		t.loadInt(to, field(p, []string{"Product_ACol", "Product_BRow", "Product_ARow"}[i]))
		t.shiftLeft(to, 3)
	}
	for i := 2; i < tileRows; i++ {
		t.move(t.below[i], t.below[i-1])
		t.addInt(t.below[i], t.below[1])
	}
	t.unless(t.rows, eq, imm(tileRows), func() {
		for i := 1; i < tileRows; i += 2 {
			t.unless(t.rows, gt, imm(i), func() { t.move(t.below[i], imm(0)) })
		}
	})
}

// compute is the whole kernel for tiles of the given width in vectors.
func (t *tiler) compute(width int, ragged bool) {
	var sums [tileRows][]vec
	for i := range sums {
		sums[i] = t.zeros(width)
	}
	t.loadInt(t.ahead, t.slot("ahead"))
	t.shiftLeft(t.ahead, 3)
	summed := t.label()
	for height := tileRows; height > 0; height -= 2 {
		t.unless(t.rows, le, imm(height-2), func() {
			t.repeat(t.depth, 1, func() { t.accumulate(sums[:height], ragged) })
			t.jump(summed)
		})
	}
	t.mark(summed)
	t.update(sums[:], ragged)
	t.leave()
}

// accumulate adds the product of one column of A and one row of B.
func (t *tiler) accumulate(sums [][]vec, ragged bool) {
	row := t.vecs(len(sums[0]))
	for j, v := range row {
		t.loadVec(v, t.at(t.b, j), ragged && j == len(row)-1)
	}
	factor := t.vec()
	for i := range sums {
		t.loadFactor(factor, mem{base: t.a, index: t.below[i]})
		for j, v := range row {
			t.fmaFactor(sums[i][j], v, factor)
		}
	}
	t.prefetch(mem{base: t.a, index: t.ahead})
	t.addInt(t.a, t.aStep)
	t.addInt(t.b, t.bStep)
}

// update sets C = α·sums + β·C. It reuses the registers of the loop.
func (t *tiler) update(sums [][]vec, ragged bool) {
	p, c, cStep, betaBits := t.a, t.b, t.aStep, t.bStep
	t.loadInt(p, t.slot("p"))
	t.loadInt(c, t.slot("c"))
	t.loadInt(cStep, field(p, "Product_CRow"))
	t.shiftLeft(cStep, 3)
	t.loadInt(betaBits, field(p, "Product_Beta"))
	t.shiftLeft(betaBits, 1) // −0 is 0 too
	alpha, beta, old := t.splat(field(p, "Product_Alpha")), t.splat(field(p, "Product_Beta")), t.vec()
	done := t.label()
	for i, row := range sums {
		if i > 0 {
			t.branch(t.rows, eq, imm(i), done)
			t.addInt(c, cStep)
		}
		for _, v := range row {
			t.apply(opMul, v, v, alpha)
		}
		t.unless(betaBits, eq, imm(0), func() {
			for j, v := range row {
				t.loadVec(old, t.at(c, j), ragged && j == len(row)-1)
				t.fma(v, beta, old)
			}
		})
		for j, v := range row {
			t.storeVec(t.at(c, j), v, ragged && j == len(row)-1)
		}
	}
	t.mark(done)
}

// pack reads each row of src from end to end, and deals it to the panels.
func pack(g *builder) {
	width := g.tileWidth * g.lanes
	dst, src, stride, rows := g.arg("dst"), g.arg("src"), g.step(g.slot("stride")), g.arg("rows")
	panel := g.cloneInt(imm(8 * width))
	g.mulInt(panel, rows)
	ahead := g.cloneInt(stride)
	g.shiftLeft(ahead, 2) // prefetch four rows on
	g.repeat(rows, 1, func() {
		to, from, cols := g.cloneInt(dst), g.cloneInt(src), g.arg("cols")
		copyVector := func(i int) { g.store(g.at(to, i), g.fetch(g.at(from, i))) }
		g.repeat(cols, width, func() {
			for i := range g.tileWidth {
				if copyVector(i); i*g.lanes%8 == 0 {
					g.prefetch(mem{base: from, index: ahead, offset: 8 * g.lanes * i})
				}
			}
			g.addInt(from, imm(8*width))
			g.addInt(to, panel)
		})
		g.each(cols, 1, []reg{to, from}, copyVector)
		g.addInt(src, stride)
		g.addInt(dst, imm(8*width))
	})
}

// transpose works on square blocks of one vector a side, a band of rows of src
// at a time.
func transpose(g *builder) {
	dst, dstStride := g.arg("dst"), g.step(g.slot("dstStride"))
	src, srcStride := g.arg("src"), g.step(g.slot("srcStride"))
	rows := g.arg("rows")
	// Prefetch 16 rows on or, if there are no more, further along each row.
	ahead := g.cloneInt(imm(16))
	g.mulInt(ahead, srcStride)
	g.unless(rows, gt, imm(16), func() { g.move(ahead, imm(512)) })
	band := func(short bool) {
		to, from, cols := g.cloneInt(dst), g.cloneInt(src), g.arg("cols")
		g.each(cols, 1, []reg{from}, func(int) {
			block, line := g.vecs(g.lanes), g.cloneInt(from)
			eachLine(g, rows, short, line, srcStride, func(i int) {
				g.load(block[i], g.at(line, 0))
				g.prefetch(mem{base: line, index: ahead})
			})
			transposeBlock(g, block)
			write := func() {
				eachLine(g, cols, g.masked, to, dstStride, func(i int) { g.storeVec(g.at(to, 0), block[i], short) })
			}
			if short {
				g.withMask(rows, write)
			} else {
				write()
			}
		})
	}
	g.repeat(rows, g.lanes, func() {
		band(false)
		g.addInt(dst, imm(8*g.lanes))
		for range g.lanes {
			g.addInt(src, srcStride)
		}
	})
	g.unless(rows, eq, imm(0), func() { band(true) })
}

// eachLine runs body for each lane, or if short for the first count, and moves
// p on by stride after each.
func eachLine(g *builder, count reg, short bool, p, stride reg, body func(i int)) {
	done := g.label()
	for i := range g.lanes {
		if short && i > 0 {
			g.branch(count, eq, imm(i), done)
		}
		body(i)
		g.addInt(p, stride)
	}
	g.mark(done)
}

// transposeBlock replaces the rows in block by registers that hold its columns.
func transposeBlock(g *builder, block []vec) {
	even, odd := g.vec(), g.vec()
	for distance := 1; distance < g.lanes; distance *= 2 {
		for i := range block {
			if i&distance == 0 {
				g.transposeStep(even, odd, block[i], block[i+distance], distance)
				block[i], block[i+distance], even, odd = even, odd, block[i], block[i+distance]
			}
		}
	}
}
