package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

const vectorBytes = 32

// A window points into three rows whose channels lie a stride apart.
type window struct {
	lanes.Precision
	above, row, below, stride reg.Register
}

// begin opens a kernel whose signature goes on with rest, in which %[1]s is the
// element type.
func begin(p lanes.Precision, name, rest string) window {
	build.TEXT(name+p.Suffix, build.NOSPLIT,
		fmt.Sprintf("func(above, row, below []%[1]s, n, stride, channels int"+rest, p.Type))
	build.Pragma("noescape")
	w := window{p, base("above"), base("row"), base("below"), build.Load(build.Param("stride"), build.GP64())}
	build.IMUL3Q(operand.U8(p.Size), w.stride, w.stride)
	return w
}

func base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// strides addresses what lies 0, 1 or 2 strides and some elements past a pointer.
func (w window) strides(pointer reg.Register, strides, elements int) operand.Mem {
	if strides == 0 {
		return operand.Mem{Base: pointer, Disp: elements * w.Size}
	}
	return operand.Mem{Base: pointer, Index: w.stride, Scale: uint8(strides), Disp: elements * w.Size}
}

// differences passes channel c's four differences to use, each with its sign reversed.
func (w window) differences(c int, use func(k int, v reg.VecVirtual)) {
	centre := build.YMM()
	w.Move(w.strides(w.row, c, 1), centre)
	for k, neighbour := range []operand.Mem{w.strides(w.row, c, 0), w.strides(w.row, c, 2),
		w.strides(w.above, c, 1), w.strides(w.below, c, 1)} {
		v := build.YMM()
		w.Sub(neighbour, centre, v)
		use(k, v)
	}
}

// loops emits a loop along the row for one channel and another for three. They
// advance the window and the other pointers.
func (w window) loops(body func(channels int), others ...reg.Register) {
	n := build.Load(build.Param("n"), build.GP64())
	build.CMPQ(build.Load(build.Param("channels"), build.GP64()), operand.U8(1))
	build.JNE(operand.LabelRef("channels3"))
	for _, channels := range []int{1, 3} {
		label := fmt.Sprint("channels", channels)
		build.Label(label)
		body(channels)
		for _, pointer := range append([]reg.Register{w.above, w.row, w.below}, others...) {
			build.ADDQ(operand.U8(vectorBytes), pointer)
		}
		build.SUBQ(operand.U8(w.Lanes), n)
		build.JGT(operand.LabelRef(label))
		build.JMP(operand.LabelRef("done"))
	}
	build.Label("done")
}

func variation(p lanes.Precision) {
	w := begin(p, "variation", ", sums *[8]%[1]s)")
	sum := stream.Zero(p)
	w.loops(func(channels int) {
		squares := stream.Zero(p)
		for c := range channels {
			w.differences(c, func(_ int, v reg.VecVirtual) { w.MulAdd(v, v, squares) })
		}
		w.Sqrt(squares, squares)
		w.Add(squares, sum, sum)
	})
	p.Move(sum, operand.Mem{Base: build.Load(build.Param("sums"), build.GP64())})
	build.VZEROUPPER()
	build.RET()
}

func ascend(p lanes.Precision) {
	w := begin(p, "ascend", ", p []%[1]s, step, rho, keep, one %[1]s)")
	// Twelve moved variables leave no register for a scalar, so those stay in memory.
	scalar := map[string]operand.Mem{}
	for _, name := range []string{"step", "rho", "keep", "one"} {
		argument, err := build.Param(name).Resolve()
		if err != nil {
			panic(err)
		}
		v := build.YMM()
		p.Broadcast(argument.Addr, v)
		scalar[name] = build.AllocLocal(vectorBytes)
		p.Move(v, scalar[name])
	}
	// Each pointer reaches three of the twelve rows of dual variables.
	pointers := []reg.Register{base("p")}
	for range 3 {
		next := build.GP64()
		build.LEAQ(w.strides(pointers[len(pointers)-1], 2, 0), next)
		build.ADDQ(w.stride, next)
		pointers = append(pointers, next)
	}
	dual := func(j int) operand.Mem { return w.strides(pointers[j/3], j%3, 0) }

	w.loops(func(channels int) {
		var moved []reg.VecVirtual
		step, scale, keep := build.YMM(), stream.Zero(p), build.YMM()
		p.Move(scalar["step"], step)
		for c := range channels {
			w.differences(c, func(k int, v reg.VecVirtual) {
				p.NegMulAdd213(dual(4*c+k), step, v)
				p.MulAdd(v, v, scale)
				moved = append(moved, v)
			})
		}
		p.Max(scalar["one"], scale, scale)
		p.Sqrt(scale, scale)
		p.Move(scalar["rho"], keep)
		p.Div(scale, keep, scale)
		p.Move(scalar["keep"], keep)
		for j, v := range moved {
			p.Mul(scale, v, v)
			p.MulAdd(dual(j), keep, v)
			p.Move(v, dual(j))
		}
	}, pointers...)
	build.VZEROUPPER()
	build.RET()
}
