package neon

import "strings"

// An encoding is an instruction that Go's assembler lacks, for four float32 or
// int32 lanes and with all three registers zero.
type encoding struct {
	name string
	word uint32
}

// double turns the encoding for float32 into the one for float64.
const double = 1 << 22

var (
	fmla  = encoding{"FMLA", 0x4e20cc00}
	fmls  = encoding{"FMLS", 0x4ea0cc00}
	fcmeq = encoding{"FCMEQ", 0x4e20e400}
	fcmge = encoding{"FCMGE", 0x6e20e400}
	fcmgt = encoding{"FCMGT", 0x6ea0e400}
	fsqrt = encoding{"FSQRT", 0x6ea1f800}
)

// In these tables, the x86 names lack their ending PS or PD.
var (
	floating = map[string]encoding{
		"VADD": {"FADD", 0x4e20d400}, "VSUB": {"FSUB", 0x4ea0d400}, "VDIV": {"FDIV", 0x6e20fc00},
		"VMAX": {"FMAX", 0x4e20f400}, "VMIN": {"FMIN", 0x4ea0f400},
	}
	// products also have a form that takes one factor from lane 0.
	products = map[string]struct {
		encoding
		byLane uint32
	}{
		"VMUL":       {encoding{"FMUL", 0x6e20dc00}, 0x4f809000},
		"VFMADD231":  {fmla, 0x4f801000},
		"VFNMADD231": {fmls, 0x4f805000},
	}
	// overwriting are the multiply-adds whose result replaces a factor.
	overwriting = map[string]encoding{"VFMADD213": fmla, "VFNMADD213": fmls}
)

// native are the instructions that Go's assembler has, with their lanes.
var native = map[string][2]string{
	"VANDPS": {"VAND", "B16"}, "VANDPD": {"VAND", "B16"}, "VPAND": {"VAND", "B16"},
	"VORPS": {"VORR", "B16"}, "VORPD": {"VORR", "B16"}, "VPOR": {"VORR", "B16"},
	"VXORPS": {"VEOR", "B16"}, "VXORPD": {"VEOR", "B16"}, "VPXOR": {"VEOR", "B16"},
	"VPADDD": {"VADD", "S4"}, "VPSUBD": {"VSUB", "S4"}, "VPCMPEQD": {"VCMEQ", "S4"},
	"VPMINUD": {"VUMIN", "S4"}, "VPMAXUD": {"VUMAX", "S4"},
}

// shifts take a constant.
var shifts = map[string][2]string{
	"VPSLLD": {"VSHL", "S4"}, "VPSLLQ": {"VSHL", "D2"}, "VPSRLD": {"VUSHR", "S4"}, "VPSRLQ": {"VUSHR", "D2"},
}

// macro emits the named encoding for d = n op m.
func (t *translator) macro(name string, word uint32, m, n, d int) {
	t.macros[name] = word
	t.emit("%s(%d, %d, %d)", name, m, n, d)
}

// float emits an encoding in the precision of the current instruction.
func (t *translator) float(e encoding, suffix string, m, n, d int) {
	if strings.HasSuffix(t.now.Opcode, "PD") {
		t.macro(e.name+"_2D"+suffix, e.word|double, m, n, d)
	} else {
		t.macro(e.name+"_4S"+suffix, e.word, m, n, d)
	}
}

// each calls emit with the registers of operands i and j and of the result, for each half.
func (t *translator) each(i, j int, emit func(m, n, d int)) {
	m, n, d := t.source(i), pair(0), pairOf(t.operand(-1))
	if n = m; j != i {
		n = t.source(j)
	}
	for h := range halves(t.operand(-1)) {
		emit(m.half(h), n.half(h), d.half(h))
	}
}

