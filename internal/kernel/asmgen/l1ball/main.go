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
			stream.Kernel{
				Name: "excess", Vectors: names{"v", "w"}, Scalars: names{"mirror", "theta"},
				Sums: names{"sum", "slope"}, Body: excess,
			},
			stream.Kernel{
				Name: "shrink", Vectors: names{"dst", "v", "w"}, Scalars: names{"lo", "hi"},
				Sums: names{"sum"}, Abs: true, Body: shrink,
			},
			stream.Kernel{Name: "addSquares", Vectors: names{"sum", "v"}, Scalars: names{"floor"}, Body: addSquares},
			stream.Kernel{Name: "roots", Vectors: names{"v"}, Body: roots},
			stream.Kernel{
				Name: "shares", Vectors: names{"size", "w"}, Scalars: names{"theta", "tiny"},
				Sums: names{"sum"}, Body: shares,
			},
			stream.Kernel{Name: "multiply", Vectors: names{"dst", "v", "factor"}, Scalars: names{"floor"}, Body: multiply},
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

// counted returns max(v, floor), or NaN where v is.
func counted(s stream.Step) reg.VecVirtual {
	v := build.YMM()
	s.Max(s.At["v"], s.Reg["floor"], v)
	return v
}

func addSquares(s stream.Step) {
	v, sum := counted(s), s.Load("sum")
	s.MulAdd(v, v, sum)
	s.Move(sum, s.At["sum"])
}

func roots(s stream.Step) {
	v := s.Load("v")
	s.Sqrt(v, v)
	s.Move(v, s.At["v"])
}

func shares(s stream.Step) {
	size, left, w := s.Load("size"), s.Load("size"), s.Load("w")
	s.NegMulAdd(w, s.Reg["theta"], left)
	s.Max(left, stream.Zero(s.Precision), left)
	s.MulAdd(w, left, s.Reg["sum"])
	s.Max(size, s.Reg["tiny"], size)
	s.Div(size, left, left)
	s.Move(left, s.At["size"])
}

func multiply(s stream.Step) {
	v := counted(s)
	s.Mul(s.At["factor"], v, v)
	s.Move(v, s.At["dst"])
}
