package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) butterflies() {
	for _, b := range []struct {
		radix int
		emit  func(*step)
	}{{2, radix2}, {3, radix3}, {4, radix4}, {5, radix5}, {8, radix8}} {
		b.emit(g.newStep(fmt.Sprintf("plain%d", b.radix), stepParams, false))
		b.emit(g.newStep(fmt.Sprintf("radix%d", b.radix), stepParams, true))
	}
}

func (s *step) butterfly(radix int, body func()) { s.loop(radix, 2*radix-2, body) }

func radix2(s *step) {
	s.butterfly(2, func() { s.outputs(0, 1)(s.cross(s.leg(0), s.leg(1))) })
}

func radix3(s *step) {
	half, sine := s.constant(0.5), s.constant(math.Sqrt(3)/2)
	s.butterfly(3, func() {
		sum, diff := s.cross(s.leg(1), s.leg(2))
		a := s.leg(0)
		s.output(0, s.add(a, sum))
		s.subScaled(a, sum, half)
		s.outputs(1, 2)(s.crossI(a, s.scale(diff, sine)))
	})
}

// dft4 returns the DFT of four legs, stride apart.
func (s *step) dft4(first, stride int) (y [4]number) {
	b, d := s.cross(s.leg(first+stride), s.leg(first+3*stride))
	late := s.leg(first + 2*stride)
	a, c := s.cross(s.leg(first), late)
	y[0], y[2] = s.cross(a, b)
	y[1], y[3] = s.crossI(c, d)
	return y
}

func radix4(s *step) {
	s.butterfly(4, func() {
		for i, y := range s.dft4(0, 1) {
			s.output(i, y)
		}
	})
}

func radix5(s *step) {
	const (
		cos72, cos144 = (math.Phi - 1) / 2, -math.Phi / 2
		sin72, sin144 = 0.95105651629515357212, 0.58778525229247312917
	)
	s.butterfly(5, func() {
		b, e := s.cross(s.leg(1), s.leg(4))
		c, d := s.cross(s.leg(2), s.leg(3))
		near := s.leg(0)
		s.output(0, s.add(s.add(b, c), near))
		far, cos1, cos2 := s.load(near), s.constant(cos72), s.constant(cos144)
		s.addScaled(near, b, cos1)
		s.addScaled(far, b, cos2)
		s.addScaled(near, c, cos2)
		s.addScaled(far, c, cos1)
		sin1, sin2 := s.constant(sin72), s.constant(sin144)
		nearOdd, farOdd := s.scale(e, sin1), s.scale(e, sin2)
		s.addScaled(nearOdd, d, sin2)
		s.subScaled(farOdd, d, sin1)
		s.outputs(1, 4)(s.crossI(near, nearOdd))
		s.outputs(2, 3)(s.crossI(far, farOdd))
	})
}

// radix8 parks two cells on the stack, since eight fill all the registers.
func radix8(s *step) {
	parked := alignedLocal(2 * cellBytes)
	park := func(i int, stack reg.Register, a number) number {
		s.store(at(stack, i*cellBytes), a)
		return cellAt(at(stack, i*cellBytes))
	}
	s.butterfly(8, func() {
		odd := s.dft4(1, 2)
		odd[0], odd[2] = park(0, parked, odd[0]), park(1, parked, odd[2])
		sine := s.constant(math.Sqrt2 / 2)
		for _, k := range []int{1, 3} {
			a := odd[k]
			odd[k] = s.scale(number{apply(s.Add, a.re, a.im), apply(s.Sub, a.im, a.re)}, sine)
		}
		even := s.dft4(0, 2)
		s.outputs(0, 4)(s.cross(even[0], odd[0]))
		s.outputs(2, 6)(s.crossI(even[2], odd[2]))
		s.outputs(1, 5)(s.cross(even[1], odd[1]))
		s.outputs(3, 7)(s.crossI(even[3], odd[3]))
	})
}
