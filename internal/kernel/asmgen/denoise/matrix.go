package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// product builds four rows of the result at a time, two terms to a step.
func product() {
	const rows = 4
	kernel("product", "func(dst *[256]float32, alpha float32, a, b *float32, pairs int, beta float32, c *[256]float32)")
	dst, columns, c := word("dst"), word("a"), word("c")
	alpha, beta := spread("alpha"), spread("beta")
	repeat("rows", times(members/rows), func() {
		a, b, sums := clone(columns), word("b"), zeros(2*rows)
		repeat("terms", word("pairs"), func() {
			for term := 0; term < 2*matrixRow; term += matrixRow {
				left, right := load(at(b, term)), load(at(b, term+vector))
				for i := range rows {
					factor := broadcast(at(a, term+4*i))
					build.VFMADD231PS(factor, left, sums[2*i])
					build.VFMADD231PS(factor, right, sums[2*i+1])
				}
			}
			advance(a, 2*matrixRow)
			advance(b, 2*matrixRow)
		})
		for i, sum := range sums {
			build.VMULPS(alpha, sum, sum)
			build.VFMADD231PS(at(c, i*vector), beta, sum)
			build.VMOVUPS(sum, at(dst, i*vector))
		}
		advance(columns, 4*rows)
		advance(c, rows*matrixRow)
		advance(dst, rows*matrixRow)
	})
	finish()
}

// invert treats the pivot's column through masks, and its row like any other
// before overwriting it.
func invert(one operand.Mem) {
	const unrolled = 4
	kernel("invert", "func(a, identity *[256]float32)")
	a, unit := word("a"), word("identity")
	pivotRow, pivot := clone(a), build.GP64()
	build.XORQ(pivot, pivot)
	ones := broadcast(one)
	repeat("pivot", times(members), func() {
		inColumn := func(row reg.Register) operand.Mem { return operand.Mem{Base: row, Index: pivot, Scale: 4} }
		scale := broadcast(inColumn(pivotRow))
		build.VDIVPS(scale, ones, scale)
		var keep, scaled [2]reg.VecVirtual
		for h := range 2 {
			keep[h], scaled[h] = build.YMM(), build.YMM()
			build.VPCMPGTD(at(unit, h*vector), ones, keep[h])
			build.VANDPS(at(pivotRow, h*vector), keep[h], scaled[h])
			build.VORPS(at(unit, h*vector), scaled[h], scaled[h])
			build.VMULPS(scale, scaled[h], scaled[h])
		}
		row := clone(a)
		repeat("rows", times(members/unrolled), func() {
			for i := range unrolled {
				factor, half := broadcast(inColumn(row).Offset(i*matrixRow)), build.YMM()
				for h := range 2 {
					build.VANDPS(at(row, i*matrixRow+h*vector), keep[h], half)
					build.VFNMADD231PS(factor, scaled[h], half)
					build.VMOVUPS(half, at(row, i*matrixRow+h*vector))
				}
			}
			advance(row, unrolled*matrixRow)
		})
		for h := range 2 {
			build.VMOVUPS(scaled[h], at(pivotRow, h*vector))
		}
		advance(pivotRow, matrixRow)
		advance(unit, matrixRow)
		build.INCQ(pivot)
	})
	finish()
}
