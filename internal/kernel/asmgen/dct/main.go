// Command dct generates the kernels of package strip: all in AVX2, and the
// arithmetic in AVX-512 too. Each has the signature and the meaning of the Go
// function of the same name there.
package main

import (
	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

//go:generate go run . -out ../../../transform/dct/strip/kernels_amd64.s -stubs ../../../transform/dct/strip/kernels_amd64.go -pkg strip

func main() {
	lanes.Generate(func() {
		for _, p := range []lanes.Precision{lanes.Float32, lanes.Float64} {
			g := newGenerator(p, avx2)
			g.arithmetic()
			g.reflect()
			g.moves()
			g.width = avx512
			g.arithmetic()
		}
	})
}

func (g *generator) arithmetic() {
	g.butterflies()
	g.radixOdd()
	g.pointwise()
}
