// Command haar generates the AVX2 kernels of internal/method/haar, where their
// plain twins document them.
package main

//go:generate go run . -out ../../../method/haar/kernels_amd64.s -stubs ../../../method/haar/kernels_amd64.go -pkg haar

import (
	"strings"

	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

// The offsets of a row's fields, as in package haar.
const (
	pitch           = 544
	xx, xy, yy      = 0, pitch, 2 * pitch
	toRight, toLeft = 0, pitch
)

func main() {
	kernel := func(name, vectors, scalars, sums string, body func(stream.Step)) stream.Kernel {
		return stream.Kernel{
			Name: name, Vectors: strings.Fields(vectors), Scalars: strings.Fields(scalars), Sums: strings.Fields(sums),
			Wide: true, Body: body,
		}
	}
	lanes.Generate(func() {
		stream.Emit(
			kernel("addProducts", "s up down", "keep scale mu", "", addProducts),
			kernel("blur", "s older old", "", "", blur),
			kernel("blurAndInvert", "s older old", "one", "", blurAndInvert),
			kernel("weigh", "flow carry w up down", "scale mu", "", weigh),
			kernel("descend", "dst x previous plus minus", "beta", "squares", descend),
		)
	})
}

func details(s stream.Step) (h, v, d reg.VecVirtual) {
	upLeft, downLeft := s.Load("up"), s.Load("down")
	falling, rising := s.Apply(s.Sub, s.LoadAt("down", 1), upLeft), s.Apply(s.Sub, s.LoadAt("up", 1), downLeft)
	d = s.Apply(s.Sub, downLeft, upLeft)
	v = s.Apply(s.Sub, falling, rising)
	s.Add(d, d, d)
	return s.Apply(s.Add, falling, rising), v, s.Apply(s.Sub, v, d)
}

func addProducts(s stream.Step) {
	h, v, d := details(s)
	both := s.Apply(s.Mul, s.Apply(s.Mul, d, s.Reg["mu"]), d)
	add := func(field int, product reg.VecVirtual) {
		s.Mul(s.Reg["scale"], product, product)
		s.MulAdd(s.Ahead("s", field), s.Reg["keep"], product)
		s.Move(product, s.Ahead("s", field))
	}
	add(xy, s.Apply(s.Mul, h, v))
	s.MulAdd213(both, h, h)
	add(xx, h)
	s.MulAdd213(both, v, v)
	add(yy, v)
}

func blurred(s stream.Step, field int) reg.VecVirtual {
	middle, old := s.LoadAt("s", field+1), s.LoadAt("old", field)
	across := s.Apply(s.Add, s.Apply(s.Add, middle, s.Ahead("s", field)), s.Apply(s.Add, middle, s.Ahead("s", field+2)))
	sum := s.Apply(s.Add, s.Apply(s.Add, old, s.Ahead("older", field)), s.Apply(s.Add, old, across))
	s.Move(across, s.Ahead("older", field))
	return sum
}

func blur(s stream.Step) {
	for _, field := range []int{xx, xy, yy} {
		s.Move(blurred(s, field), s.Ahead("s", field))
	}
}

func blurAndInvert(s stream.Step) {
	a, b, c, one, zero := blurred(s, xx), blurred(s, xy), blurred(s, yy), s.Reg["one"], s.Zero()
	det := s.Apply(s.Mul, a, c)
	s.NegMulAdd(b, b, det)
	s.Max(det, zero, det)
	s.Add(one, a, a)
	r := s.Apply(s.Div, one, s.Apply(s.Add, det, s.Apply(s.Add, a, c)))
	s.Move(s.Apply(s.Mul, s.Apply(s.Add, c, one), r), s.Ahead("s", xx))
	s.Move(s.Apply(s.Mul, s.Apply(s.Sub, zero, b), r), s.Ahead("s", xy))
	s.Move(s.Apply(s.Mul, a, r), s.Ahead("s", yy))
}

func weigh(s stream.Step) {
	h, v, d := details(s)
	a, b, c := s.LoadAt("w", xx), s.LoadAt("w", xy), s.LoadAt("w", yy)
	across, along := s.Apply(s.Mul, a, h), s.Apply(s.Mul, c, v)
	s.MulAdd(b, v, across)
	s.MulAdd(b, h, along)
	s.Mul(s.Apply(s.Mul, s.Apply(s.Add, a, c), s.Reg["mu"]), d, d)
	upper, lower := s.Apply(s.Sub, across, d), s.Apply(s.Add, across, d)
	pass := func(field int, above, below reg.VecVirtual) {
		s.Move(s.Apply(s.Mul, s.Apply(s.Add, above, s.Ahead("carry", field)), s.Reg["scale"]), s.Ahead("flow", field))
		s.Move(below, s.Ahead("carry", field))
	}
	pass(toRight, s.Apply(s.Sub, upper, along), s.Apply(s.Add, lower, along))
	pass(toLeft, s.Apply(s.Add, upper, along), s.Apply(s.Sub, lower, along))
}

func descend(s stream.Step) {
	x := s.Load("x")
	move := s.Apply(s.Sub, x, s.At["previous"])
	s.MulAdd(move, s.Reg["beta"], x)
	s.Move(s.Apply(s.Sub, x, s.Apply(s.Sub, s.Load("plus"), s.At["minus"])), s.At["dst"])
	s.MulAdd(move, move, s.Reg["squares"])
}
