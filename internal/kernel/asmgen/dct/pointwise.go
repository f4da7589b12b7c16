package main

func (g *generator) pointwise() {
	s := g.newStep("zero", false)
	nothing := g.zero()
	s.loop(1, 0, func() { s.output(0, nothing) })

	s = g.newStep("multiply", true)
	s.loop(1, 2, func() { s.output(0, s.times(s.input(0), s.factor(0))) })

	s = g.newStep("split", true)
	s.loop(2, 2, func() {
		p, q := s.input(0), s.input(1)
		im := number{g.apply(g.Sub, p.im, q.im), g.apply(g.Sub, q.re, p.re)}
		first, second := s.mix(s.add(p, q), im)
		s.outputs(1, 0)(second, first)
	})

	s = g.newStep("merge", true)
	s.loop(2, 2, func() { s.outputs(1, 0)(s.crossI(s.mix(s.input(0), s.input(1)))) })
}

// mix returns c·a + s·b and s·a − c·b, for the group's two factors c and s.
func (s *step) mix(a, b number) (first, second number) {
	cos, sin := s.broadcast(s.factor(0)), s.broadcast(s.factor(1))
	first, second = s.scale(a, cos), s.scale(a, sin)
	s.addScaled(first, b, sin)
	s.subScaled(second, b, cos)
	return first, second
}

func (g *generator) reflect() {
	g.function("reflect", "strip []T, slots []int32, mirrors []T, turn, flip T")
	strip, mirrors := base("strip"), base("mirrors")
	slots, end := bounds("slots", offsetBytes)
	turn, flip := g.scalar("turn"), g.scalar("flip")
	until("cell", slots, end, func() {
		cell := g.lookUp(strip, slots, 0)
		x, a, b := g.load(g.cellAt(cell)), g.vector(at(mirrors, 0)), g.apply(g.Mul, turn, at(mirrors, g.bytes))
		re, im := g.apply(g.Mul, a, x.re), g.apply(g.Mul, b, x.re)
		g.MulAdd(b, x.im, re)
		g.NegMulAdd(a, x.im, im)
		g.store(cell, number{re, g.apply(g.Mul, flip, im)})
		advance(slots, offsetBytes)
		advance(mirrors, g.cellBytes())
	})
	finish()
}
