// Command metric generates the loops that SSIM spends its time in.
package main

//go:generate go run . -out ../../../../metric/kernels_amd64.s -stubs ../../../../metric/kernels_amd64.go -pkg metric

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

type names = []string

func main() {
	lanes.Generate(func() {
		blur()
		stream.Emit(
			stream.Kernel{Name: "expand", Vectors: names{"plus", "minus", "plus2", "minus2", "ref", "img"},
				Scalars: names{"centre", "scale"}, Double: true, Body: expand},
			stream.Kernel{Name: "similarity", Vectors: names{"plus", "minus", "plus2", "minus2"},
				Scalars: names{"centre", "dark", "flat"}, Sums: names{"sum"}, Double: true, Body: similarity},
		)
	})
}

func expand(s stream.Step) {
	a, b, centre := s.Load("ref"), s.Load("img"), s.Reg["centre"]
	store := func(name string, v reg.VecVirtual) {
		s.Mul(s.Reg["scale"], v, v)
		s.Move(v, s.At[name])
		s.Move(s.Apply(s.Mul, v, v), s.At[name+"2"])
	}
	store("plus", s.Apply(s.Add, s.Apply(s.Sub, a, centre), s.Apply(s.Sub, b, centre)))
	store("minus", s.Apply(s.Sub, a, b))
}

func similarity(s stream.Step) {
	square := func(v reg.VecVirtual) reg.VecVirtual { return s.Apply(s.Mul, v, v) }
	sum := s.Load("plus")
	light, difference := s.Apply(s.Add, square(s.Apply(s.Add, sum, s.Reg["centre"])), s.Reg["dark"]),
		square(s.Load("minus"))
	contrast := s.Apply(s.Add, s.Apply(s.Sub, s.Load("plus2"), square(sum)), s.Reg["flat"])
	noise := s.Apply(s.Sub, s.Load("minus2"), difference)
	product := func(op func(...operand.Op)) reg.VecVirtual {
		return s.Apply(s.Mul, s.Apply(op, light, difference), s.Apply(op, contrast, noise))
	}
	s.Add(s.Apply(s.Div, product(s.Sub), product(s.Add)), s.Reg["sum"], s.Reg["sum"])
}

func blur() {
	const sums, vectorBytes = 8, 32 // enough independent sums to hide a multiply-add's latency
	build.TEXT("blurAsm", build.NOSPLIT, "func(dst, src, weights []float64, stride int)")
	build.Doc("blurAsm is blurGo for a dst whose length is a positive multiple of 32.")
	build.Pragma("noescape")
	dst, left := build.Load(build.Param("dst").Base(), build.GP64()), build.Load(build.Param("dst").Len(), build.GP64())
	src, stride := build.Load(build.Param("src").Base(), build.GP64()), build.Load(build.Param("stride"), build.GP64())
	weights, taps := build.Load(build.Param("weights").Base(), build.GP64()),
		build.Load(build.Param("weights").Len(), build.GP64())

	build.Label("block")
	var sum [sums]reg.VecVirtual
	for i := range sum {
		sum[i] = build.YMM()
		build.VXORPD(sum[i], sum[i], sum[i])
	}
	tap, row, weight := build.GP64(), build.GP64(), build.YMM()
	build.XORQ(tap, tap)
	build.MOVQ(src, row)

	build.Label("tap")
	build.VBROADCASTSD(operand.Mem{Base: weights, Index: tap, Scale: 8}, weight)
	for i := range sum {
		build.VFMADD231PD(operand.Mem{Base: row, Disp: i * vectorBytes}, weight, sum[i])
	}
	build.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 8}, row)
	build.INCQ(tap)
	build.CMPQ(tap, taps)
	build.JLT(operand.LabelRef("tap"))

	for i := range sum {
		build.VMOVUPD(sum[i], operand.Mem{Base: dst, Disp: i * vectorBytes})
	}
	build.ADDQ(operand.U32(sums*vectorBytes), dst)
	build.ADDQ(operand.U32(sums*vectorBytes), src)
	build.SUBQ(operand.U8(sums*vectorBytes/8), left)
	build.JGT(operand.LabelRef("block"))
	build.VZEROUPPER()
	build.RET()
}
