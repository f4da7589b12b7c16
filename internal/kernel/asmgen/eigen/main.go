// Command eigen generates the AVX2 kernel of internal/kernel/eigen, where its plain
// twin documents it.
package main

//go:generate go run . -out ../../../kernel/eigen/kernels_amd64.s -stubs ../../../kernel/eigen/kernels_amd64.go -pkg eigen

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

const (
	vectors  = 4 // in a row of a strip
	rowBytes = 32 * vectors
)

func main() { lanes.Generate(sweep) }

func sweep() {
	p := lanes.Float64
	build.TEXT("sweepAsm", build.NOSPLIT, "func(rows, turns []float64)")
	build.Pragma("noescape")
	row, length := build.Load(build.Param("rows").Base(), build.GP64()),
		build.Load(build.Param("rows").Len(), build.GP64())
	turn, left := build.Load(build.Param("turns").Base(), build.GP64()),
		build.Load(build.Param("turns").Len(), build.GP64())
	build.LEAQ(operand.Mem{Base: row, Index: length, Scale: 8, Disp: -rowBytes}, row)
	at := func(v int) operand.Mem { return operand.Mem{Base: row, Disp: 32 * v} }
	var carried [vectors]reg.VecVirtual
	for v := range carried {
		carried[v] = build.YMM()
		p.Move(at(v), carried[v])
	}

	build.Label("step")
	c, s := build.YMM(), build.YMM()
	p.Broadcast(operand.Mem{Base: turn}, c)
	p.Broadcast(operand.Mem{Base: turn, Disp: 8}, s)
	for v, lower := range carried {
		upper, done := build.YMM(), build.YMM()
		p.Move(at(v-vectors), upper)
		p.Mul(upper, s, done)
		p.MulAdd(lower, c, done)
		p.Move(done, at(v))
		p.Mul(upper, c, upper)
		p.NegMulAdd213(upper, s, lower)
	}
	build.ADDQ(operand.I32(-rowBytes), row)
	build.ADDQ(operand.U8(16), turn)
	build.SUBQ(operand.U8(2), left)
	build.JG(operand.LabelRef("step"))

	for v := range carried {
		p.Move(carried[v], at(v))
	}
	build.VZEROUPPER()
	build.RET()
}
