package main

import (
	"github.com/mmcloughlin/avo/operand"
)

// A number is a vector of complex values. It may be in memory only where it is
// an operation's second operand.
type number struct{ re, im operand.Op }

func (g *generator) cellAt(m operand.Mem) number { return number{m, m.Offset(g.bytes)} }

// apply returns a new register that holds a op b.
func (g *generator) apply(op func(...operand.Op), a, b operand.Op) operand.Op {
	v := g.register()
	op(b, a, v)
	return v
}

func (g *generator) vector(from operand.Op) operand.Op {
	v := g.register()
	g.Move(from, v)
	return v
}

// load returns a copy in new registers.
func (g *generator) load(a number) number { return number{g.vector(a.re), g.vector(a.im)} }

func (g *generator) store(m operand.Mem, a number) {
	g.Move(a.re, m)
	g.Move(a.im, m.Offset(g.bytes))
}

func (g *generator) zero() number {
	z := number{g.register(), g.register()}
	g.Xor(z.re, z.re, z.re)
	g.Xor(z.im, z.im, z.im)
	return z
}

func (g *generator) add(a, b number) number {
	return number{g.apply(g.Add, a.re, b.re), g.apply(g.Add, a.im, b.im)}
}

// cross returns a + b and a − b, and spends a. Given a register of ones it
// subtracts on the multipliers, which some processors have beside their adders.
func (g *generator) cross(a, b number) (sum, diff number) {
	part := func(a, b operand.Op) (sum, diff operand.Op) {
		sum = g.apply(g.Add, a, b)
		if g.one == nil {
			return sum, g.apply(g.Sub, a, b)
		}
		g.NegMulAdd(b, g.one, a)
		return sum, a
	}
	sum.re, diff.re = part(a.re, b.re)
	sum.im, diff.im = part(a.im, b.im)
	return sum, diff
}

// crossScaled returns a + s·b and a − s·b, and spends a.
func (g *generator) crossScaled(a, b number, s operand.Op) (sum, diff number) {
	sum = g.load(a)
	g.addScaled(sum, b, s)
	g.subScaled(a, b, s)
	return sum, a
}

// crossScaledI returns a − is·b and a + is·b, and spends a.
func (g *generator) crossScaledI(a, b number, s operand.Op) (minus, plus number) {
	sum, diff := g.crossScaled(a, number{b.im, b.re}, s)
	return number{sum.re, diff.im}, number{diff.re, sum.im}
}

// crossI returns a − ib and a + ib, and spends a.
func (g *generator) crossI(a, b number) (minus, plus number) {
	sum, diff := g.cross(a, number{b.im, b.re})
	return number{sum.re, diff.im}, number{diff.re, sum.im}
}

func (g *generator) scale(a number, s operand.Op) number {
	return number{g.apply(g.Mul, s, a.re), g.apply(g.Mul, s, a.im)}
}

// addScaled adds s·a to sum, in place.
func (g *generator) addScaled(sum, a number, s operand.Op) {
	g.MulAdd(a.re, s, sum.re)
	g.MulAdd(a.im, s, sum.im)
}

// subScaled subtracts s·a from sum, in place.
func (g *generator) subScaled(sum, a number, s operand.Op) {
	g.NegMulAdd(a.re, s, sum.re)
	g.NegMulAdd(a.im, s, sum.im)
}

// times returns a multiplied by the complex scalar at w.
func (g *generator) times(a number, w operand.Mem) number {
	product := g.scale(a, g.broadcast(w))
	im := g.broadcast(w.Offset(g.Size))
	g.NegMulAdd(a.im, im, product.re)
	g.MulAdd(a.re, im, product.im)
	return product
}
