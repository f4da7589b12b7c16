package neon

import "github.com/mmcloughlin/avo/operand"

// The bits that turn a signed lengthening into an unsigned one, and one of a
// register's lower lanes into one of its upper lanes.
const unsigned, upper = 1 << 29, 1 << 30

// widen translates the instructions that load narrow numbers into a YMM register's lanes.
func (t *translator) widen() bool {
	opcode := t.now.Opcode
	if opcode == "VCVTDQ2PS" {
		t.each(0, 0, func(_, n, d int) { t.macro("SCVTF_4S", 0x4e21d800, 0, n, d) })
		return true
	}
	if len(t.now.Operands) != 2 || !operand.IsMem(t.operand(0)) || !operand.IsYMM(t.operand(1)) {
		return false
	}
	from, dst := t.operand(0).(operand.Mem), pairOf(t.operand(1))
	name, sign := "SXTL", uint32(0)
	if opcode == "VPMOVZXBD" || opcode == "VPMOVZXWD" {
		name, sign = "UXTL", unsigned
	}
	last := encoding{name + "_4S", 0x0f10a400 | sign}
	switch opcode {
	case "VPMOVZXBD", "VPMOVSXBD":
		t.emit("FMOVD %s, F%d", t.address(from), dst.half(0))
		t.macro(name+"_8H", 0x0f08a400|sign, 0, dst.half(0), dst.half(0))
	case "VPMOVZXWD", "VPMOVSXWD":
		t.load(from, dst, 1)
	case "VCVTPS2PD":
		t.load(from, dst, 1)
		last = encoding{"FCVTL_2D", 0x0e617800}
	default:
		return false
	}
	t.macro(last.name+"_UPPER", last.word|upper, 0, dst.half(0), dst.half(1))
	t.macro(last.name, last.word, 0, dst.half(0), dst.half(0))
	return true
}
