package neon

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"
)

// The frame, in bytes above RSP: the return address, borrowed registers, and
// the x86 function's locals.
const (
	spillAt  = 16
	localsAt = spillAt + 3*32
)

// A pair is the number of a YMM register, and stands for two NEON registers.
type pair int

const pairs = 16

func pairOf(op operand.Op) pair { return pair(op.(reg.Physical).PhysicalIndex()) }

// half returns the number of the NEON register for the lower (0) or upper (1) half.
func (p pair) half(h int) int { return 2*int(p) + h }

func (p pair) String() string { return fmt.Sprintf("(F%d, F%d)", p.half(0), p.half(1)) }

func (p pair) ymm() reg.Register { return reg.Vector.Lookup(reg.Index(p), reg.S256) }

func (p pair) in(set reg.MaskSet) bool { return set[p.ymm().ID()] != 0 }

func isVector(op operand.Op) bool { return operand.IsXMM(op) || operand.IsYMM(op) }

// halves returns how many NEON registers a vector register takes.
func halves(op operand.Op) int { return int(op.(reg.Register).Size()) / 16 }

// findLiveRegisters repeats avo's analysis, this time on physical registers.
func findLiveRegisters(fn *ir.Function) error {
	for _, i := range fn.Instructions() {
		i.Pred, i.Succ = nil, nil
		if i.Opcode == "VINSERTF128" && i.Operands[0] == operand.U8(1) {
			// avo counts the half that is replaced as read.
			i.Inputs = []operand.Op{i.Operands[1], reg.Vector.Lookup(reg.Index(pairOf(i.Operands[2])), reg.S128)}
		}
	}
	for _, step := range []func(*ir.Function) error{pass.LabelTarget, pass.CFG, pass.Liveness} {
		if err := step(fn); err != nil {
			return err
		}
	}
	return nil
}

// mentions reports whether p is an operand of the current instruction, or its scratch.
func (t *translator) mentions(p pair) bool {
	return p.in(reg.NewMaskSetFromRegisters(t.now.Registers())) || slices.Contains(t.scratch, p)
}

// spare returns a pair that the current instruction may overwrite. If all are in
// use, it keeps one on the stack meanwhile.
func (t *translator) spare() pair {
	best := pair(-1)
	for p := range pair(pairs) {
		if !t.mentions(p) && (best < 0 || !p.in(t.now.LiveIn)) {
			best = p
		}
	}
	if best.in(t.now.LiveIn) {
		slot := spillAt + 32*len(t.restore)
		t.emit("FSTPQ %s, %d(RSP)", best, slot)
		t.restore, t.spilled = append(t.restore, fmt.Sprintf("FLDPQ %d(RSP), %s", slot, best)), true
	}
	t.scratch = append(t.scratch, best)
	return best
}

// source returns the registers of operand i, and loads it first if it is in memory.
func (t *translator) source(i int) pair {
	from, ok := t.operand(i).(operand.Mem)
	if !ok {
		return pairOf(t.operand(i))
	}
	p := pairOf(t.operand(-1))
	if p.in(t.now.LiveIn) {
		p = t.spare()
	}
	t.load(from, p, halves(t.operand(-1)))
	return p
}

// clearUpperHalf does what writing to an XMM register does, if anything reads the result.
func (t *translator) clearUpperHalf(written reg.Register) {
	if operand.IsXMM(written) && t.now.LiveOut[written.ID()]&^written.Mask() != 0 {
		t.emit("VMOVI $0, V%d.B16", pairOf(written).half(1))
	}
}

// general returns the arm64 register of the same number as an x86 one.
func general(op operand.Op) string { return fmt.Sprint("R", op.(reg.Physical).PhysicalIndex()) }

// temporary holds a value within one line.
const temporary = "R16"
