package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

// lastOffset returns the byte offset of the named vector's last register.
func (e emitter) lastOffset(name string) reg.Register {
	last := build.Load(build.Param(name).Len(), build.GP64())
	build.IMUL3Q(operand.U8(e.Size), last, last)
	build.SUBQ(operand.U8(vectorBytes), last)
	return last
}

func (e emitter) zips() {
	kernel := func(name string, body func(even, odd, first, second operand.Mem)) {
		e.begin(name, fmt.Sprintf("func(even, odd, samples []%s)", e.Type))
		even, odd, samples := base("even"), base("odd"), base("samples")
		along("pairs", e.lastOffset("even"), vectorBytes, func(i reg.Register) {
			body(at(even, i), at(odd, i), twice(samples, i, 0), twice(samples, i, 1))
		})
		end()
	}
	kernel("unzip", func(even, odd, first, second operand.Mem) {
		a, b := e.unzip(e.load(first), e.load(second))
		e.storeSwapped(a, even)
		e.storeSwapped(b, odd)
	})
	kernel("zip", func(even, odd, first, second operand.Mem) {
		a, b := e.zip(loadSwapped(even), loadSwapped(odd))
		e.Move(a, first)
		e.Move(b, second)
	})
}

// mix takes four registers at a time where it can: eight sums hide the latency
// of a multiply-add.
func (e emitter) mix() {
	const wide = 4
	e.begin("mix", fmt.Sprintf("func(first, second, a, b, u, v []%s, stride int)", e.Type))
	outputs, weights := [2]reg.Register{base("first"), base("second")}, [2]reg.Register{base("u"), base("v")}
	a, b, stride, last := base("a"), base("b"), e.bytes("stride"), e.lastOffset("first")
	count := build.Load(build.Param("u").Len(), build.GP64())

	loop := func(label string, registers int) {
		along(label, last, registers*vectorBytes, func(i reg.Register) {
			var sums [2][]vector
			for range registers {
				sums[0], sums[1] = append(sums[0], stream.Zero(e.Precision)), append(sums[1], stream.Zero(e.Precision))
			}
			k, offset := build.GP64(), build.GP64()
			build.XORQ(k, k)
			build.MOVQ(i, offset)
			build.Label(label + "Terms")
			for _, source := range []reg.Register{a, b} {
				e.accumulate(sums, at(source, offset), weights, k)
				build.INCQ(k)
				build.CMPQ(k, count)
				build.JEQ(operand.LabelRef(label + "Store"))
			}
			build.ADDQ(stride, offset)
			build.JMP(operand.LabelRef(label + "Terms"))
			build.Label(label + "Store")
			for o, output := range outputs {
				for r, sum := range sums[o] {
					e.Move(sum, at(output, i).Offset(r*vectorBytes))
				}
			}
		})
		end()
	}
	build.CMPQ(last, operand.U8((wide-1)*vectorBytes))
	build.JLT(operand.LabelRef("short"))
	build.SUBQ(operand.U8((wide-1)*vectorBytes), last)
	loop("wide", wide)
	build.Label("short")
	loop("narrow", 1)
}

// accumulate adds the vector at source, times weight k of each output, to the sums.
func (e emitter) accumulate(sums [2][]vector, source operand.Mem, weights [2]reg.Register, k reg.Register) {
	factors := [2]vector{build.YMM(), build.YMM()}
	for o, factor := range factors {
		e.Broadcast(operand.Mem{Base: weights[o], Index: k, Scale: uint8(e.Size)}, factor)
	}
	for r := range sums[0] {
		x := e.load(source.Offset(r * vectorBytes))
		for o, factor := range factors {
			e.MulAdd(x, factor, sums[o][r])
		}
	}
}
