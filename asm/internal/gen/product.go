package main

var _ = register("asm/product",
	kernel{"product", "(p *Product, lo, hi int)", product},
	kernel{"pack", "(dst, src []float64, stride, rows, cols int)", pack},
	kernel{"transpose", "(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)", transpose},
)

// prefetchDepth is the length of the sums from which C is prefetched.
const prefetchDepth = 32

// tiler holds the registers of product.
type tiler struct {
	*builder
	paired     bool  // A and B hold pairs, and B whole panels
	rows, cols reg   // those that remain
	b          reg   // the next row of the panel of B
	below      []reg // from the strip's first row of A to each of its rows
	ahead      reg   // likewise, to the row that this tile prefetches

	a, depth, aStep, bStep reg // set anew for each tile, and spare outside its sums
}

func product(g *builder) { walkTiles(g, false) }

// walkTiles walks strips of tileHeight rows, and in each the tiles of tileWidth
// vectors, which it sums in registers. For the last tile of a strip there is a
// version for each number of vectors, with the last vector whole or masked.
func walkTiles(g *builder, paired bool) {
	t := tiler{builder: g, paired: paired, rows: g.arg("hi"), cols: g.arg("lo"), b: g.reg(), ahead: g.reg(), below: make([]reg, g.tileHeight)}
	t.a, t.depth, t.aStep, t.bStep = g.reg(), g.reg(), g.reg(), g.reg()
	for i := 1; i < g.tileHeight; i++ {
		t.below[i] = g.reg()
	}
	g.subInt(t.rows, t.cols)
	strip, panel, done := g.label(), g.label(), g.label()
	g.mark(strip)
	t.startStrip()
	g.mark(panel)
	t.startTile()
	g.unless(t.cols, lt, imm(g.tileWidth*g.lanes), func() {
		t.tile(g.tileWidth, false)
		g.subInt(t.cols, imm(g.tileWidth*g.lanes))
		g.branch(t.cols, eq, imm(0), done)
		t.nextPanel()
		g.jump(panel)
	})
	for width := g.tileWidth; width > 0 && !paired; width-- {
		if width < g.tileWidth && !g.cheapMask {
			g.unless(t.cols, ne, imm(width*g.lanes), func() {
				t.tile(width, false)
				g.jump(done)
			})
		}
		whole := imm((width - 1) * g.lanes)
		g.unless(t.cols, le, whole, func() {
			g.subInt(t.cols, whole)
			g.withMask(t.cols, func() {
				g.addInt(t.cols, whole)
				t.tile(width, true)
			})
			g.jump(done)
		})
	}
	g.mark(done)
	g.subInt(t.rows, imm(g.tileHeight))
	g.branch(t.rows, gt, imm(0), strip)
}

// member returns the place of a field of the Product, by way of the register p.
func (t *tiler) member(p reg, name string) mem {
	t.loadInt(p, t.slot("p"))
	return field(p, "Product_"+name)
}

// get loads a field of the Product; of a slice, its pointer.
func (t *tiler) get(dst reg, name string) { t.loadInt(dst, t.member(dst, name)) }

// getStep loads a step of the Product, in bytes.
func (t *tiler) getStep(dst reg, name string) {
	t.get(dst, name)
	t.shiftLeft(dst, 3)
}

// startStrip goes to the first panel. Rows go in pairs; an odd one is paired
// with the first.
func (t *tiler) startStrip() {
	t.get(t.cols, "N")
	t.get(t.b, "B")
	t.getStep(t.below[1], "ARow")
	for i, r := range append(t.below[2:], t.ahead) {
		t.move(r, t.below[i+1])
		t.addInt(r, t.below[1])
	}
	t.unless(t.rows, ge, imm(t.tileHeight), func() {
		for i := 1; i < t.tileHeight; i += 2 {
			t.unless(t.rows, gt, imm(i), func() { t.move(t.below[i], imm(0)) })
		}
	})
}

// nextPanel moves b on from the end of its panel. Each of the first tiles
// prefetches one row of the next strip of A.
func (t *tiler) nextPanel() {
	t.get(t.depth, "K")
	t.getStep(t.bStep, "BRow")
	t.mulInt(t.depth, t.bStep)
	t.subInt(t.b, t.depth)
	t.getStep(t.bStep, "BPanel")
	t.addInt(t.b, t.bStep)
	if t.prefetches {
		t.move(t.a, imm(2*t.tileHeight-1))
		t.mulInt(t.a, t.below[1])
		t.unless(t.ahead, ge, t.a, func() { t.addInt(t.ahead, t.below[1]) })
	}
}

