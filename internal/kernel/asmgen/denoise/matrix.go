package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// accumulate adds a[i]·b[j] to sums[i·across + j], for a number of terms that is a multiple of 4.
// The a[i] lie apart bytes from each other, and next bytes from those of the next term.
func accumulate(sums []reg.VecVirtual, a reg.Register, apart, next int, b, terms reg.Register) {
	const unrolled = 4
	a, b = clone(a), clone(b)
	until("terms", b, unrolled*pitch, beyond(b, terms, pitch), func() {
		for term := range unrolled {
			rows := make([]reg.VecVirtual, down)
			for i := range rows {
				rows[i] = load(at(a, term*next+i*apart))
			}
			for j := range across {
				factor := load(at(b, term*pitch+j*vector))
				for i, row := range rows {
					build.VFMADD231PS(row, factor, sums[i*across+j])
				}
			}
		}
		advance(a, unrolled*next)
	})
}

// product computes the blocks that touch the lower triangle, and mirrors them.
func product() {
	kernel("product", "func(dst, a, b [][8]float32, terms, members int, shift float32)")
	a, terms, shift := start("a"), word("terms"), spread("shift")
	// These follow the rows of a block: in dst, in a, and as columns of dst.
	dstRows, aRows, dstColumns, reach := start("dst"), start("a"), start("dst"), start("b")
	repeat("rows", blocks(word("members")), func() {
		advance(reach, down*vector)
		b, block, shifted, mirrored := start("b"), clone(dstRows), clone(aRows), clone(dstColumns)
		until("block", b, across*vector, reach, func() {
			sums := make([]reg.VecVirtual, down*across)
			for k := range sums {
				sums[k] = binary(build.VMULPS, shift, at(shifted, k/across*pitch+k%across*vector))
			}
			accumulate(sums, a, vector, pitch, b, terms)
			for k, sum := range sums {
				build.VMOVUPS(sum, at(block, k/across*pitch+k%across*vector))
			}
			for k, sum := range sums {
				build.VMOVUPS(sum, at(mirrored, k%across*pitch+k/across*vector))
			}
			advance(block, across*vector)
			advance(shifted, across*vector)
			advance(mirrored, across*pitch)
		})
		advance(a, down*vector)
		advance(dstColumns, down*vector)
		advance(dstRows, down*pitch)
		advance(aRows, down*pitch)
	})
	finish()
}

// blocks divides a number of rows by those of a block.
func blocks(n reg.Register) reg.Register {
	build.SHRQ(operand.U8(down/2), n)
	return n
}

func mix() {
	kernel("mix", "func(dst, x, m, weights [][8]float32, pixels, members int)")
	dst, x, m, weights, members := start("dst"), start("x"), start("m"), start("weights"), word("members")
	repeat("pixels", blocks(word("pixels")), func() {
		sums := zeros(down * across)
		accumulate(sums, x, pitch, vector, m, members)
		for k, sum := range sums {
			build.VMULPS(at(weights, k/across*vector), sum, sum)
			build.VMOVUPS(sum, at(dst, k*vector))
		}
		advance(dst, len(sums)*vector)
		advance(x, down*pitch)
		advance(weights, down*vector)
	})
	finish()
}

