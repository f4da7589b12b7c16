// Package lanes lets one generator emit a kernel in both precisions.
package lanes

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A Precision holds the AVX2 instructions for one element type. Operands are in
// the Go assembler's order, destination last.
type Precision struct {
	Suffix string // ends the kernel's name: "32" or "64"
	Type   string // the Go element type
	Size   int    // bytes in an element
	Lanes  int    // elements in a YMM register

	Move, Broadcast, Sqrt              func(...operand.Op)
	Add, Sub, Mul, Div, Min, Max       func(...operand.Op)
	And, AndNot, Or, Xor               func(...operand.Op)
	MulAdd, MulSub, NegMulAdd          func(...operand.Op) // the 231 forms: dst = a·b + dst, a·b − dst, dst − a·b
	MulAdd213, MulSub213, NegMulAdd213 func(...operand.Op) // dst = dst·b + a, dst·b − a, a − dst·b
}

// The two precisions.
var (
	Float32 = Precision{
		Suffix: "32", Type: "float32", Size: 4, Lanes: 8,
		Move: build.VMOVUPS, Broadcast: build.VBROADCASTSS, Sqrt: build.VSQRTPS,
		Add: build.VADDPS, Sub: build.VSUBPS, Mul: build.VMULPS, Div: build.VDIVPS, Min: build.VMINPS, Max: build.VMAXPS,
		And: build.VANDPS, AndNot: build.VANDNPS, Or: build.VORPS, Xor: build.VXORPS,
		MulAdd: build.VFMADD231PS, MulSub: build.VFMSUB231PS, NegMulAdd: build.VFNMADD231PS,
		MulAdd213: build.VFMADD213PS, MulSub213: build.VFMSUB213PS, NegMulAdd213: build.VFNMADD213PS,
	}
	Float64 = Precision{
		Suffix: "64", Type: "float64", Size: 8, Lanes: 4,
		Move: build.VMOVUPD, Broadcast: build.VBROADCASTSD, Sqrt: build.VSQRTPD,
		Add: build.VADDPD, Sub: build.VSUBPD, Mul: build.VMULPD, Div: build.VDIVPD, Min: build.VMINPD, Max: build.VMAXPD,
		And: build.VANDPD, AndNot: build.VANDNPD, Or: build.VORPD, Xor: build.VXORPD,
		MulAdd: build.VFMADD231PD, MulSub: build.VFMSUB231PD, NegMulAdd: build.VFNMADD231PD,
		MulAdd213: build.VFMADD213PD, MulSub213: build.VFMSUB213PD, NegMulAdd213: build.VFNMADD213PD,
	}
)
