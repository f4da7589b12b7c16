// Package stream emits kernels that run once through vectors of one length,
// which the caller has rounded down to a multiple of 64 bytes.
package stream

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/lanes"
)

const (
	unroll      = 2
	vectorBytes = 32
	unordered   = 3 // the comparison that is true of a NaN
)

// A Kernel describes one function. Its arguments are Vectors, then Scalars.
type Kernel struct {
	Name             string
	Vectors, Scalars []string
	Sums             []string // results that Body adds to
	Top              string   // a result that Body raises through Raise
	Abs              bool     // whether Body calls Abs
	Long             bool     // whether Body is long enough to do with one register a result
	Body             func(s Step)
}

// A Step is one register's width of the loop.
type Step struct {
	lanes.Precision
	At   map[string]operand.Mem    // the vectors' elements
	Reg  map[string]reg.VecVirtual // the scalars, broadcast, and the results
	sign reg.VecVirtual
	nan  reg.VecVirtual
	top  reg.VecVirtual
}

// Load returns a new register that holds the named vector's elements.
func (s Step) Load(name string) reg.VecVirtual {
	v := build.YMM()
	s.Move(s.At[name], v)
	return v
}

// Abs clears the signs in v.
func (s Step) Abs(v reg.VecVirtual) { s.AndNot(v, s.sign, v) }

// Compare sets all bits of dst where the predicate holds of b and a, in that order.
func (s Step) Compare(predicate uint8, a, b, dst operand.Op) {
	pick(s.Precision, build.VCMPPS, build.VCMPPD)(operand.U8(predicate), a, b, dst)
}

// Raise lifts the kernel's Top to v, which it destroys. A NaN in v sticks.
func (s Step) Raise(v reg.VecVirtual) {
	s.Max(v, s.top, s.top)
	s.Compare(unordered, v, v, v)
	s.Or(v, s.nan, s.nan)
}

// Emit writes each kernel in both precisions.
func Emit(kernels ...Kernel) {
	for _, k := range kernels {
		k.emit(lanes.Float32)
		k.emit(lanes.Float64)
	}
}

func (k Kernel) results() []string {
	if k.Top != "" {
		return append(slices.Clone(k.Sums), k.Top)
	}
	return k.Sums
}

func (k Kernel) signature(p lanes.Precision) string {
	text := fmt.Sprintf("func(%s []%s", strings.Join(k.Vectors, ", "), p.Type)
	if len(k.Scalars) > 0 {
		text += fmt.Sprintf(", %s %s", strings.Join(k.Scalars, ", "), p.Type)
	}
	if results := k.results(); len(results) > 0 {
		text += fmt.Sprintf(") (%s %s", strings.Join(results, ", "), p.Type)
	}
	return text + ")"
}

func (k Kernel) emit(p lanes.Precision) {
	build.TEXT(k.Name+p.Suffix, build.NOSPLIT, k.signature(p))
	build.Pragma("noescape")
	n, i := build.Load(build.Param(k.Vectors[0]).Len(), build.GP64()), build.GP64()
	steps := k.prepare(p, i)

	build.XORQ(i, i)
	build.JMP(operand.LabelRef("test"))
	build.Label("loop")
	for _, step := range steps {
		k.Body(step)
	}
	build.ADDQ(operand.U8(unroll*p.Lanes), i)
	build.Label("test")
	build.CMPQ(i, n)
	build.JLT(operand.LabelRef("loop"))

	var results []reg.VecVirtual
	for _, name := range k.Sums {
		results = append(results, Fold(p, p.Add, steps[0].Reg[name], steps[1].Reg[name]))
	}
	if k.Top != "" {
		top := Fold(p, p.Max, steps[0].top, steps[1].top)
		p.Or(Fold(p, p.Or, steps[0].nan, steps[1].nan), top, top)
		results = append(results, top)
	}
	// avo moves scalars with SSE instructions, which stall while the upper
	// halves of the registers are in use.
	build.VZEROUPPER()
	for i, name := range k.results() {
		build.Store(results[i], build.Return(name))
	}
	build.RET()
}

// prepare loads the arguments and gives each unrolled step its own accumulators.
func (k Kernel) prepare(p lanes.Precision, index reg.Register) (steps [unroll]Step) {
	var sign reg.VecVirtual
	if k.Abs {
		sign = build.YMM()
		build.VPCMPEQD(sign, sign, sign)
		pick(p, build.VPSLLD, build.VPSLLQ)(operand.U8(8*p.Size-1), sign, sign)
	}
	for u := range steps {
		steps[u] = Step{Precision: p, At: map[string]operand.Mem{}, Reg: map[string]reg.VecVirtual{}, sign: sign}
		if k.Long && u > 0 {
			steps[u].Reg, steps[u].top, steps[u].nan = steps[0].Reg, steps[0].top, steps[0].nan
			continue
		}
		for _, name := range k.Sums {
			steps[u].Reg[name] = Zero(p)
		}
		if k.Top != "" {
			steps[u].top, steps[u].nan = Zero(p), Zero(p)
			steps[u].Reg[k.Top] = steps[u].top
		}
	}
	for _, name := range k.Vectors {
		base := build.Load(build.Param(name).Base(), build.GP64())
		for u := range steps {
			steps[u].At[name] = operand.Mem{Base: base, Index: index, Scale: uint8(p.Size), Disp: u * vectorBytes}
		}
	}
	for _, name := range k.Scalars {
		v := build.YMM()
		argument, err := build.Param(name).Resolve()
		if err != nil {
			panic(err)
		}
		p.Broadcast(argument.Addr, v)
		for u := range steps {
			steps[u].Reg[name] = v
		}
	}
	return steps
}

// Zero returns a new register of zeros.
func Zero(p lanes.Precision) reg.VecVirtual {
	v := build.YMM()
	p.Xor(v, v, v)
	return v
}

// Fold combines all lanes of a and b, or of a alone if they are the same,
// into the lowest lane of its result.
func Fold(p lanes.Precision, op func(...operand.Op), a, b reg.VecVirtual) reg.VecVirtual {
	low, high := build.XMM(), build.XMM()
	if a != b {
		op(b, a, a)
	}
	build.VEXTRACTF128(operand.U8(1), a, high)
	op(high, a.AsX(), low)
	build.VMOVHLPS(low, low, high)
	op(high, low, low)
	if p.Size == 4 {
		build.VMOVSHDUP(low, high)
		op(high, low, low)
	}
	return low
}

func pick(p lanes.Precision, single, double func(...operand.Op)) func(...operand.Op) {
	if p.Size == 4 {
		return single
	}
	return double
}
