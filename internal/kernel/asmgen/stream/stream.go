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
	Double           bool     // whether to leave out float32
	// Wide adds a float32 kernel for AVX-512, which gives the same bits. Body must then take
	// its registers from the Step, and the kernel cannot be Long or have Abs or a Top.
	Wide bool
	Body func(s Step)
}

// A Step is one register's width of the loop.
type Step struct {
	lanes.Precision
	At   map[string]operand.Mem    // the vectors' elements
	Reg  map[string]reg.VecVirtual // the scalars, broadcast, and the results
	New  func() reg.VecVirtual     // returns a register of the step's width
	sign reg.VecVirtual
	nan  reg.VecVirtual
	top  reg.VecVirtual
}

// Load returns a new register that holds the named vector's elements.
func (s Step) Load(name string) reg.VecVirtual {
	return s.LoadAt(name, 0)
}

// Ahead returns the named vector's elements, some places further on.
func (s Step) Ahead(name string, places int) operand.Mem { return s.At[name].Offset(places * s.Size) }

// LoadAt is Load for the elements that Ahead returns.
func (s Step) LoadAt(name string, places int) reg.VecVirtual {
	v := s.New()
	s.Move(s.Ahead(name, places), v)
	return v
}

// Apply returns a op b in a new register.
func (s Step) Apply(op func(...operand.Op), a reg.VecVirtual, b operand.Op) reg.VecVirtual {
	v := s.New()
	op(b, a, v)
	return v
}

// Zero returns a new register of zeros.
func (s Step) Zero() reg.VecVirtual {
	v := s.New()
	s.Xor(v, v, v)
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
		if !k.Double {
			k.emit(k.Name, lanes.Float32, build.YMM, unroll)
		}
		k.emit(k.Name, lanes.Float64, build.YMM, unroll)
		if k.Wide {
			k.emit(k.Name+"Wide", lanes.Float32, build.ZMM, 1)
		}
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

// emit writes a kernel whose loop covers 64 bytes in count steps.
func (k Kernel) emit(name string, p lanes.Precision, register func() reg.VecVirtual, count int) {
	build.TEXT(name+p.Suffix, build.NOSPLIT, k.signature(p))
	build.Pragma("noescape")
	n, i := build.Load(build.Param(k.Vectors[0]).Len(), build.GP64()), build.GP64()
	steps := slices.Repeat([]Step{{Precision: p, New: register}}, count)
	k.prepare(steps, i)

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
		low, high := steps[0].Reg[name], steps[count-1].Reg[name]
		if count == 1 {
			low, high = build.YMM(), build.YMM()
			build.VEXTRACTF64X4(operand.U8(0), steps[0].Reg[name], low)
			build.VEXTRACTF64X4(operand.U8(1), steps[0].Reg[name], high)
		}
		results = append(results, Fold(p, p.Add, low, high))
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
func (k Kernel) prepare(steps []Step, index reg.Register) {
	p := steps[0].Precision
	var sign reg.VecVirtual
	if k.Abs {
		sign = build.YMM()
		build.VPCMPEQD(sign, sign, sign)
		pick(p, build.VPSLLD, build.VPSLLQ)(operand.U8(8*p.Size-1), sign, sign)
	}
	for u := range steps {
		steps[u].At, steps[u].Reg, steps[u].sign = map[string]operand.Mem{}, map[string]reg.VecVirtual{}, sign
		if k.Long && u > 0 {
			steps[u].Reg, steps[u].top, steps[u].nan = steps[0].Reg, steps[0].top, steps[0].nan
			continue
		}
		for _, name := range k.Sums {
			steps[u].Reg[name] = steps[u].Zero()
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
		v := steps[0].New()
		argument, err := build.Param(name).Resolve()
		if err != nil {
			panic(err)
		}
		p.Broadcast(argument.Addr, v)
		for u := range steps {
			steps[u].Reg[name] = v
		}
	}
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
