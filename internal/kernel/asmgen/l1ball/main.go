// Command l1ball generates the AVX2 kernels of internal/sparse/l1ball, where their
// plain twins document them.
package main

//go:generate go run . -out ../../../sparse/l1ball/kernels_amd64.s -stubs ../../../sparse/l1ball/kernels_amd64.go -pkg l1ball

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/stream"
)

type names = []string

const greater = 14 // the comparison

func main() {
	lanes.Generate(func() {
		stream.Emit(
			stream.Kernel{Name: "dualNorm", Vectors: names{"v", "w"}, Scalars: names{"mirror"}, Top: "top", Body: dualNorm},
			stream.Kernel{Name: "excess", Vectors: names{"v", "w"}, Scalars: names{"mirror", "theta"}, Sums: names{"sum", "slope"}, Body: excess},
			stream.Kernel{Name: "shrink", Vectors: names{"dst", "v", "w"}, Scalars: names{"lo", "hi"}, Sums: names{"sum"}, Abs: true, Body: shrink},
		)
	})
}

// size returns max(v, mirror·v).
func size(s stream.Step) reg.VecVirtual {
	v, mirrored := s.Load("v"), build.YMM()
	s.Mul(v, s.Reg["mirror"], mirrored)
	s.Max(v, mirrored, v)
	return v
}

func dualNorm(s stream.Step) {
	v := size(s)
	s.Div(s.At["w"], v, v)
	s.Raise(v)
}

func excess(s stream.Step) {
	v, w, active := size(s), s.Load("w"), stream.Zero(s.Precision)
	s.NegMulAdd(w, s.Reg["theta"], v)
	s.Compare(greater, active, v, active)
	s.And(active, w, w)
	s.MulAdd(w, v, s.Reg["sum"])
	s.MulAdd(w, w, s.Reg["slope"])
}

func shrink(s stream.Step) {
	v, w, kept, hi := s.Load("v"), s.Load("w"), build.YMM(), build.YMM()
	s.Mul(w, s.Reg["lo"], kept)
	s.Mul(w, s.Reg["hi"], hi)
	s.Max(v, kept, kept)
	s.Min(kept, hi, kept)
	s.Sub(kept, v, v)
	s.Move(v, s.At["dst"])
	s.Abs(v)
	s.MulAdd(w, v, s.Reg["sum"])
}
