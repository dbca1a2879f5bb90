package main

import (
	"fmt"
	"strings"
)

// The registers are WebAssembly's locals, which the engine maps to real ones.
var simd128 = target{
	name: "SIMD128", lanes: 2, registers: 16, tileWidth: 4, tileHeight: 2,
	ints:   []reg{"R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "R11", "R12", "R13", "R14", "R15"},
	open:   func(l *listing) machine { return wasm{l} },
	finish: nest,
}

// wasm is the machine for WebAssembly's 128-bit SIMD. Each line that it emits
// leaves the operand stack empty. There is no fused multiply-add outside relaxed
// SIMD, whose results depend on the processor, so products are rounded.
//
// Go 1.27's assembler writes no immediates for i8x16.shuffle, nor for the loads
// that splat or zero, so those are composed from scalar loads and lane moves.
type wasm struct{ *listing }

// wasmOps are the lanewise instructions. pmin and pmax return their first
// operand if either is NaN, so apply gives them the two in reverse.
var wasmOps = map[op]string{
	opAdd: "F64x2Add", opSub: "F64x2Sub", opMul: "F64x2Mul", opDiv: "F64x2Div", opMin: "F64x2Pmin", opMax: "F64x2Pmax",
}

var wasmConds = map[cond]string{lt: "I64LtS", le: "I64LeS", eq: "I64Eq", ne: "I64Ne", ge: "I64GeS", gt: "I64GtS"}

const wasmZero = "V128Const $0, $0"

func (x wasm) emit(instructions ...string) { x.line("%s", strings.Join(instructions, "; ")) }

// assign evaluates the instructions into dst.
func (x wasm) assign(dst vec, instructions ...string) {
	x.emit(append(instructions, fmt.Sprint("Set V", dst))...)
}

func (wasm) get(v vec) string { return fmt.Sprint("Get V", v) }

func (wasm) getInt(r reg) string {
	if r[0] == '$' {
		return "I64Const " + string(r)
	}
	return "Get " + string(r)
}

// immediate gives an instruction the constant n. For v128.store and the lane
// moves the assembler encodes the second operand, and silently drops a lone one.
func (wasm) immediate(instruction, n string) string {
	return instruction + " " + n + ", " + n
}

func (x wasm) extract(v vec, lane int) string {
	return x.get(v) + "; " + x.immediate("F64x2ExtractLane", string(imm(lane)))
}

// pair makes a vector of two scalars.
func (x wasm) pair(dst vec, first, second string) {
	x.assign(dst, first, "F64x2Splat", second, x.immediate("F64x2ReplaceLane", "$1"))
}

// address returns the instructions that push a 32-bit address, and the offset
// from it, which cannot be negative.
func (x wasm) address(m mem) (push, offset string) {
	if name, base, isField := strings.Cut(m.text, "(R"); isField {
		return "Get R" + strings.TrimSuffix(base, ")") + "; I32WrapI64", "$" + name
	}
	if m.text != "" {
		return "Get SP", m.text
	}
	push = x.getInt(m.base) + "; I32WrapI64"
	if m.index != "" {
		push += "; " + x.getInt(m.index) + "; I32WrapI64; I32Add"
	}
	if m.offset < 0 {
		return fmt.Sprintf("%s; I32Const $%d; I32Add", push, m.offset), "$0"
	}
	return push, string(imm(m.offset))
}

func (x wasm) read(instruction string, src mem) string {
	push, offset := x.address(src)
	if push == "Get SP" { // the assembler pushes it for an argument
		return instruction + " " + offset
	}
	return push + "; " + instruction + " " + offset
}

func (x wasm) write(instruction string, dst mem, value string) {
	push, offset := x.address(dst)
	x.emit(push, value, instruction+" "+offset)
}

func (x wasm) combine(instruction string, dst, src reg) {
	x.emit(x.getInt(dst), x.getInt(src), instruction, "Set "+string(dst))
}

func (x wasm) move(dst, src reg)           { x.emit(x.getInt(src), "Set "+string(dst)) }
func (x wasm) addInt(dst, src reg)         { x.combine("I64Add", dst, src) }
func (x wasm) subInt(dst, src reg)         { x.combine("I64Sub", dst, src) }
func (x wasm) mulInt(dst, src reg)         { x.combine("I64Mul", dst, src) }
func (x wasm) shiftLeft(dst reg, bits int) { x.combine("I64Shl", dst, imm(bits)) }
func (x wasm) loadInt(dst reg, src mem)    { x.emit(x.read("I64Load", src), "Set "+string(dst)) }
func (x wasm) storeInt(dst mem, src reg)   { x.write("I64Store", dst, x.getInt(src)) }
func (x wasm) jump(to label)               { x.line("Br %s", to) }
func (x wasm) leave()                      { x.line("RET") }
func (wasm) prefetch(mem)                  {}
func (wasm) setMask(reg)                   {}

func (x wasm) branch(a reg, c cond, b reg, to label) {
	x.emit(x.getInt(a), x.getInt(b), wasmConds[c], "BrIf "+string(to))
}

func (x wasm) loadVec(dst vec, src mem, masked bool) {
	if masked {
		x.assign(dst, wasmZero, x.read("F64Load", src), x.immediate("F64x2ReplaceLane", "$0"))
	} else {
		x.assign(dst, x.read("V128Load", src))
	}
}

func (x wasm) storeVec(dst mem, src vec, masked bool) {
	if masked {
		x.storeFirst(dst, src)
	} else {
		push, offset := x.address(dst)
		x.emit(push, x.get(src), x.immediate("V128Store", offset))
	}
}

func (x wasm) broadcast(dst vec, src mem)  { x.assign(dst, x.read("F64Load", src), "F64x2Splat") }
func (x wasm) storeFirst(dst mem, src vec) { x.write("F64Store", dst, x.extract(src, 0)) }
func (x wasm) zero(dst vec)                { x.assign(dst, wasmZero) }
func (x wasm) copyVec(dst, src vec)        { x.assign(dst, x.get(src)) }
func (x wasm) sqrt(dst, a vec)             { x.assign(dst, x.get(a), "F64x2Sqrt") }
func (x wasm) abs(dst, a vec)              { x.assign(dst, x.get(a), "F64x2Abs") }
func (x wasm) fma(dst, a, b vec) {
	x.assign(dst, x.get(dst), x.get(a), x.get(b), "F64x2Mul", "F64x2Add")
}
func (x wasm) fnma(dst, a, b vec) {
	x.assign(dst, x.get(dst), x.get(a), x.get(b), "F64x2Mul", "F64x2Sub")
}
func (x wasm) loadFactor(dst vec, src mem)  { x.broadcast(dst, src) }
func (x wasm) fmaFactor(dst, a, factor vec) { x.fma(dst, a, factor) }
func (x wasm) exchange(dst, src vec, _ int) { x.pair(dst, x.extract(src, 1), x.extract(src, 0)) }

func (x wasm) apply(o op, dst, a, b vec) {
	if o == opMin || o == opMax {
		a, b = b, a
	}
	x.assign(dst, x.get(a), x.get(b), wasmOps[o])
}

func (x wasm) transposeStep(even, odd, a, b vec, _ int) {
	x.assign(even, x.get(a), x.extract(b, 0), x.immediate("F64x2ReplaceLane", "$1"))
	x.assign(odd, x.get(b), x.extract(a, 1), x.immediate("F64x2ReplaceLane", "$0"))
}
