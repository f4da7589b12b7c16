// Command tv generates the AVX2 kernels of internal/method/tv, where their plain twins
// document them.
package main

//go:generate go run . -out ../../../method/tv/kernels_amd64.s -stubs ../../../method/tv/kernels_amd64.go -pkg tv

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

type names = []string

var in, out = names{"in0", "in1", "in2", "in3"}, names{"out0", "out1", "out2", "out3"}

func main() {
	lanes.Generate(func() {
		stream.Emit(
			stream.Kernel{Name: "balance", Vectors: append(append(names{"dst"}, in...), out...), Body: balance},
			stream.Kernel{
				Name: "descend", Vectors: names{"fitted", "x", "q", "slope"},
				Scalars: names{"lo", "hi", "kappa", "minusKappa", "step", "rho", "tau", "flush"}, Body: descend,
			},
		)
		for _, p := range []lanes.Precision{lanes.Float32, lanes.Float64} {
			variation(p)
			ascend(p)
		}
	})
}

func balance(s stream.Step) {
	sum := s.Load(in[0])
	for _, name := range in[1:] {
		s.Add(s.At[name], sum, sum)
	}
	for _, name := range out {
		s.Sub(s.At[name], sum, sum)
	}
	s.Move(sum, s.At["dst"])
}

func descend(s stream.Step) {
	ahead, x, q, move := s.Load("fitted"), s.Load("x"), s.Load("q"), build.YMM()
	s.Sub(x, ahead, move)
	s.Add(move, ahead, ahead)
	s.MulAdd(move, s.Reg["rho"], x)
	s.Move(x, s.At["x"])

	over, under, zero := build.YMM(), build.YMM(), stream.Zero(s.Precision)
	s.Sub(s.Reg["hi"], ahead, over)
	s.Sub(s.Reg["lo"], ahead, under)
	s.MulAdd213(q, s.Reg["step"], over)
	s.MulAdd213(q, s.Reg["step"], under)
	s.Max(zero, over, over)
	s.Min(zero, under, under)
	s.Min(s.Reg["kappa"], over, over)
	s.Max(s.Reg["minusKappa"], under, under)
	s.Add(under, over, over)
	s.NegMulAdd(q, s.Reg["rho"], q)
	s.MulAdd(over, s.Reg["rho"], q)
	s.Add(s.Reg["flush"], q, q)
	s.Sub(s.Reg["flush"], q, q)
	s.Move(q, s.At["q"])

	s.Add(s.At["slope"], q, q)
	s.NegMulAdd(q, s.Reg["tau"], x)
	s.Move(x, s.At["fitted"])
}
