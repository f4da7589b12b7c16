package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// padding marks the lanes beyond a patch's width.
const padding = 0xff << side & 0xff

func clearPadding(v reg.VecVirtual) {
	build.VBLENDPS(operand.U8(padding), zeros(1)[0], v, v)
}

// nextPatch calls visit with the address of each row of the patch whose offset
// in plane is at *offsets, and moves offsets on.
func nextPatch(plane, offsets, stride reg.Register, visit func(i int, row operand.Mem)) {
	row := build.GP64()
	build.MOVQ(at(offsets, 0), row)
	build.LEAQ(operand.Mem{Base: plane, Index: row, Scale: 4}, row)
	for i := range side {
		if i%2 == 1 {
			visit(i, operand.Mem{Base: row, Index: stride, Scale: 1})
			continue
		}
		if i > 0 {
			build.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 2}, row)
		}
		visit(i, at(row, 0))
	}
	advance(offsets, 8)
}

// total adds up the lanes of all parts that lie within the patch's width.
func total(parts []reg.VecVirtual) reg.VecVirtual {
	for _, part := range parts[1:] {
		build.VADDPS(part, parts[0], parts[0])
	}
	clearPadding(parts[0])
	reduce(build.VADDPS, parts[0])
	return parts[0]
}

func gather() {
	share := table("share", math.Float32bits(1.0/(members*side*side)))
	kernel("gather", "func(dst, plane *float32, stride int, offsets *[16]int) float32")
	dst, plane, stride := word("dst"), word("plane"), strideBytes()

	offsets, sums := word("offsets"), zeros(side)
	repeat("sum", times(members), func() {
		nextPatch(plane, offsets, stride, func(i int, row operand.Mem) {
			pixels := load(row)
			build.VMOVUPS(pixels, at(dst, i*vector))
			build.VADDPS(pixels, sums[i], sums[i])
		})
		advance(dst, patch)
	})
	mean := total(sums)
	build.VMULPS(broadcast(share), mean, mean)

	squares := zeros(side)
	repeat("centre", times(members), func() {
		advance(dst, -patch)
		for i := range side {
			pixels := load(at(dst, i*vector))
			build.VSUBPS(mean, pixels, pixels)
			build.VMOVUPS(pixels, at(dst, i*vector))
			build.VFMADD231PS(pixels, pixels, squares[i])
		}
	})
	energy := total(squares)
	build.VZEROUPPER() // first, for Store's SSE instruction is very slow otherwise
	build.Store(energy.AsX(), build.ReturnIndex(0))
	build.RET()
}

// transpose takes one row of eight patches at a time. Loading patches k and k+4
// into the halves of a register leaves only shuffles within halves to do.
func transpose() {
	kernel("transpose", "func(dst, src *float32)")
	dst, src := word("dst"), word("src")
	repeat("half", times(members/8), func() {
		repeat("row", times(side), func() {
			for x := 0; x < side; x += 4 {
				var in [4]reg.VecVirtual
				for k := range in {
					in[k] = build.YMM()
					build.VMOVUPS(at(src, k*patch+4*x), in[k].AsX())
					build.VINSERTF128(operand.U8(1), at(src, (k+4)*patch+4*x), in[k], in[k])
				}
				storeColumnPair(build.VUNPCKLPS, in, at(dst, x*matrixRow))
				if x+2 < side {
					storeColumnPair(build.VUNPCKHPS, in, at(dst, (x+2)*matrixRow))
				}
			}
			advance(src, vector)
			advance(dst, side*matrixRow)
		})
		advance(src, 7*patch)
		advance(dst, vector-side*side*matrixRow)
	})
	finish()
}

func storeColumnPair(unpack func(...operand.Op), in [4]reg.VecVirtual, dst operand.Mem) {
	a, b, column := build.YMM(), build.YMM(), build.YMM()
	unpack(in[1], in[0], a)
	unpack(in[3], in[2], b)
	build.VUNPCKLPD(b, a, column)
	build.VMOVUPS(column, dst)
	build.VUNPCKHPD(b, a, column)
	build.VMOVUPS(column, dst.Offset(matrixRow))
}

// scatter mixes two patches at a time in twelve registers.
func scatter() {
	kernel("scatter", "func(plane *float32, stride int, offsets *[16]int, mix *[256]float32, src *float32)")
	plane, stride, offsets, mix := word("plane"), strideBytes(), word("offsets"), word("mix")
	repeat("pair", times(members/2), func() {
		src, sums := word("src"), zeros(2*side)
		repeat("term", times(members), func() {
			first, second := broadcast(at(mix, 0)), broadcast(at(mix, matrixRow))
			for i := range side {
				pixels := load(at(src, i*vector))
				build.VFMADD231PS(pixels, first, sums[i])
				build.VFMADD231PS(pixels, second, sums[side+i])
			}
			advance(src, patch)
			advance(mix, 4)
		})
		advance(mix, matrixRow)
		zero := zeros(1)[0]
		for k := range 2 {
			nextPatch(plane, offsets, stride, func(i int, row operand.Mem) {
				sum := sums[k*side+i]
				build.VBLENDPS(operand.U8(padding), zero, sum, sum)
				build.VADDPS(row, sum, sum)
				build.VMOVUPS(sum, row)
			})
		}
	})
	finish()
}

func cover(one operand.Mem) {
	kernel("cover", "func(plane *float32, stride int, offsets *[16]int)")
	plane, stride, offsets, ones := word("plane"), strideBytes(), word("offsets"), broadcast(one)
	clearPadding(ones)
	repeat("member", times(members), func() {
		nextPatch(plane, offsets, stride, func(_ int, row operand.Mem) {
			sum := build.YMM()
			build.VADDPS(row, ones, sum)
			build.VMOVUPS(sum, row)
		})
	})
	finish()
}
