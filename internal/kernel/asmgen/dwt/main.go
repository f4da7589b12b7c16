// Command dwt generates the AVX2 kernels of internal/transform/dwt, where their plain
// twins document them.
package main

//go:generate go run . -out ../../../transform/dwt/kernels_amd64.s -stubs ../../../transform/dwt/kernels_amd64.go -pkg dwt

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

const (
	vectorBytes = 32
	// swapMiddle exchanges the second and third quarters of a register.
	swapMiddle = operand.U8(0xD8)
)

type vector = reg.VecVirtual

// An emitter writes kernels in one precision.
type emitter struct{ lanes.Precision }

func main() {
	lanes.Generate(func() {
		for _, p := range []lanes.Precision{lanes.Float32, lanes.Float64} {
			e := emitter{p}
			e.quads("splitQuads", e.splitQuads)
			e.quads("mergeQuads", e.mergeQuads)
			e.zips()
			e.mix()
		}
	})
}

func (e emitter) begin(name, signature string) {
	build.TEXT(name+e.Suffix, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// bytes loads a count of elements as a count of bytes.
func (e emitter) bytes(name string) reg.Register {
	n := build.Load(build.Param(name), build.GP64())
	build.IMUL3Q(operand.U8(e.Size), n, n)
	return n
}

// along runs body at byte offsets i that cover a row in steps of width, up to
// the offset last. The final step may overlap the one before.
func along(label string, last reg.Register, width int, body func(i reg.Register)) {
	i := build.GP64()
	build.XORQ(i, i)
	build.Label(label)
	body(i)
	build.CMPQ(i, last)
	build.JEQ(operand.LabelRef(label + "Done"))
	build.ADDQ(operand.I32(width), i)
	build.CMPQ(i, last)
	build.JLE(operand.LabelRef(label))
	build.MOVQ(last, i)
	build.JMP(operand.LabelRef(label))
	build.Label(label + "Done")
}

func at(base, i reg.Register) operand.Mem { return operand.Mem{Base: base, Index: i, Scale: 1} }

// twice addresses a row that has two elements for each one of the loop.
func twice(base, i reg.Register, half int) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: 2, Disp: half * vectorBytes}
}

func (e emitter) load(from operand.Mem) vector {
	v := build.YMM()
	e.Move(from, v)
	return v
}

// unzip returns the even and the odd elements of a and b, in an order that
// swapMiddle puts right.
func (e emitter) unzip(a, b vector) (even, odd vector) {
	if e.Size == 8 {
		return e.zip(a, b)
	}
	even, odd = build.YMM(), build.YMM()
	build.VSHUFPS(operand.U8(0x88), b, a, even)
	build.VSHUFPS(operand.U8(0xDD), b, a, odd)
	return even, odd
}

// zip undoes unzip.
func (e emitter) zip(even, odd vector) (a, b vector) {
	a, b = build.YMM(), build.YMM()
	low, high := build.VUNPCKLPS, build.VUNPCKHPS
	if e.Size == 8 {
		low, high = build.VUNPCKLPD, build.VUNPCKHPD
	}
	low(odd, even, a)
	high(odd, even, b)
	return a, b
}

// loadSwapped loads a register for zip.
func loadSwapped(from operand.Mem) vector {
	v := build.YMM()
	build.VPERMPD(swapMiddle, from, v)
	return v
}

// storeSwapped stores a result of unzip.
func (e emitter) storeSwapped(v vector, to operand.Mem) {
	build.VPERMPD(swapMiddle, v, v)
	e.Move(v, to)
}
