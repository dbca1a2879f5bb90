package main

var _ = register("asm/symmetric",
	kernel{"updateSym", "(a []float64, stride, lo, hi int, p, q, v, y []float64)", updateSym},
	kernel{"reflect", "(z []float64, cols int, v []float64, t *[16]float64)", reflect},
	kernel{"rotateRows", "(a []float64, stride, cols int, turns []float64)", rotateRows},
)

// line is the number of float64s in a cache line.
const line = 8

// symUpdater holds the registers of updateSym. The offsets i, j, start and end
// are in bytes: of the row, the column, the diagonal block and the row's end.
type symUpdater struct {
	*builder
	p, q, v, y, stride reg
	i, j, start, end   reg
	pairs              []reg // to column j of every second row
	ps, qs, vs, sums   []vec // for each row
}

// updateSym works on as many rows at once as the registers allow.
func updateSym(g *builder) {
	height := 2
	if g.registers > 16 {
		height = 4
	}
	u := symUpdater{builder: g, p: g.arg("p"), q: g.arg("q"), v: g.arg("v"), y: g.arg("y")}
	u.stride, u.end, u.i, u.j = g.step(g.slot("stride")), g.step(g.slot("y_len")), g.arg("lo"), g.reg()
	u.start = g.cloneInt(imm(0))
	for range height / 2 {
		u.pairs = append(u.pairs, g.reg())
	}
	rows := g.arg("hi")
	g.subInt(rows, u.i)
	g.shiftLeft(u.i, 3)
	a := g.arg("lo")
	g.mulInt(a, u.stride)
	g.loadInt(u.j, g.slot("a"))
	g.addInt(a, u.j)

	g.repeat(rows, height, func() {
		g.move(u.j, u.i)
		g.subInt(u.j, u.start)
		g.repeat(u.j, 8*line, func() { g.addInt(u.start, imm(8*line)) })
		g.move(u.j, u.start)
		for _, pair := range u.pairs {
			g.move(pair, a)
			g.addInt(pair, u.start)
			g.addInt(a, u.stride)
			g.addInt(a, u.stride)
		}
		u.ps, u.qs, u.vs, u.sums = u.entries(u.p, height), u.entries(u.q, height), u.entries(u.v, height), g.zeros(height)
		u.columns(false)
		g.unless(u.j, ge, u.end, func() {
			top := g.label()
			g.mark(top)
			u.columns(true)
			g.branch(u.j, lt, u.end, top)
		})
		u.addSums()
		g.addInt(u.i, imm(8*height))
	})
}

// entries broadcasts the entries of x from i on.
func (u *symUpdater) entries(x reg, count int) (all []vec) {
	for r := range count {
		all = append(all, u.splat(mem{base: x, index: u.i, offset: 8 * r}))
	}
	return all
}

// columns does one line of each row. If mirrored, the entries also stand for
// their images below the diagonal.
func (u *symUpdater) columns(mirrored bool) {
	for offset := 0; offset < 8*line; offset += 8 * u.lanes {
		u.scope(func() {
			of := func(x reg) mem { return mem{base: x, index: u.j, offset: offset} }
			p, q, v, y, entry := u.fetch(of(u.p)), u.fetch(of(u.q)), u.fetch(of(u.v)), u.vec(), u.vec()
			if mirrored {
				u.load(y, of(u.y))
			}
			for r, sum := range u.sums {
				place := mem{base: u.pairs[r/2], offset: offset}
				if r%2 == 1 {
					place.index = u.stride
				}
				u.load(entry, place)
				u.fnma(entry, u.ps[r], q)
				u.fnma(entry, u.qs[r], p)
				u.store(place, entry)
				u.fma(sum, entry, v)
				if mirrored {
					u.fma(y, entry, u.vs[r])
				}
			}
			if mirrored {
				u.store(of(u.y), y)
			}
		})
	}
	for _, pointer := range append([]reg{u.j}, u.pairs...) {
		u.addInt(pointer, imm(8*line))
	}
}

