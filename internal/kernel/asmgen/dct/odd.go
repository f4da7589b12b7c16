package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// maxRadix is the same as in package strip.
const maxRadix = 127

// An oddStep is the butterfly of any odd radix. It keeps the sum and the
// difference of each two opposite legs on the stack, from pairs to endPairs.
type oddStep struct {
	*step
	pairs, endPairs reg.Register
	first           number
}

func (g *generator) radixOdd() {
	g.function("radixOdd", stepParams+", roots []T, radix int")
	s := oddStep{step: &step{generator: g, to: base("to"), from: base("from"), w: base("w")}}
	s.pairs, s.endPairs = alignedLocal((maxRadix-1)*g.cellBytes()), radix()
	build.DECQ(s.endPairs)
	build.IMUL3Q(operand.U32(g.cellBytes()), s.endPairs, s.endPairs)
	build.ADDQ(s.pairs, s.endPairs)

	build.Label("group")
	s.foldLegs()
	s.sumRows()
	build.LEAQ(operand.Mem{Base: s.to, Index: radix(), Scale: offsetBytes}, s.to)
	s.firstW, s.endW = bounds("w", g.Size)
	s.wrapFactors()
	_, end := bounds("from", offsetBytes)
	build.CMPQ(s.from, end)
	build.JB(operand.LabelRef("group"))
	finish()
}

func radix() reg.Register { return build.Load(build.Param("radix"), build.GP64()) }

// last returns the address of the last entry of a group's slots.
func last(table reg.Register) reg.Register {
	r := radix()
	build.LEAQ(operand.Mem{Base: table, Index: r, Scale: offsetBytes, Disp: -offsetBytes}, r)
	return r
}

// foldLegs fills the pairs, writes output 0, and moves from and w to the next group.
func (s *oddStep) foldLegs() {
	src, pair := base("src"), clone(s.pairs)
	up, down, wUp, wDown := clone(s.from), last(s.from), clone(s.w), radix()
	build.LEAQ(at(down, offsetBytes), s.from)
	build.ADDQ(wDown, wDown)
	build.LEAQ(s.indexed(s.w, wDown).Offset(-2*s.Size), s.w)
	build.MOVQ(s.w, wDown)

	s.first = s.load(s.cellAt(s.lookUp(src, up, 0)))
	total := s.load(s.first)
	until("fold", pair, s.endPairs, func() {
		a := s.times(s.load(s.cellAt(s.lookUp(src, up, 1))), at(wUp, 0))
		b := s.times(s.load(s.cellAt(s.lookUp(src, down, 0))), at(wDown, -2*s.Size))
		sum, diff := s.cross(a, b)
		s.store(at(pair, 0), sum)
		s.store(at(pair, s.cellBytes()), diff)
		s.Add(sum.re, total.re, total.re)
		s.Add(sum.im, total.im, total.im)
		advance(up, offsetBytes)
		advance(down, -offsetBytes)
		advance(wUp, 2*s.Size)
		advance(wDown, -2*s.Size)
		advance(pair, 2*s.cellBytes())
	})
	s.store(s.lookUp(base("dst"), s.to, 0), total)
}

// sumRows writes the other outputs. It takes two rows of roots at a time, which
// gives the eight independent sums that keep the multipliers busy.
func (s *oddStep) sumRows() {
	row, up, down, width := base("roots"), clone(s.to), last(s.to), radix()
	build.DECQ(width)
	advance(up, offsetBytes)
	write := func(even, odd number) {
		minus, plus := s.crossI(even, odd)
		dst := base("dst")
		s.store(s.lookUp(dst, up, 0), minus)
		s.store(s.lookUp(dst, down, 0), plus)
		advance(up, offsetBytes)
		advance(down, -offsetBytes)
	}
	until("rows", up, down, func() {
		even, odd := [2]number{s.load(s.first), s.load(s.first)}, [2]number{s.zero(), s.zero()}
		pair := clone(s.pairs)
		until("sum", pair, s.endPairs, func() {
			for part, sums := range [][2]number{even, odd} {
				x := s.load(s.cellAt(at(pair, part*s.cellBytes())))
				s.addScaled(sums[0], x, s.broadcast(at(row, part*s.Size)))
				s.addScaled(sums[1], x, s.broadcast(s.indexed(row, width).Offset(part*s.Size)))
			}
			advance(row, 2*s.Size)
			advance(pair, 2*s.cellBytes())
		})
		build.LEAQ(s.indexed(row, width), row)
		write(even[0], odd[0])
		build.CMPQ(up, down)
		build.JAE(operand.LabelRef("done"))
		write(even[1], odd[1])
	})
	build.Label("done")
}
