package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const stepParams = "dst []T, to []int32, src []T, from []int32, w []T"

// A step is a kernel that works through groups of cells.
type step struct {
	*generator
	dst, to, src, from, end reg.Register
	w, firstW, endW         reg.Register // nil in a kernel without factors
}

func (g *generator) newStep(name string, factors bool) *step {
	g.function(name, stepParams)
	s := &step{generator: g, dst: base("dst"), to: base("to"), src: base("src")}
	s.from, s.end = bounds("from", offsetBytes)
	if factors {
		s.firstW, s.endW = bounds("w", g.Size)
		s.w = clone(s.firstW)
	}
	return s
}

// loop ends the kernel with a loop over groups of the given number of cells and
// real factors.
func (s *step) loop(cells, factors int, body func()) {
	until("group", s.from, s.end, func() {
		body()
		advance(s.from, cells*offsetBytes)
		advance(s.to, cells*offsetBytes)
		if s.w != nil {
			advance(s.w, factors*s.Size)
			s.wrapFactors()
		}
	})
	finish()
}

func (s *step) wrapFactors() {
	build.CMPQ(s.w, s.endW)
	build.CMOVQEQ(s.firstW, s.w)
}

func (s *step) factor(i int) operand.Mem { return at(s.w, i*s.Size) }

func (s *step) input(i int) number { return s.load(s.cellAt(s.lookUp(s.src, s.from, i))) }

func (s *step) output(i int, a number) { s.store(s.lookUp(s.dst, s.to, i), a) }

// leg returns input i of a butterfly, multiplied by its factor.
func (s *step) leg(i int) number {
	if s.w == nil || i == 0 {
		return s.input(i)
	}
	return s.times(s.input(i), s.factor(2*i-2))
}

// outputs returns a function that writes two results.
func (s *step) outputs(i, j int) func(a, b number) {
	return func(a, b number) {
		s.output(i, a)
		s.output(j, b)
	}
}
