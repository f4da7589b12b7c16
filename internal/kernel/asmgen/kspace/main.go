// Command kspace generates the AVX2 kernels of internal/sensing/kspace, where their
// plain twins document them.
package main

//go:generate go run . -out ../../../sensing/kspace/kernels_amd64.s -stubs ../../../sensing/kspace/kernels_amd64.go -pkg kspace

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

type names = []string

func main() {
	lanes.Generate(func() {
		three := names{"re", "im", "aRe", "aIm", "bRe", "bIm"}
		stream.Emit(
			stream.Kernel{Name: "multiply", Vectors: three, Body: func(s stream.Step) {
				multiply(s.Precision, vector(s, "re", "im"), vector(s, "aRe", "aIm"), vector(s, "bRe", "bIm"))
			}},
			stream.Kernel{Name: "correlate", Vectors: three, Body: func(s stream.Step) {
				correlate(s.Precision, vector(s, "re", "im"), vector(s, "aRe", "aIm"), vector(s, "bRe", "bIm"))
			}},
			stream.Kernel{Name: "addScaled", Vectors: three[:4], Scalars: names{"bRe", "bIm"}, Body: addScaled},
			stream.Kernel{Name: "addSquares", Vectors: names{"sum", "re", "im"}, Body: addSquares},
		)
		for _, p := range []lanes.Precision{lanes.Float32, lanes.Float64} {
			cells(p, "spread", func(strip, maps, image number) { multiply(p, strip, maps, image) })
			cells(p, "collect", func(strip, maps, image number) { correlate(p, image, maps, strip) })
		}
	})
}

// A number is a register's width of complex values.
type number struct{ re, im operand.Op }

func vector(s stream.Step, re, im string) number { return number{s.At[re], s.At[im]} }

func load(p lanes.Precision, z number) number {
	held := number{build.YMM(), build.YMM()}
	store(p, held, z)
	return held
}

func store(p lanes.Precision, dst, z number) {
	p.Move(z.re, dst.re)
	p.Move(z.im, dst.im)
}

func multiply(p lanes.Precision, dst, a, b number) {
	a, b = load(p, a), load(p, b)
	z := number{build.YMM(), build.YMM()}
	p.Mul(a.re, b.re, z.re)
	p.Mul(a.re, b.im, z.im)
	p.NegMulAdd(a.im, b.im, z.re)
	p.MulAdd(a.im, b.re, z.im)
	store(p, dst, z)
}

func correlate(p lanes.Precision, dst, a, b number) {
	a, b, z := load(p, a), load(p, b), load(p, dst)
	p.MulAdd(a.re, b.re, z.re)
	p.MulAdd(a.re, b.im, z.im)
	p.MulAdd(a.im, b.im, z.re)
	p.NegMulAdd(a.im, b.re, z.im)
	store(p, dst, z)
}

func addScaled(s stream.Step) {
	dst := vector(s, "re", "im")
	a, z := load(s.Precision, vector(s, "aRe", "aIm")), load(s.Precision, dst)
	s.MulAdd(a.re, s.Reg["bRe"], z.re)
	s.MulAdd(a.re, s.Reg["bIm"], z.im)
	s.NegMulAdd(a.im, s.Reg["bIm"], z.re)
	s.MulAdd(a.im, s.Reg["bRe"], z.im)
	store(s.Precision, dst, z)
}

func addSquares(s stream.Step) {
	sum, re, im := s.Load("sum"), s.Load("re"), s.Load("im")
	s.MulAdd(re, re, sum)
	s.MulAdd(im, im, sum)
	s.Move(sum, s.At["sum"])
}

// cells emits a kernel that runs body over at least one cell, each of half real parts
// and then as many imaginary ones. Those of strip lie at slots, the others in order.
func cells(p lanes.Precision, name string, body func(strip, maps, image number)) {
	build.TEXT(name+p.Suffix, build.NOSPLIT,
		fmt.Sprintf("func(strip []%[1]s, slots []int32, maps, image []%[1]s, half int)", p.Type))
	build.Pragma("noescape")
	base := func(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }
	strip, slots, maps, image := base("strip"), base("slots"), base("maps"), base("image")
	count, half := build.Load(build.Param("slots").Len(), build.GP64()), build.Load(build.Param("half"), build.GP64())
	at := func(cell reg.Register) number {
		return number{operand.Mem{Base: cell}, operand.Mem{Base: cell, Index: half, Scale: uint8(p.Size)}}
	}
	cell, left := build.GP64(), build.GP64()

	build.Label("cell")
	build.MOVLQSX(operand.Mem{Base: slots}, cell)
	build.LEAQ(operand.Mem{Base: strip, Index: cell, Scale: uint8(p.Size)}, cell)
	build.MOVQ(half, left)
	build.Label("vector")
	body(at(cell), at(maps), at(image))
	for _, pointer := range []reg.Register{cell, maps, image} {
		build.ADDQ(operand.U8(p.Lanes*p.Size), pointer)
	}
	build.SUBQ(operand.U8(p.Lanes), left)
	build.JGT(operand.LabelRef("vector"))
	build.LEAQ(at(maps).im, maps)
	build.LEAQ(at(image).im, image)
	build.ADDQ(operand.U8(4), slots)
	build.DECQ(count)
	build.JGT(operand.LabelRef("cell"))
	build.VZEROUPPER()
	build.RET()
}
