// Command widen generates the kernels of internal/kernel/widen, where their plain twin
// documents them.
package main

//go:generate go run . -out ../../../kernel/widen/kernels_amd64.s -stubs ../../../kernel/widen/kernels_amd64.go -pkg widen

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

// run is the number of elements in one pass of a loop.
const run = 32

func main() {
	lanes.Generate(func() {
		convert("fromUint8", "uint8", 1, build.VPMOVZXBD, lanes.Float32)
		convert("fromInt8", "int8", 1, build.VPMOVSXBD, lanes.Float32)
		convert("fromUint16", "uint16", 2, build.VPMOVZXWD, lanes.Float32)
		convert("fromInt16", "int16", 2, build.VPMOVSXWD, lanes.Float32)
		convert("fromFloat32", "float32", 4, build.VCVTPS2PD, lanes.Float64)
	})
}

// convert emits the kernel for elements of that type and size, of which load fills a register.
func convert(name, element string, size int, load func(...operand.Op), to lanes.Precision) {
	build.TEXT(name, build.NOSPLIT, fmt.Sprintf("func(dst []%s, src []%s)", to.Type, element))
	build.Pragma("noescape")
	dst := build.Load(build.Param("dst").Base(), build.GP64())
	src := build.Load(build.Param("src").Base(), build.GP64())
	left := build.Load(build.Param("src").Len(), build.GP64())

	build.Label("step")
	for i := 0; i < run; i += to.Lanes {
		v := build.YMM()
		load(operand.Mem{Base: src, Disp: i * size}, v)
		if element != "float32" {
			build.VCVTDQ2PS(v, v)
		}
		to.Move(v, operand.Mem{Base: dst, Disp: i * to.Size})
	}
	build.ADDQ(operand.U32(run*size), src)
	build.ADDQ(operand.U32(run*to.Size), dst)
	build.SUBQ(operand.U8(run), left)
	build.JG(operand.LabelRef("step"))
	build.VZEROUPPER()
	build.RET()
}
