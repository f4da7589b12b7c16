// Command pareto generates the AVX2 kernels of internal/sparse/pareto, where their
// plain twins document them.
package main

//go:generate go run . -out ../../../sparse/pareto/kernels_amd64.s -stubs ../../../sparse/pareto/kernels_amd64.go -pkg pareto

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

func main() {
	lanes.Generate(func() {
		stream.Emit(
			stream.Kernel{
				Name: "advance", Vectors: []string{"next", "x", "previous"},
				Scalars: []string{"beta", "carry", "size", "lo", "hi", "mirror"},
				Sums:    []string{"norm", "fromY", "fromX"}, Top: "slope", Abs: true, Long: true, Body: advance,
			},
			stream.Kernel{
				Name: "extrapolate", Vectors: []string{"ry", "r", "b"}, Scalars: []string{"beta"},
				Sums: []string{"dot", "squares"}, Body: extrapolate,
			},
			stream.Kernel{
				Name: "subtract", Vectors: []string{"r", "b", "ry"},
				Sums: []string{"squares", "fromY"}, Body: subtract,
			},
		)
	})
}

// beyond returns current + beta·(current − previous).
func beyond(s stream.Step, current reg.VecVirtual, previous operand.Mem) reg.VecVirtual {
	y := build.YMM()
	s.Sub(previous, current, y)
	s.MulAdd213(current, s.Reg["beta"], y)
	return y
}

// addSquare adds (a − b)² to the named result, and destroys b.
func addSquare(s stream.Step, result string, a, b reg.VecVirtual) {
	s.Sub(b, a, b)
	s.MulAdd(b, b, s.Reg[result])
}

func advance(s stream.Step) {
	v, t := s.Load("next"), build.YMM()
	s.Mul(v, s.Reg["mirror"], t)
	s.Max(v, t, t)
	s.Max(t, s.Reg["slope"], s.Reg["slope"])

	x := s.Load("x")
	y := beyond(s, x, s.At["previous"])
	s.Mul(v, s.Reg["size"], v)
	s.MulAdd(y, s.Reg["carry"], v)
	s.Max(v, s.Reg["lo"], t)
	s.Min(t, s.Reg["hi"], t)
	s.Sub(t, v, v)
	s.Move(v, s.At["next"])

	addSquare(s, "fromY", v, y)
	addSquare(s, "fromX", v, x)
	s.Abs(v)
	s.Add(v, s.Reg["norm"], s.Reg["norm"])
}

func extrapolate(s stream.Step) {
	ry := beyond(s, s.Load("r"), s.At["ry"])
	s.Move(ry, s.At["ry"])
	s.MulAdd(s.At["b"], ry, s.Reg["dot"])
	s.MulAdd(ry, ry, s.Reg["squares"])
}

func subtract(s stream.Step) {
	r := s.Load("b")
	s.Sub(s.At["r"], r, r)
	s.Move(r, s.At["r"])
	s.MulAdd(r, r, s.Reg["squares"])
	addSquare(s, "fromY", r, s.Load("ry"))
}
