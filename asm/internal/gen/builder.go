package main

import "fmt"

// builder adds to a machine what all targets share: registers, arguments and
// loops.
type builder struct {
	target
	machine
	frame
	out                listing
	usedInts, usedVecs int
	labels             int

	// masked is true while load and store touch only the lanes of the mask.
	masked bool
}

func build(k kernel, t target) string {
	g := &builder{target: t, frame: parseFrame(k.signature)}
	g.machine = t.open(&g.out)
	fmt.Fprintf(&g.out, "\n// func %s%s%s\n", k.name, t.name, k.signature)
	fmt.Fprintf(&g.out, "TEXT ·%s%s(SB), NOSPLIT, $0-%d\n", k.name, t.name, g.size)
	k.body(g)
	g.leave()
	if t.finish != nil {
		return t.finish(g.out.String())
	}
	return g.out.String()
}

// reg returns an integer register, which is taken until the scope ends.
func (g *builder) reg() reg {
	if g.usedInts == len(g.ints) {
		panic("out of integer registers for " + g.name)
	}
	g.usedInts++
	return g.ints[g.usedInts-1]
}

// vec returns a vector register, which is taken until the scope ends.
func (g *builder) vec() vec {
	if g.usedVecs == g.registers {
		panic("out of vector registers for " + g.name)
	}
	g.usedVecs++
	return vec(g.usedVecs - 1)
}

func (g *builder) vecs(n int) []vec {
	all := make([]vec, n)
	for i := range all {
		all[i] = g.vec()
	}
	return all
}

// zeros returns n vectors set to zero.
func (g *builder) zeros(n int) []vec {
	all := g.vecs(n)
	for _, v := range all {
		g.zero(v)
	}
	return all
}

// scope frees the registers that body takes. So do the loops and branches.
func (g *builder) scope(body func()) {
	ints, vecs := g.usedInts, g.usedVecs
	body()
	g.usedInts, g.usedVecs = ints, vecs
}

func (g *builder) fetchInt(src mem) reg {
	r := g.reg()
	g.loadInt(r, src)
	return r
}

// cloneInt returns a new register with the value of src.
func (g *builder) cloneInt(src reg) reg {
	r := g.reg()
	g.move(r, src)
	return r
}

// arg loads an int, a pointer, or the address of a slice's first element.
func (g *builder) arg(name string) reg { return g.fetchInt(g.slot(name)) }

// length loads the length of a slice.
func (g *builder) length(name string) reg { return g.arg(name + "_len") }

// step loads a distance in float64s, as bytes.
func (g *builder) step(src mem) reg {
	r := g.fetchInt(src)
	g.shiftLeft(r, 3)
	return r
}

// splat loads a float64 into every lane of a new vector.
func (g *builder) splat(src mem) vec {
	v := g.vec()
	g.broadcast(v, src)
	return v
}

// field returns the place of a field of the struct at p, named as Type_Field.
func field(p reg, name string) mem { return mem{text: fmt.Sprintf("%s(%s)", name, p)} }

// at returns the place of vector i from p.
func (g *builder) at(p reg, i int) mem { return mem{base: p, offset: 8 * g.lanes * i} }

func (g *builder) load(dst vec, src mem)  { g.loadVec(dst, src, g.masked) }
func (g *builder) store(dst mem, src vec) { g.storeVec(dst, src, g.masked) }

// fetch loads into a new vector.
func (g *builder) fetch(src mem) vec {
	v := g.vec()
	g.load(v, src)
	return v
}

// fold combines the vectors, and then their lanes, by o. It returns the first
// vector, with the result in every lane.
func (g *builder) fold(o op, parts ...vec) vec {
	for n := len(parts); n > 1; n = (n + 1) / 2 {
		for i := range n / 2 {
			g.apply(o, parts[i], parts[i], parts[n-1-i])
		}
	}
	g.scope(func() {
		other := g.vec()
		for distance := g.lanes / 2; distance > 0; distance /= 2 {
			g.exchange(other, parts[0], distance)
			g.apply(o, parts[0], parts[0], other)
		}
	})
	return parts[0]
}

func (g *builder) label() label {
	g.labels++
	return label(fmt.Sprint("l", g.labels))
}

func (g *builder) mark(l label) { fmt.Fprintf(&g.out, "%s:\n", l) }

// unless runs body unless a c b holds.
func (g *builder) unless(a reg, c cond, b reg, body func()) {
	end := g.label()
	g.branch(a, c, b, end)
	g.scope(body)
	g.mark(end)
}

// repeat runs body and takes step from n, for as long as n is at least step.
func (g *builder) repeat(n reg, step int, body func()) {
	g.unless(n, lt, imm(step), func() {
		top := g.label()
		g.mark(top)
		body()
		g.subInt(n, imm(step))
		g.branch(n, ge, imm(step), top)
	})
}

// withMask runs body with the mask set to the first n lanes, 0 < n < lanes. A
// target without a mask register gets a copy of body for each value of n.
func (g *builder) withMask(n reg, body func()) {
	masked := func(count reg) {
		g.setMask(count)
		g.scope(body)
	}
	if g.cheapMask {
		masked(n)
		return
	}
	done := g.label()
	for count := 1; count < g.lanes-1; count++ {
		g.unless(n, ne, imm(count), func() {
			masked(imm(count))
			g.jump(done)
		})
	}
	masked(imm(g.lanes - 1))
	g.mark(done)
}

// partial runs body with load and store masked to the first n lanes, if n > 0.
// n must be less than the number of lanes.
func (g *builder) partial(n reg, body func()) {
	g.unless(n, le, imm(0), func() {
		g.masked = true
		g.withMask(n, body)
		g.masked = false
	})
}

// each walks n float64s from each of the pointers. It runs body on the vectors
// g.at(p, 0) to g.at(p, unroll−1) while there are that many, then on single
// vectors, then masked on the rest. It leaves the pointers at that rest, and n
// its length.
func (g *builder) each(n reg, unroll int, pointers []reg, body func(i int)) {
	loop := func(count int) {
		g.repeat(n, count*g.lanes, func() {
			for i := range count {
				g.scope(func() { body(i) })
			}
			for _, p := range pointers {
				g.addInt(p, imm(8*count*g.lanes))
			}
		})
	}
	if unroll > 1 {
		loop(unroll)
	}
	loop(1)
	g.partial(n, func() { body(0) })
}
