package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// score takes 8 rows of candidates at a time, a row to a register: one block, or two that lie
// side by side. It walks down the patch's columns, so that each load serves several rows.
func score(places operand.Mem) {
	kernel("score", "func(dst []uint32, least *[64]uint32, ref, planes []float32, starts []uint32, "+
		"place uint32, side, depth, stride, area int) uint32")
	eachSide(func(side int) {
		dst, least, starts, stride, area := start("dst"), word("least"), start("starts"), inBytes("stride"), inBytes("area")
		place, best := binary(build.VPADDD, load(places), spread("place")), broadcast(places.Offset(76))
		advance(area, -4*side)
		until("block", starts, vector/8, beyond(starts, length("starts"), 4), func() {
			ref, first, sums := start("ref"), build.GP64(), zeros(8)
			build.LEAQ(pixel(start("planes"), at(starts, 0)), first)
			repeat("plane", word("depth"), func() {
				repeat("columns", times(side/2), func() {
					for parity := range 2 {
						scoreColumn(sums, side, parity, ref, first, stride)
						advance(ref, 4)
						advance(first, 4)
					}
				})
				build.ADDQ(area, ref)
				build.ADDQ(area, first)
			})
			nextRow, placeBits := broadcast(places.Offset(64)), broadcast(places.Offset(72))
			for y, key := range sums {
				build.VANDNPS(key, placeBits, key)
				build.VORPS(place, key, key)
				build.VMOVUPS(key, at(dst, y*vector))
				build.VPMINUD(key, best, best)
				build.VPMINUD(at(least, y*vector%256), key, key)
				build.VMOVUPS(key, at(least, y*vector%256))
				build.VPADDD(nextRow, place, place)
			}
			if wide() {
				build.VPADDD(broadcast(places.Offset(68)), place, place)
			}
			advance(dst, len(sums)*vector)
		})
		returnLeast(best)
	})
}

// returnLeast makes the smallest lane of v the kernel's result.
func returnLeast(v reg.VecVirtual) {
	half := v.AsY().(reg.VecVirtual)
	if wide() {
		upper := build.YMM()
		build.VEXTRACTF32X8(operand.U8(1), v, upper)
		build.VPMINUD(upper, half, half)
	}
	reduce(build.VPMINUD, half)
	result, err := build.ReturnIndex(0).Resolve()
	if err != nil {
		panic(err)
	}
	build.VMOVSS(half.AsX(), result.Addr)
}

// scoreColumn adds the squared differences in every second pixel of a column, from row top.
func scoreColumn(sums []reg.VecVirtual, side, top int, ref, first, stride reg.Register) {
	column := map[int]reg.VecVirtual{}
	eachRow(clone(ref), stride, top, side, func(i int, row operand.Mem) {
		if i%2 == top {
			column[i] = broadcast(row)
		}
	})
	eachRow(clone(first), stride, top, top+len(sums)+side-2, func(y int, row operand.Mem) {
		pixels := load(row)
		for i := top; i < side; i += 2 {
			if y >= i && y-i < len(sums) {
				diff := binary(build.VSUBPS, pixels, column[i])
				build.VFMADD231PS(diff, diff, sums[y-i])
			}
		}
	})
}

// eachRow visits the rows from top to before bottom, and uses up the pointer to row 0.
func eachRow(row, stride reg.Register, top, bottom int, visit func(i int, row operand.Mem)) {
	for i := top; i < bottom; i++ {
		if i%2 == 1 {
			visit(i, operand.Mem{Base: row, Index: stride, Scale: 1})
			continue
		}
		if i > 0 {
			build.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 2}, row)
		}
		visit(i, at(row, 0))
	}
}

const (
	shortlistSignature = "func(keys []uint32, limit uint32) int"
	smallestSignature  = "func(dst, keys []uint32)"
)

// shortlist stores every run and moves on only past those it keeps, which
// leaves no branch to mispredict.
func shortlist() {
	kernel("shortlist", shortlistSignature)
	src, dst, limit := start("keys"), start("keys"), spread("limit")
	until("run", src, vector, beyond(src, length("keys"), 4), func() {
		run, within := load(at(src, 0)), register()
		build.VMOVDQU(run, at(dst, 0))
		build.VPMINUD(run, limit, within)
		build.VPCMPEQD(run, within, within)
		mask, next := build.GP32(), build.GP64()
		build.VMOVMSKPS(within, mask)
		build.LEAQ(at(dst, vector), next)
		build.TESTL(mask, mask)
		build.CMOVQNE(next, dst)
	})
	returnKept(dst)
}

