package main

import (
	"fmt"
	"strings"
)

// target is an instruction set. A new processor needs one, with a machine.
type target struct {
	name       string // the suffix of its kernels; also its family in package simd
	lanes      int    // float64s in a vector
	registers  int    // vector registers free for kernels
	ints       []reg  // integer registers free for kernels
	tileWidth  int    // in vectors; must agree with the table in package simd
	tileHeight int    // an even divisor of the height in that table
	prefetches bool   // there is an instruction to prefetch with
	cheapMask  bool   // a masked access costs no more than a whole one, and may cover all lanes
	open       func(*listing) machine
	finish     func(string) string // if not nil, rewrites the listing of each kernel
}

type (
	reg   string // an integer register, or from imm a constant
	vec   int    // a vector register
	label string
	cond  string // a signed comparison
	op    string // a lanewise operation
)

const (
	lt cond = "LT"
	le cond = "LE"
	eq cond = "EQ"
	ne cond = "NE"
	ge cond = "GE"
	gt cond = "GT"
)

const (
	opAdd op = "ADD"
	opSub op = "SUB"
	opMul op = "MUL"
	opDiv op = "DIV"
	opMin op = "MIN" // NaN if the second operand is; otherwise unspecified for NaN
	opMax op = "MAX" // likewise
)

func imm(n int) reg { return reg(fmt.Sprint("$", n)) }

// mem is the address base + index + offset, in bytes, or one given as text.
type mem struct {
	base, index reg
	offset      int
	text        string
}

// machine emits the instructions of one target. Destinations come first.
type machine interface {
	pairMachine

	move(dst, src reg) // src may be a constant, as in the next two
	addInt(dst, src reg)
	subInt(dst, src reg)
	mulInt(dst, src reg)
	shiftLeft(dst reg, bits int)
	loadInt(dst reg, src mem)
	storeInt(dst mem, src reg)
	branch(a reg, c cond, b reg, to label) // b may be a constant
	jump(to label)
	prefetch(m mem)
	leave()

	// setMask selects the first n lanes, 0 < n < lanes, for the masked accesses.
	// A masked load sets the other lanes to zero. Without cheapMask, n is a
	// constant, so kernels call [builder.withMask] instead.
	setMask(n reg)
	loadVec(dst vec, src mem, masked bool)
	storeVec(dst mem, src vec, masked bool)
	broadcast(dst vec, src mem)
	storeFirst(dst mem, src vec) // one float64

	zero(dst vec)
	copyVec(dst, src vec)
	apply(o op, dst, a, b vec)
	sqrt(dst, a vec)
	abs(dst, a vec)
	fma(dst, a, b vec)  // dst += a·b
	fnma(dst, a, b vec) // dst −= a·b

	// loadFactor and fmaFactor are broadcast and fma, for a factor that is used
	// in no other way. Some targets then need not copy it to every lane.
	loadFactor(dst vec, src mem)
	fmaFactor(dst, a, factor vec)

	// exchange sets dst to src with the lanes i and i^distance swapped.
	exchange(dst, src vec, distance int)
	// transposeStep combines the rows a and b of a square block, distance apart,
	// into two other registers. Steps at distances 1, 2, 4, … transpose the block.
	transposeStep(even, odd, a, b vec, distance int)
}

// listing is assembly text.
type listing struct{ strings.Builder }

func (l *listing) line(format string, args ...any) {
	fmt.Fprintf(l, "\t"+format+"\n", args...)
}
