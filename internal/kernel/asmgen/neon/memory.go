package neon

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// addresses remembers which sums of a base and an index are in R19 to R26. NEON
// loads cannot add both an index and a displacement.
type addresses struct {
	held [8]operand.Mem
	next int
}

const firstAddress = 19

func (a *addresses) forget(written reg.Register) {
	for i, m := range a.held {
		if m.Base != nil && (m.Base.ID() == written.ID() || m.Index.ID() == written.ID()) {
			a.held[i] = operand.Mem{}
		}
	}
}

func scaledIndex(m operand.Mem) string {
	return fmt.Sprintf("%s<<%d", general(m.Index), bits.TrailingZeros8(m.Scale))
}

// locate returns a register and a displacement that make up an address.
func (t *translator) locate(m operand.Mem) (base string, disp int) {
	switch {
	case m.Base == reg.StaticBase && m.Index == nil, m.Base == reg.FramePointer:
		t.emit("MOVD $%s, %s", m.Asm(), temporary)
		return temporary, 0
	case m.Base == reg.StackPointer && m.Index == nil:
		return "RSP", localsAt + m.Disp
	case m.Base.Kind() != reg.KindGP || m.Index != nil && m.Index.Kind() != reg.KindGP:
		t.fail("has an address that package neon cannot form")
		return "", 0
	case m.Index == nil:
		return general(m.Base), m.Disp
	}
	a, sum := &t.addresses, operand.Mem{Base: m.Base, Index: m.Index, Scale: m.Scale}
	i := slices.Index(a.held[:], sum)
	if i < 0 {
		i, a.next = a.next, (a.next+1)%len(a.held)
		a.held[i] = sum
		t.emit("ADD %s, %s, R%d", scaledIndex(m), general(m.Base), firstAddress+i)
	}
	return fmt.Sprint("R", firstAddress+i), m.Disp
}

// address returns the arm64 operand for a place in memory.
func (t *translator) address(m operand.Mem) string {
	if m.Base == reg.FramePointer {
		return m.Asm()
	}
	base, disp := t.locate(m)
	return fmt.Sprintf("%d(%s)", disp, base)
}

func (t *translator) load(from operand.Mem, to pair, halves int) {
	if halves == 1 {
		t.emit("FMOVQ %s, F%d", t.address(from), to.half(0))
	} else {
		t.emit("FLDPQ %s, %s", t.address(from), to)
	}
}

func (t *translator) copy(from, to int) {
	if from != to {
		t.emit("VMOV V%d.B16, V%d.B16", from, to)
	}
}

// place spells a vector register's first lane, a general register or memory.
func (t *translator) place(op operand.Op) string {
	if m, ok := op.(operand.Mem); ok {
		return t.address(m)
	}
	if isVector(op) {
		return fmt.Sprint("F", pairOf(op).half(0))
	}
	return general(op)
}

// move translates the vector instructions that load, store, copy and broadcast.
func (t *translator) move() bool {
	switch t.now.Opcode {
	case "VMOVUPS", "VMOVUPD", "VMOVAPS", "VMOVAPD", "VMOVDQU", "VMOVDQA":
		t.moveVector(t.operand(0), t.operand(1))
	case "MOVSS", "VMOVSS", "VMOVD":
		t.emit("FMOVS %s, %s", t.place(t.operand(0)), t.place(t.operand(1)))
	case "MOVSD", "VMOVSD":
		t.emit("FMOVD %s, %s", t.place(t.operand(0)), t.place(t.operand(1)))
	case "VBROADCASTSS", "VPBROADCASTD":
		t.broadcast("S", 4)
	case "VBROADCASTSD":
		t.broadcast("D", 2)
	case "VINSERTF128":
		h, kept, dst := int(t.immediate()), pairOf(t.operand(2)), pairOf(t.operand(3))
		if from, ok := t.operand(1).(operand.Mem); ok {
			t.emit("FMOVQ %s, F%d", t.address(from), dst.half(h))
		} else {
			t.copy(pairOf(t.operand(1)).half(0), dst.half(h))
		}
		t.copy(kept.half(1-h), dst.half(1-h))
	case "VEXTRACTF128":
		from := pairOf(t.operand(1)).half(int(t.immediate()))
		if to, ok := t.operand(2).(operand.Mem); ok {
			t.emit("FMOVQ F%d, %s", from, t.address(to))
		} else {
			t.copy(from, pairOf(t.operand(2)).half(0))
		}
	case "VMOVMSKPS":
		// Two steps keep each lane's top byte. The product gathers their lowest bits in its top byte.
		from, bytes, to := pairOf(t.operand(0)), t.spare().half(0), general(t.operand(1))
		t.emit("VUZP2 V%d.H8, V%d.H8, V%d.H8", from.half(1), from.half(0), bytes)
		t.emit("VUZP2 V%[1]d.B16, V%[1]d.B16, V%[1]d.B16; VUSHR $7, V%[1]d.B8, V%[1]d.B8", bytes)
		t.emit("VMOV V%d.D[0], %[2]s; MOVD $0x0102040810204080, %[3]s; MUL %[3]s, %[2]s; LSR $56, %[2]s",
			bytes, to, temporary)
		return operand.IsYMM(t.operand(0))
	default:
		return false
	}
	return true
}

func (t *translator) moveVector(from, to operand.Op) {
	switch {
	case operand.IsMem(from):
		t.load(from.(operand.Mem), pairOf(to), halves(to))
	case !operand.IsMem(to):
		for h := range halves(to) {
			t.copy(pairOf(from).half(h), pairOf(to).half(h))
		}
	case halves(from) == 1:
		t.emit("FMOVQ %s, %s", t.place(from), t.place(to))
	default:
		t.emit("FSTPQ %s, %s", pairOf(from), t.place(to))
	}
}

func (t *translator) broadcast(size string, lanes int) {
	dst := pairOf(t.operand(1))
	t.emit("FMOV%s %s, F%d", size, t.place(t.operand(0)), dst.half(0))
	if t.onlyMultiplies(dst) {
		t.laneZero[dst] = true
		return
	}
	for h := halves(t.operand(1)) - 1; h >= 0; h-- {
		t.emit("VDUP V%d.%s[0], V%d.%[2]s%[4]d", dst.half(0), size, dst.half(h), lanes)
	}
}

// onlyMultiplies reports whether the value just put in p is used as nothing but
// one factor of products, up to the next label or branch. NEON multiplies by a
// single lane, so such a value need not be broadcast.
func (t *translator) onlyMultiplies(p pair) bool {
	for _, node := range t.rest {
		next, ok := node.(*ir.Instruction)
		if !ok || next.IsBranch {
			return false
		}
		if !p.in(next.LiveIn) {
			return true
		}
		if !p.in(reg.NewMaskSetFromRegisters(next.Registers())) {
			continue
		}
		if _, ok := products[next.Opcode[:len(next.Opcode)-2]]; !ok || next.Operands[0] == next.Operands[1] {
			return false
		}
		if pairOf(next.Operands[2]) == p && !strings.HasPrefix(next.Opcode, "VMUL") {
			return false
		}
		for _, factor := range next.Operands[:2] {
			if isVector(factor) && t.laneZero[pairOf(factor)] {
				return false
			}
		}
		if pairOf(next.Operands[2]) == p {
			return true
		}
	}
	return false
}
