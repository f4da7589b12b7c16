package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A quadRow points at one row of 2×2 cells.
type quadRow struct {
	upper, lower, low, across, down, diagonal reg.Register
	c, s                                      vector
}

// quads emits the loop over a block of Haar cells. c and s are the weights down
// a column, times the weight along a row.
func (e emitter) quads(name string, body func(r quadRow, i reg.Register)) {
	e.begin(name, fmt.Sprintf("func(pixels, low, across, down, diagonal []%s, "+
		"rows, columns, stride, lowStride, highStride int, c, s %[1]s)", e.Type))
	r := quadRow{base("pixels"), build.GP64(), base("low"), base("across"), base("down"),
		base("diagonal"), build.YMM(), build.YMM()}
	// Both loads come first: an SSE instruction after an AVX one stalls.
	c, s := build.Load(build.Param("c"), build.XMM()), build.Load(build.Param("s"), build.XMM())
	e.Broadcast(c, r.c)
	e.Broadcast(s, r.s)
	rows, last := build.Load(build.Param("rows"), build.GP64()), e.bytes("columns")
	stride, lowStride, highStride := e.bytes("stride"), e.bytes("lowStride"), e.bytes("highStride")
	build.SUBQ(operand.U8(vectorBytes), last)

	build.Label("row")
	build.LEAQ(at(r.upper, stride), r.lower)
	along("cells", last, vectorBytes, func(i reg.Register) { body(r, i) })
	build.LEAQ(at(r.lower, stride), r.upper)
	build.ADDQ(lowStride, r.low)
	build.ADDQ(lowStride, r.down)
	build.ADDQ(highStride, r.across)
	build.ADDQ(highStride, r.diagonal)
	build.DECQ(rows)
	build.JNZ(operand.LabelRef("row"))
	end()
}

// reflect returns c·a + s·b and s·a − c·b.
func (e emitter) reflect(r quadRow, a, b vector) (sum, difference vector) {
	sum, difference = build.YMM(), build.YMM()
	e.Mul(a, r.c, sum)
	e.Mul(a, r.s, difference)
	e.MulAdd(b, r.s, sum)
	e.NegMulAdd(b, r.c, difference)
	return sum, difference
}

func (e emitter) butterfly(a, b vector) (sum, difference vector) {
	sum, difference = build.YMM(), build.YMM()
	e.Add(b, a, sum)
	e.Sub(b, a, difference)
	return sum, difference
}

func (e emitter) splitQuads(r quadRow, i reg.Register) {
	s0, d0 := e.reflect(r, e.load(twice(r.upper, i, 0)), e.load(twice(r.lower, i, 0)))
	s1, d1 := e.reflect(r, e.load(twice(r.upper, i, 1)), e.load(twice(r.lower, i, 1)))
	low, across := e.butterfly(e.unzip(s0, s1))
	down, diagonal := e.butterfly(e.unzip(d0, d1))
	e.storeSwapped(low, at(r.low, i))
	e.storeSwapped(across, at(r.across, i))
	e.storeSwapped(down, at(r.down, i))
	e.storeSwapped(diagonal, at(r.diagonal, i))
}

func (e emitter) mergeQuads(r quadRow, i reg.Register) {
	s0, s1 := e.zip(e.butterfly(loadSwapped(at(r.low, i)), loadSwapped(at(r.across, i))))
	d0, d1 := e.zip(e.butterfly(loadSwapped(at(r.down, i)), loadSwapped(at(r.diagonal, i))))
	upper0, lower0 := e.reflect(r, s0, d0)
	upper1, lower1 := e.reflect(r, s1, d1)
	e.Move(upper0, twice(r.upper, i, 0))
	e.Move(upper1, twice(r.upper, i, 1))
	e.Move(lower0, twice(r.lower, i, 0))
	e.Move(lower1, twice(r.lower, i, 1))
}