// addSums adds the lanes of each row's sum to its entry of y, two rows at once.
func (u *symUpdater) addSums() {
	both, other := u.vec(), u.vec()
	for r := 0; r < len(u.sums); r += 2 {
		u.transposeStep(both, other, u.sums[r], u.sums[r+1], 1)
		u.apply(opAdd, both, both, other)
		for distance := 2; distance < u.lanes; distance *= 2 {
			u.exchange(other, both, distance)
			u.apply(opAdd, both, both, other)
		}
		for lane := range 2 {
			if lane == 1 {
				u.exchange(both, both, 1)
			}
			place := mem{base: u.y, index: u.i, offset: 8 * (r + lane)}
			u.broadcast(other, place)
			u.apply(opAdd, other, other, both)
			u.storeFirst(place, other)
		}
	}
}

// eachStrip covers the cols columns from first by strips of up to the given
// width in vectors, widest first. That is whole lines, or a divisor of one.
func eachStrip(g *builder, first reg, width int, body func(width int)) {
	cols := g.arg("cols")
	for ; width > 0; width -= line / g.lanes {
		g.repeat(cols, width*g.lanes, func() {
			body(width)
			g.addInt(first, imm(8*width*g.lanes))
		})
	}
}

// reflect keeps W = −TVᵀZ for a strip of Z in registers, and then adds VW.
func reflect(g *builder) {
	const order = 4
	first, stride, t := g.arg("z"), g.step(g.slot("cols")), g.arg("t")
	half := (g.registers + 1) / 2 // of the registers are for W
	eachStrip(g, first, half/order, func(width int) {
		var w [order][]vec
		for k := range w {
			w[k] = g.zeros(width)
		}
		row, factor := g.vecs(width), g.vec()
		eachRow := func(use func(w, z vec), write bool) {
			z, v, entries := g.cloneInt(first), g.arg("v"), g.length("v")
			g.repeat(entries, order, func() {
				for j := range row {
					g.load(row[j], g.at(z, j))
				}
				for k := range w {
					g.loadFactor(factor, mem{base: v, offset: 8 * k})
					for j := range row {
						use(w[k][j], row[j])
					}
				}
				for j := range row {
					if write {
						g.store(g.at(z, j), row[j])
					}
				}
				g.addInt(z, stride)
				g.addInt(v, imm(8*order))
			})
		}
		eachRow(func(w, z vec) { g.fmaFactor(w, z, factor) }, false)
		for k := range w {
			for _, sum := range row {
				g.zero(sum)
			}
			for l := k; l < order; l++ {
				g.broadcast(factor, mem{base: t, offset: 8 * (k*order + l)})
				for j, sum := range row {
					g.fnma(sum, factor, w[l][j])
				}
			}
			w[k], row = row, w[k]
		}
		eachRow(func(w, z vec) { g.fmaFactor(z, w, factor) }, true)
	})
}

// rotateRows carries the row that each rotation hands to the next in registers.
func rotateRows(g *builder) {
	first, stride := g.arg("a"), g.step(g.slot("stride"))
	eachStrip(g, first, min(3, g.lanes/2)*line/g.lanes, func(width int) {
		a, turns, entries, carried := g.cloneInt(first), g.arg("turns"), g.length("turns"), g.vecs(width)
		for j, v := range carried {
			g.load(v, g.at(a, j))
		}
		g.repeat(entries, 2, func() {
			c, s, next, done := g.splat(mem{base: turns}), g.splat(mem{base: turns, offset: 8}), g.vec(), g.vec()
			for j, v := range carried {
				g.load(next, mem{base: a, index: stride, offset: 8 * g.lanes * j})
				g.apply(opMul, done, s, next)
				g.fma(done, c, v)
				g.store(g.at(a, j), done)
				g.apply(opMul, next, c, next)
				g.fnma(next, s, v)
				g.copyVec(v, next)
			}
			g.addInt(a, stride)
			g.addInt(turns, imm(16))
		})
		for j, v := range carried {
			g.store(g.at(a, j), v)
		}
	})
}
