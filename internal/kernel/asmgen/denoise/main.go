// Command denoise generates the AVX2 kernels of internal/method/denoise. Each is
// documented by its Go twin there.
package main

//go:generate go run . -out ../../../method/denoise/kernels_amd64.s -stubs ../../../method/denoise/kernels_amd64.go -pkg denoise

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

// These equal the constants of the same names in internal/method/denoise.
const (
	side      = 6
	members   = 16
	maxWindow = 32
)

const (
	vector    = 32            // bytes in a register, and in a padded row of a patch
	patch     = side * vector // bytes in a padded patch
	matrixRow = members * 4   // bytes in a row of a matrix
)

func main() {
	lanes.Generate(func() {
		one := table("one", math.Float32bits(1))
		keys()
		shortlist()
		smallest()
		gather()
		transpose()
		scatter()
		cover(one)
		product()
		invert(one)
	})
}

func kernel(name, signature string) {
	build.TEXT(name+"AVX2", build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// word loads a pointer or an integer argument.
func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// strideBytes loads the argument stride, which counts 4-byte elements.
func strideBytes() reg.Register {
	n := word("stride")
	build.SHLQ(operand.U8(2), n)
	return n
}

// spread loads a 4-byte argument into every lane.
func spread(name string) reg.VecVirtual {
	arg, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast(arg.Addr)
}

func broadcast(from operand.Op) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSS(from, v)
	return v
}

func load(from operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVUPS(from, v)
	return v
}

func zeros(n int) []reg.VecVirtual {
	vs := make([]reg.VecVirtual, n)
	for i := range vs {
		vs[i] = build.YMM()
		build.VXORPS(vs[i], vs[i], vs[i])
	}
	return vs
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func advance(r reg.Register, bytes int) { build.ADDQ(operand.I32(int32(bytes)), r) }

// repeat emits a loop that runs body count times, count being at least 1.
func repeat(label string, count operand.Op, body func()) {
	left := build.GP64()
	build.MOVQ(count, left)
	build.Label(label)
	body()
	build.DECQ(left)
	build.JNZ(operand.LabelRef(label))
}

func times(n int) operand.Op { return operand.U32(uint32(n)) }

// table defines read-only 4-byte words.
func table(name string, words ...uint32) operand.Mem {
	start := build.GLOBL(name, build.RODATA|build.NOPTR)
	for i, w := range words {
		build.DATA(4*i, operand.U32(w))
	}
	return start
}

// reduce leaves op, folded over the lanes of v, in every lane of v.
func reduce(op func(...operand.Op), v reg.VecVirtual) {
	other := build.YMM()
	build.VPERM2F128(operand.U8(1), v, v, other)
	op(other, v, v)
	for _, order := range []uint8{0x4e, 0xb1} {
		build.VPSHUFD(operand.U8(order), v, other)
		op(other, v, v)
	}
}