// arithmetic translates the instructions that work lane by lane.
func (t *translator) arithmetic() bool {
	opcode := t.now.Opcode
	if op, ok := native[opcode]; ok {
		t.each(0, 1, func(m, n, d int) {
			if op[0] == "VEOR" && m == n {
				t.emit("VMOVI $0, V%d.B16", d) // which does not wait for the old value
			} else {
				t.emit("%s V%[3]d.%[2]s, V%[4]d.%[2]s, V%[5]d.%[2]s", op[0], op[1], m, n, d)
			}
		})
		return true
	}
	if op, ok := shifts[opcode]; ok {
		t.each(1, 1, func(_, n, d int) {
			t.emit("%s $%[3]d, V%[4]d.%[2]s, V%[5]d.%[2]s", op[0], op[1], t.immediate(), n, d)
		})
		return true
	}
	switch opcode {
	case "VANDNPS", "VANDNPD", "VPANDN":
		t.each(1, 0, func(m, n, d int) { t.macro("BIC_16B", 0x4e601c00, m, n, d) })
	case "VPCMPGTD":
		t.each(0, 1, func(m, n, d int) { t.macro("CMGT_4S", 0x4ea03400, m, n, d) })
	case "VSQRTPS", "VSQRTPD":
		t.each(0, 0, func(_, n, d int) { t.float(fsqrt, "", 0, n, d) })
	case "VCMPPS", "VCMPPD":
		return t.compare()
	default:
		stem, ending := opcode[:len(opcode)-2], opcode[len(opcode)-2:]
		return (ending == "PS" || ending == "PD") && t.floatingPoint(stem)
	}
	return true
}

func (t *translator) floatingPoint(stem string) bool {
	if e, ok := floating[stem]; ok {
		t.each(0, 1, func(m, n, d int) { t.float(e, "", m, n, d) })
	} else if e, ok := overwriting[stem]; ok {
		t.multiplyOver(e)
	} else if e, ok := products[stem]; ok {
		t.multiply(e.encoding, e.byLane)
	} else {
		return false
	}
	return true
}

func (t *translator) multiply(e encoding, byLane uint32) {
	m, n, d := t.source(0), t.source(1), pairOf(t.operand(-1))
	if t.laneZero[n] {
		m, n = n, m
	}
	// The upper half goes first, for the result may replace lane 0 of m.
	for h := halves(t.operand(-1)) - 1; h >= 0; h-- {
		if t.laneZero[m] {
			t.float(encoding{e.name, byLane}, "0", m.half(0), n.half(h), d.half(h))
		} else {
			t.float(e, "", m.half(h), n.half(h), d.half(h))
		}
	}
	delete(t.laneZero, d)
}

// multiplyOver sums in a register that is not needed again, since NEON's result
// always replaces the addend.
func (t *translator) multiplyOver(e encoding) {
	addend, m, d := t.source(0), t.source(1), pairOf(t.operand(-1))
	sum := addend
	if isVector(t.operand(0)) && addend.in(t.now.LiveOut) {
		sum = t.spare()
	}
	for h := range halves(t.operand(-1)) {
		t.copy(addend.half(h), sum.half(h))
		t.float(e, "", m.half(h), d.half(h), sum.half(h))
		t.copy(sum.half(h), d.half(h))
	}
}

func (t *translator) compare() bool {
	// Bit 4 of the predicate only says whether a NaN raises a signal.
	const equal, less, atMost, unordered, atLeast, greater, signals = 0, 1, 2, 3, 13, 14, 16
	with := func(e encoding) func(m, n, d int) { return func(m, n, d int) { t.float(e, "", m, n, d) } }
	switch t.immediate() &^ signals {
	case equal:
		t.each(1, 2, with(fcmeq))
	case greater:
		t.each(1, 2, with(fcmgt))
	case atLeast:
		t.each(1, 2, with(fcmge))
	case less:
		t.each(2, 1, with(fcmgt))
	case atMost:
		t.each(2, 1, with(fcmge))
	case unordered:
		t.each(1, 2, func(m, n, d int) {
			t.float(fcmeq, "", m, n, d)
			t.macro("NOT_16B", 0x6e205800, 0, d, d)
		})
		return t.operand(1) == t.operand(2)
	default:
		return false
	}
	return true
}
