// Command bitmat generates the AVX2 kernel of internal/kernel/bitmat, where its plain twin
// documents it. NEON has no shuffle of whole lanes by a register, so arm64 runs the twin.
package main

//go:generate go run . -out ../../../kernel/bitmat/kernels_amd64.s -stubs ../../../kernel/bitmat/kernels_amd64.go -pkg bitmat

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vectors of eight rows share each load of a table, and hide the latency of the sums.
const vectors = 4

func main() {
	build.ConstraintExpr("amd64,!purego")
	build.TEXT("addPairs", build.NOSPLIT, "func(dst []float32, words []uint32, tables *[16][4]float32)")
	build.Pragma("noescape")
	dst := build.Load(build.Param("dst").Base(), build.GP64())
	words := build.Load(build.Param("words").Base(), build.GP64())
	left := build.Load(build.Param("words").Len(), build.GP64())
	tables := build.Load(build.Param("tables"), build.GP64())

	build.Label("step")
	var sums, bits [vectors]reg.VecVirtual
	for v := range vectors {
		sums[v], bits[v] = build.YMM(), build.YMM()
		build.VMOVUPS(operand.Mem{Base: dst, Disp: 32 * v}, sums[v])
	}
	for pair := range 16 {
		table := build.YMM()
		build.VBROADCASTF128(operand.Mem{Base: tables, Disp: 16 * pair}, table)
		for v := range vectors {
			// The shuffle reads two bits of a lane. Shifts share its ports, and loading from
			// the next byte does not.
			if pair%4 == 0 {
				build.VMOVDQU(operand.Mem{Base: words, Disp: 32*v + pair/4}, bits[v])
			} else {
				build.VPSRLD(operand.U8(2), bits[v], bits[v])
			}
			term := build.YMM()
			build.VPERMILPS(bits[v], table, term)
			build.VADDPS(term, sums[v], sums[v])
		}
	}
	for v := range vectors {
		build.VMOVUPS(sums[v], operand.Mem{Base: dst, Disp: 32 * v})
	}
	build.ADDQ(operand.U32(32*vectors), dst)
	build.ADDQ(operand.U32(32*vectors), words)
	build.SUBQ(operand.U8(8*vectors), left)
	build.JG(operand.LabelRef("step"))
	build.VZEROUPPER()
	build.RET()
	build.Generate()
}
