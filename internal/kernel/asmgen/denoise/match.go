package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// keys scores 8×8 candidates, a row of them to a register. It walks down the
// patch's columns, so that each load serves up to six candidate rows.
func keys() {
	places := table("places", 0, 1, 2, 3, 4, 5, 6, 7, maxWindow, maxWindow*maxWindow-1)
	kernel("keys", "func(dst, least *[64]uint32, ref, first *float32, stride int, place uint32)")
	ref, first, stride := word("ref"), word("first"), strideBytes()
	sums := zeros(8)
	repeat("column", times(side), func() {
		row := clone(ref)
		var column [side]reg.VecVirtual
		for i := range column {
			column[i] = broadcast(at(row, 0))
			build.ADDQ(stride, row)
		}
		build.MOVQ(first, row)
		for y := range len(sums) + side - 1 {
			pixels, diff := load(at(row, 0)), build.YMM()
			build.ADDQ(stride, row)
			for i := max(0, y-len(sums)+1); i <= min(y, side-1); i++ {
				build.VSUBPS(column[i], pixels, diff)
				build.VFMADD231PS(diff, diff, sums[y-i])
			}
		}
		advance(ref, 4)
		advance(first, 4)
	})

	dst, least, place := word("dst"), word("least"), spread("place")
	nextRow, placeBits := broadcast(places.Offset(32)), broadcast(places.Offset(36))
	build.VPADDD(places, place, place)
	for y, key := range sums {
		build.VPANDN(key, placeBits, key)
		build.VPOR(place, key, key)
		build.VMOVDQU(key, at(dst, y*vector))
		build.VPMINUD(at(least, y*vector), key, key)
		build.VMOVDQU(key, at(least, y*vector))
		build.VPADDD(nextRow, place, place)
	}
	finish()
}

// shortlist stores every run and moves on only past those it keeps, which
// leaves no branch to mispredict.
func shortlist() {
	kernel("shortlist", "func(keys *uint32, runs int, limit uint32) int")
	src, limit := word("keys"), spread("limit")
	start, dst := clone(src), clone(src)
	repeat("run", word("runs"), func() {
		run, within := load(at(src, 0)), build.YMM()
		build.VMOVDQU(run, at(dst, 0))
		build.VPMINUD(run, limit, within)
		build.VPCMPEQD(run, within, within)
		mask, next := build.GP32(), build.GP64()
		build.VMOVMSKPS(within, mask)
		build.LEAQ(at(dst, vector), next)
		build.TESTL(mask, mask)
		build.CMOVQNE(next, dst)
		advance(src, vector)
	})
	build.SUBQ(start, dst)
	build.SHRQ(operand.U8(2), dst)
	build.Store(dst, build.ReturnIndex(0))
	finish()
}

func smallest() {
	kernel("smallest", "func(dst *[16]uint32, keys *uint32, runs int)")
	dst, keys, runs := word("dst"), word("keys"), word("runs")
	floor, allOnes := zeros(1)[0], build.YMM()
	build.VPCMPEQD(floor, floor, allOnes)
	repeat("member", times(members), func() {
		src, least, above := clone(keys), build.YMM(), build.YMM()
		build.VMOVDQA(allOnes, least)
		repeat("run", runs, func() {
			build.VMOVDQU(at(src, 0), above)
			build.VPSUBD(floor, above, above)
			build.VPMINUD(above, least, least)
			advance(src, vector)
		})
		reduce(build.VPMINUD, least)
		build.VPADDD(least, floor, floor)
		build.VMOVD(floor.AsX(), at(dst, 0))
		build.VPSUBD(allOnes, floor, floor)
		advance(dst, 4)
	})
	finish()
}
