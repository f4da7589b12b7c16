package main

import (
	"fmt"
	"math"
)

func (g *generator) butterflies() {
	for _, b := range []struct {
		radix int
		emit  func(*step)
	}{{2, radix2}, {3, radix3}, {4, radix4}, {5, radix5}, {6, radix6}, {7, radix7}, {8, radix8}} {
		b.emit(g.newStep(fmt.Sprintf("plain%d", b.radix), false))
		b.emit(g.newStep(fmt.Sprintf("radix%d", b.radix), true))
	}
}

func (s *step) butterfly(radix int, body func()) { s.loop(radix, 2*radix-2, body) }

func radix2(s *step) {
	s.butterfly(2, func() { s.outputs(0, 1)(s.cross(s.leg(0), s.leg(1))) })
}

// dft3 writes the DFT of a, b and c to the given outputs.
func (s *step) dft3(a, b, c number, outputs [3]int) {
	sum, diff := s.cross(b, c)
	s.output(outputs[0], s.add(a, sum))
	s.subScaled(a, sum, s.constant(0.5))
	s.outputs(outputs[1], outputs[2])(s.crossScaledI(a, diff, s.constant(math.Sqrt(3)/2)))
}

func radix3(s *step) {
	s.butterfly(3, func() { s.dft3(s.leg(0), s.leg(1), s.leg(2), [3]int{0, 1, 2}) })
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
		far, c1, c2 := s.load(near), s.constant(cos72), s.constant(cos144)
		s.addScaled(near, b, c1)
		s.addScaled(far, b, c2)
		s.addScaled(near, c, c2)
		s.addScaled(far, c, c1)
		s1, s2 := s.constant(sin72), s.constant(sin144)
		nearOdd, farOdd := s.scale(e, s1), s.scale(e, s2)
		s.addScaled(nearOdd, d, s2)
		s.subScaled(farOdd, d, s1)
		s.outputs(1, 4)(s.crossI(near, nearOdd))
		s.outputs(2, 3)(s.crossI(far, farOdd))
	})
}

func radix6(s *step) {
	s.butterfly(6, func() {
		c, f := s.cross(s.leg(2), s.leg(5))
		e, b := s.cross(s.leg(4), s.leg(1))
		late := s.leg(3)
		a, d := s.cross(s.leg(0), late)
		s.dft3(a, c, e, [3]int{0, 4, 2})
		s.dft3(d, f, b, [3]int{3, 1, 5})
	})
}

// parking returns a function that moves a number to one of n cells on the stack,
// for butterflies that outgrow the registers.
func (s *step) parking(n int) func(i int, a number) number {
	stack := alignedLocal(n * s.cellBytes())
	return func(i int, a number) number {
		s.store(at(stack, i*s.cellBytes()), a)
		return s.cellAt(at(stack, i*s.cellBytes()))
	}
}

func radix7(s *step) {
	park := s.parking(3)
	s.butterfly(7, func() {
		var sums, diffs [3]number
		for j := range 3 {
			sums[j], diffs[j] = s.cross(s.leg(1+j), s.leg(6-j))
			diffs[j] = park(j, diffs[j])
		}
		first := s.leg(0)
		s.output(0, s.add(s.add(sums[0], sums[1]), s.add(sums[2], first)))
		for k := 1; k <= 3; k++ {
			even, odd := s.load(first), s.zero()
			for j := range 3 {
				s.addScaled(even, sums[j], s.constant(cosines7[(j+1)*k%7]))
				s.addScaled(odd, diffs[j], s.constant(sines7[(j+1)*k%7]))
			}
			s.outputs(k, 7-k)(s.crossI(even, odd))
		}
	})
}

// The seventh roots of unity, written out so that every machine generates the same digits.
var (
	cosines7 = [7]float64{1, cos1, cos2, cos3, cos3, cos2, cos1}
	sines7   = [7]float64{0, sin1, sin2, sin3, -sin3, -sin2, -sin1}
)

const (
	cos1, cos2, cos3 = 0.62348980185873353053, -0.22252093395631440429, -0.90096886790241912624
	sin1, sin2, sin3 = 0.78183148246802980871, 0.97492791218182360702, 0.43388373911755812048
)

func radix8(s *step) {
	park := s.parking(2)
	if s.w == nil {
		s.one = s.constant(1)
	}
	s.butterfly(8, func() {
		odd := s.dft4(1, 2)
		odd[0], odd[2] = park(0, odd[0]), park(1, odd[2])
		for _, k := range []int{1, 3} {
			odd[k] = number{s.apply(s.Add, odd[k].re, odd[k].im), s.apply(s.Sub, odd[k].im, odd[k].re)}
		}
		even := s.dft4(0, 2)
		s.outputs(0, 4)(s.cross(even[0], odd[0]))
		s.outputs(2, 6)(s.crossI(even[2], odd[2]))
		sine := s.constant(math.Sqrt2 / 2)
		s.outputs(1, 5)(s.crossScaled(even[1], odd[1], sine))
		s.outputs(3, 7)(s.crossScaledI(even[3], odd[3], sine))
	})
}
