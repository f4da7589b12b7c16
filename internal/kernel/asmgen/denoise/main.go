// Command denoise generates the AVX2 and AVX-512 kernels of internal/method/denoise.
// Each is documented in the type kernels there.
package main

//go:generate go run . -out ../../../method/denoise/kernels_amd64.s -stubs ../../../method/denoise/kernels_amd64.go -pkg denoise

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

// across is the number of columns in a block of a product, which is all in registers.
const across = 4

// These describe the instruction set for which kernels are being emitted.
var (
	suffix   string
	register func() reg.VecVirtual
	vector   int // bytes in a register
	pitch    int // bytes between the rows of a table, as in internal/method/denoise
	down     int // rows in a block of a product
)

func wide() bool { return vector == 64 }

func main() {
	lanes.Generate(func() {
		one := table("one", math.Float32bits(1))
		// The places of two rows of candidates, the steps to the next row and block, their mask, and the largest key.
		places := table("places", 0, 1, 2, 3, 4, 5, 6, 7, 64, 65, 66, 67, 68, 69, 70, 71, 8, 64, 1<<12-1, 1<<32-1)
		common := func() {
			pitch = 34 * vector
			score(places)
			gather()
			scatter()
			centre()
			product()
			mix()
			invert(one)
		}
		suffix, register, vector, down = "AVX2", build.YMM, 32, 2
		common()
		shortlist()
		smallest()
		settle()
		suffix, register, vector, down = "AVX512", build.ZMM, 64, 4
		common()
		compress()
		rank()
	})
}

func kernel(name, signature string) {
	build.TEXT(name+suffix, build.NOSPLIT, signature)
	build.Pragma("noescape")
	labels = 0
}

// labels counts those of the current kernel.
var labels int

// newLabel returns a name that the kernel has not used.
func newLabel(name string) string {
	labels++
	return fmt.Sprint(name, labels)
}

// eachSide emits body for patches of 6 and of 8 pixels, and chooses by the argument side.
func eachSide(body func(side int)) {
	build.CMPQ(word("side"), operand.U8(6))
	build.JNE(operand.LabelRef("eight"))
	body(6)
	finish()
	build.Label("eight")
	body(8)
	finish()
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// start loads the address of a slice's first element, and length its length.
func start(name string) reg.Register  { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// word loads a pointer or an integer argument.
func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// inBytes loads an argument that counts 4-byte elements.
func inBytes(name string) reg.Register {
	n := word(name)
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
	v := register()
	build.VBROADCASTSS(from, v)
	return v
}

func load(from operand.Mem) reg.VecVirtual {
	v := register()
	build.VMOVUPS(from, v)
	return v
}

func zeros(n int) []reg.VecVirtual {
	vs := make([]reg.VecVirtual, n)
	for i := range vs {
		vs[i] = register()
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

// until emits a loop that runs body, and moves pointer on by step, until it is at end or beyond.
func until(label string, pointer reg.Register, step int, end reg.Register, body func()) {
	label = newLabel(label)
	build.Label(label)
	body()
	advance(pointer, step)
	build.CMPQ(pointer, end)
	build.JLT(operand.LabelRef(label))
}

// beyond returns the address that lies count steps of some bytes after start.
func beyond(start, count reg.Register, step int) reg.Register {
	end := build.GP64()
	build.IMUL3Q(operand.U32(uint32(step)), count, end)
	build.ADDQ(start, end)
	return end
}

// binary returns a new register that holds a op b.
func binary(op func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := register()
	op(b, a, v)
	return v
}

// repeat emits a loop that runs body count times, count being at least 1.
func repeat(label string, count operand.Op, body func()) {
	left, label := build.GP64(), newLabel(label)
	build.MOVQ(count, left)
	build.Label(label)
	body()
	build.DECQ(left)
	build.JNZ(operand.LabelRef(label))
}

func times(n int) operand.Op { return operand.U32(uint32(n)) }

// table defines read-only 4-byte words.
func table(name string, words ...uint32) operand.Mem {
	first := build.GLOBL(name, build.RODATA|build.NOPTR)
	for i, w := range words {
		build.DATA(4*i, operand.U32(w))
	}
	return first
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
