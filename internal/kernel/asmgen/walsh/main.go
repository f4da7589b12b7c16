// Command walsh generates the AVX2 kernels of internal/transform/walsh, where their plain
// twins document them.
package main

//go:generate go run . -out ../../../transform/walsh/kernels_amd64.s -stubs ../../../transform/walsh/kernels_amd64.go -pkg walsh

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

func main() {
	lanes.Generate(func() {
		for _, p := range []lanes.Precision{lanes.Float32, lanes.Float64} {
			leaves(p)
			butterflies(p, "pairs", 2)
			butterflies(p, "quads", 4)
		}
	})
}

func leaves(p lanes.Precision) {
	build.TEXT("leaves"+p.Suffix, build.NOSPLIT, fmt.Sprintf("func(dst, src []%s, scale %[1]s)", p.Type))
	build.Pragma("noescape")
	dst, src := build.Load(build.Param("dst").Base(), build.GP64()), build.Load(build.Param("src").Base(), build.GP64())
	left := build.Load(build.Param("src").Len(), build.GP64())
	scale := build.YMM()
	p.Broadcast(build.Load(build.Param("scale"), build.XMM()), scale)

	// A stage swaps partners, and takes the sum in the lanes of the first and
	// the difference in those of the second. Masks count 32-bit lanes.
	type stage struct {
		swap   func(from, to operand.Op)
		second uint8
	}
	within := func(order uint8) func(from, to operand.Op) {
		return func(from, to operand.Op) { build.VPERMILPS(operand.U8(order), from, to) }
	}
	across := func(from, to operand.Op) { build.VPERM2F128(operand.U8(1), from, from, to) }
	stages := []stage{{within(0xb1), 0xaa}, {within(0x4e), 0xcc}, {across, 0xf0}}
	if p.Size == 8 {
		stages = stages[1:]
	}

	build.Label("vector")
	x, partner, sum := build.YMM(), build.YMM(), build.YMM()
	p.Mul(operand.Mem{Base: src}, scale, x)
	for _, s := range stages {
		s.swap(x, partner)
		p.Add(x, partner, sum)
		p.Sub(x, partner, x)
		build.VBLENDPS(operand.U8(s.second), x, sum, x)
	}
	p.Move(x, operand.Mem{Base: dst})
	build.ADDQ(operand.U8(32), src)
	build.ADDQ(operand.U8(32), dst)
	build.SUBQ(operand.U8(p.Lanes), left)
	build.JG(operand.LabelRef("vector"))
	build.VZEROUPPER()
	build.RET()
}

func butterflies(p lanes.Precision, name string, radix int) {
	build.TEXT(name+p.Suffix, build.NOSPLIT, fmt.Sprintf("func(x []%s, span, count, groups int)", p.Type))
	build.Pragma("noescape")
	group := build.Load(build.Param("x").Base(), build.GP64())
	span, count := build.Load(build.Param("span"), build.GP64()), build.Load(build.Param("count"), build.GP64())
	groups := build.Load(build.Param("groups"), build.GP64())
	x, left, triple := build.GP64(), build.GP64(), build.GP64()
	build.IMUL3Q(operand.U8(p.Size), span, span)
	legs := []operand.Mem{{Base: x}, {Base: x, Index: span, Scale: 1}, {Base: x, Index: span, Scale: 2},
		{Base: x, Index: triple, Scale: 1}}[:radix]
	if radix == 4 {
		build.LEAQ(operand.Mem{Base: span, Index: span, Scale: 2}, triple)
	}

	build.Label("group")
	build.MOVQ(group, x)
	build.MOVQ(count, left)
	build.Label("vector")
	v := make([]reg.VecVirtual, radix)
	for i, leg := range legs {
		v[i] = build.YMM()
		p.Move(leg, v[i])
	}
	for step := 1; step < radix; step *= 2 {
		for i := range v {
			if i&step == 0 {
				sum := build.YMM()
				p.Add(v[i+step], v[i], sum)
				p.Sub(v[i+step], v[i], v[i+step])
				v[i] = sum
			}
		}
	}
	for i, leg := range legs {
		p.Move(v[i], leg)
	}
	build.ADDQ(operand.U8(32), x)
	build.SUBQ(operand.U8(p.Lanes), left)
	build.JG(operand.LabelRef("vector"))
	build.LEAQ(operand.Mem{Base: group, Index: span, Scale: uint8(radix)}, group)
	build.DECQ(groups)
	build.JG(operand.LabelRef("group"))
	build.VZEROUPPER()
	build.RET()
}
