// Command haar generates the AVX2 kernels of internal/method/haar, where their
// plain twins document them.
package main

//go:generate go run . -out ../../../method/haar/kernels_amd64.s -stubs ../../../method/haar/kernels_amd64.go -pkg haar

import (
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

func main() {
	kernel := func(name, vectors, scalars, sums string, body func(stream.Step)) stream.Kernel {
		return stream.Kernel{
			Name: name, Vectors: strings.Fields(vectors), Scalars: strings.Fields(scalars), Sums: strings.Fields(sums),
			Body: body,
		}
	}
	lanes.Generate(func() {
		stream.Emit(
			kernel("addProducts", "xx xy yy up down", "keep scale mu", "", addProducts),
			kernel("blur", "dst up middle down", "", "", blur),
			kernel("invert", "xx xy yy", "one", "", invert),
			kernel("weigh", "h v d xx xy yy up down", "mu", "", weigh),
			kernel("synthesise", "dst h0 v0 d0 h1 v1 d1", "scale", "", synthesise),
			kernel("descend", "dst x previous g", "beta", "squares", descend),
		)
	})
}

// at returns the elements of the named vector, some places further on.
func at(s stream.Step, name string, places int) operand.Mem {
	return s.At[name].Offset(places * s.Size)
}

func load(s stream.Step, name string, places int) reg.VecVirtual {
	v := build.YMM()
	s.Move(at(s, name, places), v)
	return v
}

// apply returns a op b in a new register.
func apply(op func(...operand.Op), a reg.VecVirtual, b operand.Op) reg.VecVirtual {
	v := build.YMM()
	op(b, a, v)
	return v
}

func details(s stream.Step) (h, v, d reg.VecVirtual) {
	upLeft, upRight, downLeft, downRight := s.Load("up"), load(s, "up", 1), s.Load("down"), load(s, "down", 1)
	above, below := apply(s.Sub, upRight, upLeft), apply(s.Sub, downRight, downLeft)
	v = apply(s.Sub, apply(s.Add, downLeft, downRight), apply(s.Add, upLeft, upRight))
	return apply(s.Add, above, below), v, apply(s.Sub, below, above)
}

func addProducts(s stream.Step) {
	h, v, d := details(s)
	both := apply(s.Mul, apply(s.Mul, d, s.Reg["mu"]), d)
	add := func(name string, product reg.VecVirtual) {
		s.Mul(s.Reg["scale"], product, product)
		s.MulAdd(s.At[name], s.Reg["keep"], product)
		s.Move(product, s.At[name])
	}
	add("xy", apply(s.Mul, h, v))
	s.MulAdd213(both, h, h)
	add("xx", h)
	s.MulAdd213(both, v, v)
	add("yy", v)
}

func blur(s stream.Step) {
	binomial := func(term func(i int) reg.VecVirtual) reg.VecVirtual {
		middle := term(1)
		return apply(s.Add, apply(s.Add, term(0), term(2)), apply(s.Add, middle, middle))
	}
	s.Move(binomial(func(places int) reg.VecVirtual {
		return binomial(func(row int) reg.VecVirtual { return load(s, []string{"up", "middle", "down"}[row], places) })
	}), s.At["dst"])
}

func invert(s stream.Step) {
	xx, xy, yy, one, zero := s.Load("xx"), s.Load("xy"), s.Load("yy"), s.Reg["one"], stream.Zero(s.Precision)
	det := apply(s.Mul, xx, yy)
	s.NegMulAdd(xy, xy, det)
	s.Max(det, zero, det)
	s.Add(one, xx, xx)
	r := apply(s.Div, one, apply(s.Add, det, apply(s.Add, xx, yy)))
	s.Move(apply(s.Mul, apply(s.Add, yy, one), r), s.At["xx"])
	s.Move(apply(s.Mul, apply(s.Sub, zero, xy), r), s.At["xy"])
	s.Move(apply(s.Mul, xx, r), s.At["yy"])
}

func weigh(s stream.Step) {
	h, v, d := details(s)
	xx, xy, yy := s.Load("xx"), s.Load("xy"), s.Load("yy")
	across, along := apply(s.Mul, xx, h), apply(s.Mul, yy, v)
	s.MulAdd(xy, v, across)
	s.MulAdd(xy, h, along)
	s.Move(across, s.At["h"])
	s.Move(along, s.At["v"])
	s.Move(apply(s.Mul, apply(s.Mul, apply(s.Add, xx, yy), s.Reg["mu"]), d), s.At["d"])
}

func synthesise(s stream.Step) {
	side := func(places int, last func(...operand.Op)) reg.VecVirtual {
		pair := func(op func(...operand.Op), name string) reg.VecVirtual {
			return apply(op, load(s, name+"0", places), at(s, name+"1", places))
		}
		return apply(last, apply(s.Add, pair(s.Add, "h"), pair(s.Sub, "d")), pair(s.Sub, "v"))
	}
	s.Move(apply(s.Mul, apply(s.Sub, side(0, s.Add), side(1, s.Sub)), s.Reg["scale"]), s.At["dst"])
}

func descend(s stream.Step) {
	x := s.Load("x")
	move := apply(s.Sub, x, s.At["previous"])
	s.MulAdd(move, s.Reg["beta"], x)
	s.Move(apply(s.Sub, x, s.At["g"]), s.At["dst"])
	s.MulAdd(move, move, s.Reg["squares"])
}
