package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pixel returns the place in plane of the sample whose index is stored at offset.
func pixel(plane reg.Register, offset operand.Mem) operand.Mem {
	index := build.GP64()
	build.MOVL(offset, index.As32())
	return operand.Mem{Base: plane, Index: index, Scale: 4}
}

// eachPatchRow runs body on each row of each member of the batch, and tells it where that
// row lies in each lane's patch. It then moves table on: by rows of entries, and a member is
// one entry on from the last.
func eachPatchRow(side int, table reg.Register, rowBytes int, body func(row func(lane int) operand.Mem)) {
	offsets, stride := start("batch"), inBytes("stride")
	until("member", offsets, vector, beyond(offsets, length("batch"), 32), func() {
		plane := start("plane")
		repeat("row", times(side), func() {
			body(func(lane int) operand.Mem { return pixel(plane, at(offsets, 4*lane)) })
			build.ADDQ(stride, plane)
			advance(table, side*rowBytes)
		})
		advance(table, vector-side*side*rowBytes)
	})
}

// transposed returns the first n rows of the 4×4 transposes in each 16 bytes of four registers.
func transposed(in [4]reg.VecVirtual, n int) (out []reg.VecVirtual) {
	for _, unpack := range []func(...operand.Op){build.VUNPCKLPS, build.VUNPCKHPS}[:n/2] {
		a, b := binary(unpack, in[0], in[1]), binary(unpack, in[2], in[3])
		out = append(out, binary(build.VUNPCKLPD, a, b), binary(build.VUNPCKHPD, a, b))
	}
	return out
}

func gather() {
	kernel("gather", "func(dst [][8]float32, plane []float32, side, stride int, batch [][8]uint32)")
	columns := columnsOf8
	if wide() {
		columns = columnsOf16
	}
	eachSide(func(side int) {
		dst := start("dst")
		eachPatchRow(side, dst, pitch, func(row func(int) operand.Mem) {
			columns(side, row, func(x int, column reg.VecVirtual) { build.VMOVUPS(column, at(dst, x*pitch)) })
		})
	})
}

// columnsOf8 transposes 8 rows. It loads rows k and k+4 into the halves of a register, which
// leaves only shuffles within halves to do.
func columnsOf8(side int, row func(int) operand.Mem, store func(x int, column reg.VecVirtual)) {
	var rows [8]operand.Mem
	for k := range rows {
		rows[k] = row(k)
	}
	for x := 0; x < side; x += 4 {
		var in [4]reg.VecVirtual
		for k := range in {
			in[k] = register()
			build.VMOVUPS(rows[k].Offset(4*x), in[k].AsX())
			build.VINSERTF128(operand.U8(1), rows[k+4].Offset(4*x), in[k], in[k])
		}
		for j, column := range transposed(in, min(4, side-x)) {
			store(x+j, column)
		}
	}
}

// columnsOf16 transposes 16 rows, which it loads whole.
func columnsOf16(side int, row func(int) operand.Mem, store func(x int, column reg.VecVirtual)) {
	var halves [2][]reg.VecVirtual
	for h := range halves {
		var in [4]reg.VecVirtual
		for k := range in {
			in[k] = register()
			build.VMOVUPS(row(8*h+k), in[k].AsY())
			build.VINSERTF32X8(operand.U8(1), row(8*h+k+4), in[k], in[k])
		}
		halves[h] = transposed(in, 4)
	}
	for x := range side {
		const evenQuarters, oddQuarters = 0x88, 0xdd
		column := register()
		build.VSHUFF32X4([]operand.U8{evenQuarters, oddQuarters}[x/4], halves[1][x%4], halves[0][x%4], column)
		store(x, column)
	}
}

// scatter adds rows of 8 pixels, in which those beyond a patch's width are zero.
func scatter() {
	kernel("scatter", "func(plane []float32, side, stride int, batch [][8]uint32, src [][8]float32)")
	eachSide(func(side int) {
		src := start("src")
		eachPatchRow(side, src, across*vector, func(row func(int) operand.Mem) {
			var halves [2][]reg.VecVirtual
			for h := range halves {
				var in [4]reg.VecVirtual
				for j := range in {
					if x := 4*h + j; x < side {
						in[j] = load(at(src, x*across*vector))
					} else {
						in[j] = zeros(1)[0]
					}
				}
				halves[h] = transposed(in, 4)
			}
			for lane := range vector / 4 {
				sum, left, right := build.YMM(), halves[0][lane%4], halves[1][lane%4]
				if lane/4 == 2 {
					build.VEXTRACTF32X8(operand.U8(1), left, left.AsY())
					build.VEXTRACTF32X8(operand.U8(1), right, right.AsY())
				}
				if lane/4%2 == 0 {
					build.VINSERTF128(operand.U8(1), right.AsX(), left.AsY(), sum)
				} else {
					build.VPERM2F128(operand.U8(0x31), right.AsY(), left.AsY(), sum)
				}
				to := row(lane)
				build.VADDPS(to, sum, sum)
				build.VMOVUPS(sum, to)
			}
		})
	})
}

func centre() {
	kernel("centre", "func(x [][8]float32, parts, rows, members int, share float32)")
	x, rows, members, share := start("x"), word("rows"), word("members"), spread("share")
	eachVector := func(label string, row reg.Register, visit func(i int, v operand.Mem)) {
		repeat(label+"Row", rows, func() {
			v := clone(row)
			until(label, v, 8*vector, beyond(row, members, vector), func() {
				for i := range 8 {
					visit(i, at(v, i*vector))
				}
			})
			advance(row, pitch)
		})
	}
	repeat("part", word("parts"), func() {
		sums := zeros(4)
		eachVector("sum", clone(x), func(i int, v operand.Mem) { build.VADDPS(v, sums[i%4], sums[i%4]) })
		mean := binary(build.VADDPS, binary(build.VADDPS, sums[0], sums[1]), binary(build.VADDPS, sums[2], sums[3]))
		build.VMULPS(share, mean, mean)
		eachVector("subtract", x, func(_ int, v operand.Mem) { build.VMOVUPS(binary(build.VSUBPS, load(v), mean), v) })
	})
	finish()
}

func settle() {
	kernel("settle", "func(x, noise, covers *float32, vectors int)")
	x, noise, covers := word("x"), word("noise"), word("covers")
	repeat("vector", word("vectors"), func() {
		mean := binary(build.VDIVPS, load(at(noise, 0)), at(covers, 0))
		build.VMOVUPS(binary(build.VSUBPS, load(at(x, 0)), mean), at(x, 0))
		for _, pointer := range []reg.Register{x, noise, covers} {
			advance(pointer, vector)
		}
	})
	finish()
}
