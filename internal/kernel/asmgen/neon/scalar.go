package neon

import (
	"strings"

	"github.com/mmcloughlin/avo/operand"
)

// conditions maps the endings of x86 jumps and conditional moves to arm64's.
var conditions = map[string]string{
	"EQ": "EQ", "E": "EQ", "Z": "EQ", "NE": "NE", "NZ": "NE",
	"LT": "LT", "L": "LT", "LE": "LE", "GT": "GT", "G": "GT", "GE": "GE",
	"B": "LO", "CS": "LO", "BE": "LS", "LS": "LS", "A": "HI", "HI": "HI", "AE": "HS", "CC": "HS",
}

// inPlace maps the instructions of the form dst = dst op src.
var inPlace = map[string]string{
	"ADDQ": "ADDS", "SUBQ": "SUBS", "ANDQ": "ANDS", "ORQ": "ORR", "XORQ": "EOR",
	"SHLQ": "LSL", "SHRQ": "LSR", "SARQ": "ASR", "IMULQ": "MUL",
}

// value spells a constant or a general register, and loads memory into one.
func (t *translator) value(i int) string {
	switch op := t.operand(i).(type) {
	case operand.Constant:
		return op.Asm()
	case operand.Mem:
		t.emit("MOVD %s, %s", t.address(op), temporary)
		return temporary
	default:
		return general(op)
	}
}

// scalar translates branches and the instructions on general registers.
func (t *translator) scalar() bool {
	opcode := t.now.Opcode
	if name, ok := inPlace[opcode]; ok && !operand.IsMem(t.operand(1)) {
		t.emit("%s %s, %s", name, t.value(0), general(t.operand(1)))
		return true
	}
	if condition, ok := conditions[opcode[1:]]; ok && t.now.IsBranch {
		t.emit("B%s %s", condition, t.operand(0).Asm())
		return true
	}
	if condition, ok := conditions[strings.TrimPrefix(opcode, "CMOVQ")]; ok {
		t.emit("CSEL %s, %s, %[3]s, %[3]s", condition, t.value(0), general(t.operand(1)))
		return true
	}
	switch opcode {
	case "VZEROUPPER":
	case "RET":
		t.emit("RET")
	case "JMP":
		t.emit("B %s", t.operand(0).Asm())
	case "MOVQ", "MOVL", "MOVLQSX":
		t.moveInteger(map[string]string{"MOVQ": "MOVD", "MOVL": "MOVWU", "MOVLQSX": "MOVW"}[opcode])
	case "LEAQ":
		t.loadAddress(t.operand(0).(operand.Mem), general(t.operand(1)))
	case "INCQ":
		t.emit("ADDS $1, %s", general(t.operand(0)))
	case "DECQ":
		t.emit("SUBS $1, %s", general(t.operand(0)))
	case "NEGQ":
		t.emit("NEGS %[1]s, %[1]s", general(t.operand(0)))
	case "IMUL3Q":
		t.emit("MOVD %s, R17; MUL R17, %s, %s", t.value(0), t.value(1), general(t.operand(2)))
	case "CMPQ":
		t.emit("CMP %s, %s", t.value(1), t.value(0))
	case "TESTQ":
		t.emit("TST %s, %s", t.value(0), t.value(1))
	case "TESTL":
		t.emit("TSTW %s, %s", t.value(0), t.value(1))
	case "PREFETCHT0":
		t.emit("PRFM %s, PLDL1KEEP", t.place(t.operand(0)))
	default:
		return false
	}
	return true
}

func (t *translator) moveInteger(name string) {
	if constant, ok := t.operand(0).(operand.Constant); ok {
		t.emit("MOVD %s, %s", constant.Asm(), general(t.operand(1)))
	} else {
		t.emit("%s %s, %s", name, t.place(t.operand(0)), t.place(t.operand(1)))
	}
}

func (t *translator) loadAddress(m operand.Mem, to string) {
	if m.Index != nil && m.Disp == 0 {
		t.emit("ADD %s, %s, %s", scaledIndex(m), general(m.Base), to)
		return
	}
	base, disp := t.locate(m)
	t.emit("ADD $%d, %s, %s", disp, base, to)
}