// invert sweeps the lower triangle, two pivots at a time so that there are two products
// for each store. The pivots' columns move to the rows u and v of a scratch table. Zeros in
// their place, and −1 for each pivot, let the one update serve for their rows and columns too.
func invert(one operand.Mem) {
	kernel("invert", "func(a, scratch [][8]float32, members int, cut, share float32)")
	members, u := word("members"), start("scratch")
	end := beyond(u, members, vector)
	t := raiseDiagonal(members)
	pivotRow, pivot := start("a"), clone(u)
	until("pivots", pivot, 2*vector, end, func() {
		takeColumn("first", clone(pivotRow), u, pivot, end, 0)
		advance(pivotRow, pitch)
		next := clone(pivot)
		advance(next, vector)
		takeColumn("second", clone(pivotRow), u, next, end, pitch)
		advance(pivotRow, pitch)

		ones, zero := broadcast(one), zeros(1)[0]
		minusOne := binary(build.VSUBPS, zero, ones)
		first := binary(build.VDIVPS, ones, at(pivot, 0))
		factor := binary(build.VMULPS, first, at(pivot, vector))
		build.VMOVUPS(minusOne, at(pivot, 0))
		entry := clone(u)
		until("eliminate", entry, across*vector, end, func() {
			for j := range across {
				v := load(at(entry, pitch+j*vector))
				build.VFNMADD231PS(at(entry, j*vector), factor, v)
				build.VMOVUPS(v, at(entry, pitch+j*vector))
			}
		})
		second := binary(build.VDIVPS, ones, at(pivot, pitch+vector))
		build.VMOVUPS(zero, at(pivot, vector))
		build.VMOVUPS(minusOne, at(pivot, pitch+vector))
		update(u, end, first, second)
	})
	mirror(members, t)
	finish()
}

// raiseDiagonal adds t = cut + share·trace to the diagonal, and returns t.
func raiseDiagonal(members reg.Register) reg.VecVirtual {
	entry, trace, t := start("a"), zeros(1)[0], spread("cut")
	repeat("trace", members, func() {
		build.VADDPS(at(entry, 0), trace, trace)
		advance(entry, pitch+vector)
	})
	build.VFMADD231PS(spread("share"), trace, t)
	repeat("raise", members, func() {
		advance(entry, -pitch-vector)
		build.VMOVUPS(binary(build.VADDPS, t, at(entry, 0)), at(entry, 0))
	})
	return t
}

// takeColumn moves a column of the symmetric matrix to offset bytes after u. In the lower
// triangle it runs along the pivot's row as far as the diagonal, and then down.
func takeColumn(label string, from, u, pivot, end reg.Register, offset int) {
	to, step, down, zero := clone(u), build.GP64(), build.GP64(), zeros(1)[0]
	build.MOVQ(times(vector), step)
	build.MOVQ(times(pitch), down)
	until(label, to, vector, end, func() {
		build.VMOVUPS(load(at(from, 0)), at(to, offset))
		build.VMOVUPS(zero, at(from, 0))
		build.CMPQ(to, pivot)
		build.CMOVQEQ(down, step)
		build.ADDQ(step, from)
	})
}

// update subtracts first·uuᵀ + second·vvᵀ from the lower triangle, a few columns at a time.
func update(u, end reg.Register, first, second reg.VecVirtual) {
	corner, columns := start("a"), clone(u)
	until("columns", columns, across*vector, end, func() {
		var us, vs [across]reg.VecVirtual
		for j := range across {
			us[j] = binary(build.VMULPS, first, at(columns, j*vector))
			vs[j] = binary(build.VMULPS, second, at(columns, pitch+j*vector))
		}
		row, entry := clone(corner), clone(columns)
		until("rows", entry, 2*vector, end, func() {
			for i := range 2 {
				ui, vi := load(at(entry, i*vector)), load(at(entry, pitch+i*vector))
				for j := range across {
					sum := load(at(row, j*vector))
					build.VFNMADD231PS(ui, us[j], sum)
					build.VFNMADD231PS(vi, vs[j], sum)
					build.VMOVUPS(sum, at(row, j*vector))
				}
				advance(row, pitch)
			}
		})
		advance(corner, across*(pitch+vector))
	})
}

// mirror scales the lower triangle by t, and copies it to the upper one.
func mirror(members reg.Register, t reg.VecVirtual) {
	row, column, reach := start("a"), start("a"), start("a")
	repeat("mirrorRow", members, func() {
		advance(reach, vector)
		from, to := clone(row), clone(column)
		until("mirror", from, vector, reach, func() {
			v := binary(build.VMULPS, t, at(from, 0))
			build.VMOVUPS(v, at(from, 0))
			build.VMOVUPS(v, at(to, 0))
			advance(to, pitch)
		})
		advance(row, pitch)
		advance(reach, pitch)
		advance(column, vector)
	})
}