// returnKept ends a kernel with the number of keys before dst.
func returnKept(dst reg.Register) {
	build.SUBQ(start("keys"), dst)
	build.SHRQ(operand.U8(2), dst)
	build.Store(dst, build.ReturnIndex(0))
	finish()
}

func smallest() {
	kernel("smallest", smallestSignature)
	dst, keys := start("dst"), start("keys")
	end := beyond(keys, length("keys"), 4)
	floor, allOnes := zeros(1)[0], register()
	build.VPCMPEQD(floor, floor, allOnes)
	repeat("member", length("dst"), func() {
		src, least, above := clone(keys), register(), register()
		build.VMOVDQA(allOnes, least)
		until("run", src, vector, end, func() {
			build.VMOVDQU(at(src, 0), above)
			build.VPSUBD(floor, above, above)
			build.VPMINUD(above, least, least)
		})
		reduce(build.VPMINUD, least)
		build.VPADDD(least, floor, floor)
		build.VMOVD(floor.AsX(), at(dst, 0))
		build.VPSUBD(allOnes, floor, floor)
		advance(dst, 4)
	})
	finish()
}

// The predicates of VPCMPUD.
const less, atMost = operand.U8(1), operand.U8(2)

// compress is shortlist for AVX-512. It keeps single keys, and fills the last register
// with the largest.
func compress() {
	kernel("shortlist", shortlistSignature)
	src, dst, limit := start("keys"), start("keys"), spread("limit")
	until("run", src, vector, beyond(src, length("keys"), 4), func() {
		run, within := load(at(src, 0)), build.K()
		build.VPCMPUD(atMost, limit, run, within)
		build.VPCOMPRESSD_Z(run, within, run)
		build.VMOVUPS(run, at(dst, 0))
		advanceBy(dst, within)
	})
	largest := zeros(1)[0]
	build.VPTERNLOGD(operand.U8(0xff), largest, largest, largest)
	build.VMOVUPS(largest, at(dst, 0))
	build.SUBQ(start("keys"), dst)
	advance(dst, vector-1)
	build.ANDQ(operand.I32(int32(-vector)), dst)
	build.ADDQ(start("keys"), dst)
	returnKept(dst)
}

// advanceBy moves a pointer on by one key for each bit of a mask.
func advanceBy(pointer, mask reg.Register) {
	count := build.GP64()
	build.KMOVW(mask, count.As32())
	build.POPCNTL(count.As32(), count.As32())
	build.LEAQ(operand.Mem{Base: pointer, Index: count, Scale: 4}, pointer)
}

// rank is smallest for AVX-512. It counts the keys below each, so that no step waits for the last.
func rank() {
	kernel("smallest", smallestSignature)
	dst, src := start("dst"), start("keys")
	end, wanted, minusOne := beyond(src, length("keys"), 4), register(), zeros(1)[0]
	build.VPBROADCASTD(length("dst").(reg.GPVirtual).As32(), wanted)
	build.VPTERNLOGD(operand.U8(0xff), minusOne, minusOne, minusOne)
	until("run", src, vector, end, func() {
		run, other, counts := load(at(src, 0)), start("keys"), zeros(4)
		until("others", other, 4*8, end, func() {
			for i := range 8 {
				below := build.K()
				build.VPCMPUD(less, run, broadcast(at(other, 4*i)), below)
				build.VPSUBD(minusOne, counts[i%4], below, counts[i%4])
			}
		})
		count := binary(build.VPADDD, binary(build.VPADDD, counts[0], counts[1]), binary(build.VPADDD, counts[2], counts[3]))
		chosen := build.K()
		build.VPCMPUD(less, wanted, count, chosen)
		build.VPCOMPRESSD_Z(run, chosen, run)
		build.VMOVUPS(run, at(dst, 0))
		advanceBy(dst, chosen)
	})
	finish()
}