// findRow points dst at the strip's first row of the matrix A or C, and sets
// step to the distance of its rows.
func (t *tiler) findRow(dst, step reg, matrix string) {
	t.loadInt(dst, t.slot("hi"))
	t.subInt(dst, t.rows)
	t.getStep(step, matrix+"Row")
	t.mulInt(dst, step)
	t.get(t.bStep, matrix)
	t.addInt(dst, t.bStep)
}

// findC returns a pointer to the tile of C, and the distance of its rows.
func (t *tiler) findC() (c, step reg) {
	t.findRow(t.a, t.aStep, "C")
	t.get(t.bStep, "N")
	t.subInt(t.bStep, t.cols)
	t.shiftLeft(t.bStep, 3)
	t.addInt(t.a, t.bStep)
	return t.a, t.aStep
}

// startTile asks for C, and loads the registers of the sums.
func (t *tiler) startTile() {
	t.get(t.depth, "K")
	if t.prefetches {
		t.unless(t.depth, lt, imm(prefetchDepth), func() {
			c, step := t.findC()
			eachLine(t.builder, t.tileHeight, t.rows, true, c, step, func(int) {
				for offset := 0; offset <= 8*t.lanes*t.tileWidth; offset += 8 * line {
					t.prefetch(mem{base: c, offset: offset})
				}
			})
		})
	}
	t.findRow(t.a, t.aStep, "A")
	t.getStep(t.aStep, "ACol")
	t.getStep(t.bStep, "BRow")
}

// tile computes one tile of the given width in vectors.
func (t *tiler) tile(width int, ragged bool) {
	sums := make([][]vec, t.tileHeight)
	for i := range sums {
		sums[i] = t.zeros(width)
	}
	summed := t.label()
	for height := t.tileHeight; height > 0; height -= 2 {
		t.unless(t.rows, le, imm(height-2), func() {
			t.repeat(t.depth, 1, func() { t.accumulate(sums[:height], ragged) })
			t.jump(summed)
		})
	}
	t.mark(summed)
	for i := 0; t.paired && i < len(sums); i++ {
		for _, v := range sums[i] {
			t.scope(func() { t.widen(v, t.vec()) })
		}
	}
	t.update(sums, ragged)
}

// accumulate adds the product of one column of A and one row of B.
func (t *tiler) accumulate(sums [][]vec, ragged bool) {
	row := t.vecs(len(sums[0]))
	for j, v := range row {
		t.loadVec(v, t.at(t.b, j), ragged && j == len(row)-1)
	}
	factor, load, fma := t.vec(), t.loadFactor, t.fmaFactor
	if t.paired {
		load, fma = t.broadcast, t.fmaPairs
	}
	for i := range sums {
		load(factor, mem{base: t.a, index: t.below[i]})
		for j, v := range row {
			fma(sums[i][j], v, factor)
		}
	}
	t.prefetch(mem{base: t.a, index: t.ahead})
	t.addInt(t.a, t.aStep)
	t.addInt(t.b, t.bStep)
}

// update sets C = α·sums + β·C.
func (t *tiler) update(sums [][]vec, ragged bool) {
	c, step := t.findC()
	alpha, beta, old := t.splat(t.member(t.depth, "Alpha")), t.splat(t.member(t.depth, "Beta")), t.vec()
	betaBits := t.depth
	t.get(betaBits, "Beta")
	t.shiftLeft(betaBits, 1) // −0 is 0 too
	eachLine(t.builder, len(sums), t.rows, true, c, step, func(i int) {
		row := sums[i]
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
	})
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
			eachLine(g, g.lanes, rows, short, line, srcStride, func(i int) {
				g.load(block[i], g.at(line, 0))
				g.prefetch(mem{base: line, index: ahead})
			})
			transposeBlock(g, block)
			write := func() {
				eachLine(g, g.lanes, cols, g.masked, to, dstStride, func(i int) { g.storeVec(g.at(to, 0), block[i], short) })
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

// eachLine runs body for n lines, or if short for at most count, and moves p on
// by stride after each.
func eachLine(g *builder, n int, count reg, short bool, p, stride reg, body func(i int)) {
	done := g.label()
	for i := range n {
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
