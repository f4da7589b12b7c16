package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) moves() {
	g.columns("loadColumns", false, func(cell, row operand.Mem) { g.Move(g.vector(row), cell) })
	g.columns("storeColumns", false, func(cell, row operand.Mem) { g.Move(g.vector(cell), row) })
	g.columns("loadMirrored", true, func(cell, row operand.Mem) { g.Move(g.reversed(row), cell) })
	g.columns("storeMirrored", true, func(cell, row operand.Mem) { g.Move(g.reversed(cell), row) })
	g.rows("loadRows", func(cells, rows []operand.Mem) { g.transpose(cells, rows) })
	g.rows("storeRows", func(cells, rows []operand.Mem) { g.transpose(rows, cells) })
}

// strideBytes loads the stride parameter.
func (g *generator) strideBytes() reg.Register {
	stride := build.Load(build.Param("stride"), build.GP64())
	build.IMUL3Q(operand.I8(g.Size), stride, stride)
	return stride
}

// prefetchRows is how far ahead columns are fetched. The processor does not guess
// strides that cross pages.
const prefetchRows = 16

func (g *generator) columns(name string, mirrored bool, move func(cell, row operand.Mem)) {
	g.function(name, "panel []T, slots, blocks []int32, matrix []T, stride int")
	panel, matrix, stride := base("panel"), base("matrix"), g.strideBytes()
	slots, endSlots := bounds("slots", offsetBytes)
	blocks, endBlocks := bounds("blocks", offsetBytes)
	step, ahead := vectorBytes, build.GP64()
	build.IMUL3Q(operand.I8(prefetchRows), stride, ahead)
	if mirrored {
		width := length("blocks")
		build.IMUL3Q(operand.I8(vectorBytes), width, width)
		build.LEAQ(operand.Mem{Base: matrix, Index: width, Scale: 1, Disp: -vectorBytes}, matrix)
		step = -vectorBytes
	}
	until("row", slots, endSlots, func() {
		cell, block, column := build.GP64(), clone(blocks), clone(matrix)
		build.LEAQ(g.lookUp(panel, slots, 0), cell)
		until("vector", block, endBlocks, func() {
			build.PREFETCHT0(at(column, 0).Idx(ahead, 1))
			move(g.lookUp(cell, block, 0), at(column, 0))
			advance(column, step)
			advance(block, offsetBytes)
		})
		build.ADDQ(stride, matrix)
		advance(slots, offsetBytes)
	})
	finish()
}

// halves loads a vector's 128-bit halves from two places.
func halves(low, high operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVUPS(low, v.AsX())
	build.VINSERTF128(operand.U8(1), high, v, v)
	return v
}

func (g *generator) reversed(from operand.Mem) operand.Op {
	v := halves(from.Offset(vectorBytes/2), from)
	if g.Size == 4 {
		build.VSHUFPS(operand.U8(0b00_01_10_11), v, v, v)
	} else {
		build.VSHUFPD(operand.U8(0b0101), v, v, v)
	}
	return v
}

func (g *generator) rows(name string, move func(cells, rows []operand.Mem)) {
	g.function(name, "half []T, slots []int32, matrix []T, stride int")
	half, stride, triple := base("half"), g.strideBytes(), build.GP64()
	slots, end := base("slots"), build.AllocLocal(8)
	_, last := bounds("slots", offsetBytes)
	build.MOVQ(last, end)
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)

	// One pointer reaches four rows.
	pointers := []reg.Register{base("matrix")}
	if g.Lanes == 8 {
		pointers = append(pointers, build.GP64())
		build.LEAQ(operand.Mem{Base: pointers[0], Index: stride, Scale: 4}, pointers[1])
	}
	var rows []operand.Mem
	for _, p := range pointers {
		rows = append(rows, at(p, 0), at(p, 0).Idx(stride, 1), at(p, 0).Idx(stride, 2), at(p, 0).Idx(triple, 1))
	}
	until("tile", slots, end, func() {
		var cells []operand.Mem
		for i := range g.Lanes {
			cells = append(cells, g.lookUp(half, slots, i))
		}
		move(cells, rows)
		for _, p := range pointers {
			advance(p, vectorBytes)
		}
		advance(slots, g.Lanes*offsetBytes)
	})
	finish()
}

// transpose copies a tile. Loading by halves does the part that crosses 128-bit
// lanes, which shuffles do slowly.
func (g *generator) transpose(dst, src []operand.Mem) {
	n := g.Lanes / 2
	for side := range 2 {
		v := make([]operand.Op, n)
		for i := range v {
			v[i] = halves(src[i].Offset(side*vectorBytes/2), src[i+n].Offset(side*vectorBytes/2))
		}
		if g.Size == 4 {
			a, b := g.apply(build.VUNPCKLPS, v[0], v[1]), g.apply(build.VUNPCKLPS, v[2], v[3])
			c, d := g.apply(build.VUNPCKHPS, v[0], v[1]), g.apply(build.VUNPCKHPS, v[2], v[3])
			v = []operand.Op{a, b, c, d}
		}
		for i := 0; i < n; i += 2 {
			g.Move(g.apply(build.VUNPCKLPD, v[i], v[i+1]), dst[side*n+i])
			g.Move(g.apply(build.VUNPCKHPD, v[i], v[i+1]), dst[side*n+i+1])
		}
	}
}
