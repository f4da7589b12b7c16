package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

const (
	vectorBytes = 32 // in AVX2
	lineBytes   = 64 // of the cache
	offsetBytes = 4  // of an entry in a table of slots
)

// A width is a size of vector register.
type width struct {
	name     string // ends the kernel's name, before its precision
	bytes    int
	register func() reg.VecVirtual
}

var (
	avx2   = width{"", vectorBytes, build.YMM}
	avx512 = width{"Wide", 2 * vectorBytes, build.ZMM}
)

func (w width) cellBytes() int { return 2 * w.bytes }

// A generator emits the kernels of one precision and width.
type generator struct {
	lanes.Precision
	width
	constants map[float64]operand.Mem
	one       operand.Op // if set, a register of ones; see cross
}

func newGenerator(p lanes.Precision, w width) *generator {
	return &generator{Precision: p, width: w, constants: map[float64]operand.Mem{}}
}

// function starts a kernel. In params, T stands for the element type.
func (g *generator) function(name, params string) {
	build.TEXT(name+g.name+"F"+g.Suffix, 0, "func("+strings.ReplaceAll(params, "T", g.Type)+")")
	build.Pragma("noescape")
	g.one = nil
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// constant returns a register with value in every lane.
func (g *generator) constant(value float64) operand.Op {
	data, ok := g.constants[value]
	if !ok {
		name := fmt.Sprintf("constant%dF%s", len(g.constants), g.Suffix)
		if g.Size == 4 {
			data = build.ConstData(name, operand.F32(value))
		} else {
			data = build.ConstData(name, operand.F64(value))
		}
		g.constants[value] = data
	}
	return g.broadcast(data)
}

func (g *generator) broadcast(from operand.Op) operand.Op {
	v := g.register()
	g.Broadcast(from, v)
	return v
}

// scalar broadcasts a parameter straight from memory. build.Load would use an SSE
// instruction, which stalls among AVX ones.
func (g *generator) scalar(param string) operand.Op {
	basic, err := build.Param(param).Resolve()
	if err != nil {
		panic(err)
	}
	return g.broadcast(basic.Addr)
}

// indexed addresses element index of the array at base.
func (g *generator) indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: uint8(g.Size)}
}

// lookUp addresses the element of base whose offset is entry i of table.
func (g *generator) lookUp(base, table reg.Register, i int) operand.Mem {
	offset := build.GP64()
	build.MOVL(at(table, i*offsetBytes), offset.As32())
	return g.indexed(base, offset)
}

func at(base reg.Register, bytes int) operand.Mem { return operand.Mem{Base: base, Disp: bytes} }

func advance(pointer reg.Register, bytes int) { build.ADDQ(operand.I32(bytes), pointer) }

func base(param string) reg.Register { return build.Load(build.Param(param).Base(), build.GP64()) }

func length(param string) reg.Register { return build.Load(build.Param(param).Len(), build.GP64()) }

// bounds returns the start and the end of a slice parameter.
func bounds(param string, size int) (start, end reg.Register) {
	start, end = base(param), length(param)
	build.LEAQ(operand.Mem{Base: start, Index: end, Scale: uint8(size)}, end)
	return start, end
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// until repeats body, which runs at least once, until pointer reaches end.
func until(label string, pointer reg.Register, end operand.Op, body func()) {
	build.Label(label)
	body()
	build.CMPQ(pointer, end)
	build.JB(operand.LabelRef(label))
}

// alignedLocal returns the address of stack space that starts on a cache line.
func alignedLocal(bytes int) reg.Register {
	address := build.GP64()
	build.LEAQ(build.AllocLocal(bytes+lineBytes).Offset(lineBytes-1), address)
	build.ANDQ(operand.I8(-lineBytes), address)
	return address
}
