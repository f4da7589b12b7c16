// Command vec generates the AVX2 kernels of internal/kernel/vec, where their plain
// twins document them.
package main

//go:generate go run . -out ../../../kernel/vec/kernels_amd64.s -stubs ../../../kernel/vec/kernels_amd64.go -pkg vec

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

type names = []string

func main() {
	lanes.Generate(func() {
		stream.Emit(
			stream.Kernel{Name: "dot", Vectors: names{"x", "y"}, Sums: names{"sum"}, Body: dot},
			stream.Kernel{Name: "squaredDistance", Vectors: names{"x", "y"}, Sums: names{"sum"}, Body: squaredDistance},
			stream.Kernel{Name: "sumAbs", Vectors: names{"x"}, Sums: names{"sum"}, Abs: true, Body: sumAbs},
			stream.Kernel{Name: "maxAbs", Vectors: names{"x"}, Top: "top", Abs: true, Body: maxAbs},
			stream.Kernel{Name: "scale", Vectors: names{"dst", "x"}, Scalars: names{"a"}, Body: scale},
			stream.Kernel{Name: "combine", Vectors: names{"dst", "x", "y"}, Scalars: names{"a", "b"}, Body: combine},
			stream.Kernel{Name: "addProduct", Vectors: names{"dst", "x", "a", "y"}, Body: addProduct},
			stream.Kernel{Name: "clamp", Vectors: names{"dst", "x"}, Scalars: names{"lo", "hi"}, Body: clamp},
			stream.Kernel{Name: "excess", Vectors: names{"dst", "x"}, Scalars: names{"lo", "hi"}, Body: excess},
			stream.Kernel{Name: "round", Vectors: names{"dst", "x"}, Scalars: names{"lo", "hi", "whole"},
				Double: true, Body: round},
		)
	})
}

func dot(s stream.Step) { s.MulAdd(s.At["y"], s.Load("x"), s.Reg["sum"]) }

func squaredDistance(s stream.Step) {
	v := s.Load("x")
	s.Sub(s.At["y"], v, v)
	s.MulAdd(v, v, s.Reg["sum"])
}

func sumAbs(s stream.Step) {
	v := s.Load("x")
	s.Abs(v)
	s.Add(v, s.Reg["sum"], s.Reg["sum"])
}

func maxAbs(s stream.Step) {
	v := s.Load("x")
	s.Abs(v)
	s.Raise(v)
}

func scale(s stream.Step) {
	v := build.YMM()
	s.Mul(s.At["x"], s.Reg["a"], v)
	s.Move(v, s.At["dst"])
}

func combine(s stream.Step) {
	v := build.YMM()
	s.Mul(s.At["x"], s.Reg["a"], v)
	s.MulAdd(s.At["y"], s.Reg["b"], v)
	s.Move(v, s.At["dst"])
}

func addProduct(s stream.Step) {
	v := s.Load("x")
	s.MulAdd(s.At["y"], s.Load("a"), v)
	s.Move(v, s.At["dst"])
}

// clamp keeps a NaN, because Min and Max return their first operand for one.
func clamp(s stream.Step) {
	v := build.YMM()
	s.Max(s.At["x"], s.Reg["lo"], v)
	s.Min(v, s.Reg["hi"], v)
	s.Move(v, s.At["dst"])
}

func excess(s stream.Step) {
	v, kept := s.Load("x"), build.YMM()
	s.Max(v, s.Reg["lo"], kept)
	s.Min(kept, s.Reg["hi"], kept)
	s.Sub(kept, v, v)
	s.Move(v, s.At["dst"])
}

func round(s stream.Step) {
	v := build.YMM()
	s.Max(s.At["x"], s.Reg["lo"], v)
	s.Min(v, s.Reg["hi"], v)
	s.Add(s.Reg["whole"], v, v)
	s.Sub(s.Reg["whole"], v, v)
	s.Move(v, s.At["dst"])
}
