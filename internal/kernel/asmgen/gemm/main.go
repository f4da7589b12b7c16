// Command gemm generates the AVX2 kernel of internal/kernel/gemm, where its plain twin
// documents it.
package main

//go:generate go run . -out ../../../kernel/gemm/kernels_amd64.s -stubs ../../../kernel/gemm/kernels_amd64.go -pkg gemm

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

// rows of two vectors each, with two of the panel and two factors, fill all 16 registers.
const rows = 6

func main() {
	lanes.Generate(func() {
		tile(lanes.Float32)
		tile(lanes.Float64)
	})
}

func tile(p lanes.Precision) {
	build.TEXT("tile"+p.Suffix, build.NOSPLIT,
		fmt.Sprintf("func(c []%s, cRows *[%d]int, a []%[1]s, aRows *[%[2]d]int, panel []%[1]s)", p.Type, rows))
	build.Pragma("noescape")
	a := rowPointers(p, "a")
	panel, left := build.Load(build.Param("panel").Base(), build.GP64()),
		build.Load(build.Param("panel").Len(), build.GP64())
	var sums [rows][2]reg.VecVirtual
	for r := range sums {
		for h := range 2 {
			sums[r][h] = build.YMM()
			p.Xor(sums[r][h], sums[r][h], sums[r][h])
		}
	}
	k := build.GP64()
	build.XORQ(k, k)

	build.Label("step")
	b := [2]reg.VecVirtual{build.YMM(), build.YMM()}
	for h := range 2 {
		p.Move(operand.Mem{Base: panel, Disp: 32 * h}, b[h])
	}
	for r := range sums {
		factor := build.YMM()
		p.Broadcast(operand.Mem{Base: a[r], Index: k, Scale: uint8(p.Size)}, factor)
		p.MulAdd(b[0], factor, sums[r][0])
		p.MulAdd(b[1], factor, sums[r][1])
	}
	build.INCQ(k)
	build.ADDQ(operand.U8(64), panel)
	build.SUBQ(operand.U8(2*p.Lanes), left)
	build.JG(operand.LabelRef("step"))

	for r, c := range rowPointers(p, "c") {
		for h := range 2 {
			p.Move(sums[r][h], operand.Mem{Base: c, Disp: 32 * h})
		}
	}
	build.VZEROUPPER()
	build.RET()
}

func rowPointers(p lanes.Precision, name string) (pointers [rows]reg.GPVirtual) {
	base, offsets := build.Load(build.Param(name).Base(), build.GP64()), build.Load(build.Param(name+"Rows"), build.GP64())
	for r := range pointers {
		pointers[r] = build.GP64()
		build.MOVQ(operand.Mem{Base: offsets, Disp: 8 * r}, pointers[r])
		build.LEAQ(operand.Mem{Base: base, Index: pointers[r], Scale: uint8(p.Size)}, pointers[r])
	}
	return pointers
}
