package neon

import (
	"fmt"
	"slices"
)

// A lane is 32 bits of a NEON register.
type lane struct{ register, index int }

// A quad says where each lane of a NEON register comes from.
type quad [4]lane

func (q quad) reads(register int) bool {
	return slices.ContainsFunc(q[:], func(l lane) bool { return l.register == register })
}

// pick takes lanes from two registers: 0 to 3 from n, and 4 to 7 from m.
func pick(n, m int, lanes [4]int) (q quad) {
	for i, l := range lanes {
		q[i] = lane{[2]int{n, m}[l/4], l % 4}
	}
	return q
}

// withinHalves returns the lanes that an x86 shuffle picks in half h, as for pick.
// Its constant, if it has one, is k.
func withinHalves(opcode string, k, h int) (lanes [4]int, ok bool) {
	switch opcode {
	case "VUNPCKLPS":
		return [4]int{0, 4, 1, 5}, true
	case "VUNPCKHPS":
		return [4]int{2, 6, 3, 7}, true
	case "VUNPCKLPD", "VMOVLHPS":
		return [4]int{0, 1, 4, 5}, true
	case "VUNPCKHPD":
		return [4]int{2, 3, 6, 7}, true
	case "VMOVHLPS":
		return [4]int{6, 7, 2, 3}, true
	case "VMOVSHDUP":
		return [4]int{1, 1, 3, 3}, true
	case "VSHUFPS", "VPSHUFD", "VPERMILPS":
		return [4]int{k & 3, k >> 2 & 3, 4 + k>>4&3, 4 + k>>6&3}, true
	case "VSHUFPD":
		first, second := 2*(k>>(2*h)&1), 4+2*(k>>(2*h+1)&1)
		return [4]int{first, first + 1, second, second + 1}, true
	case "VBLENDPS", "VPBLENDD":
		k >>= 4 * h
		return [4]int{4 * (k & 1), 1 + 4*(k>>1&1), 2 + 4*(k>>2&1), 3 + 4*(k>>3&1)}, true
	}
	return lanes, false
}

// shuffle translates the instructions that reorder lanes.
func (t *translator) shuffle() bool {
	opcode := t.now.Opcode
	if _, ok := withinHalves(opcode, 0, 0); !ok && opcode != "VPERMPD" && opcode != "VPERM2F128" {
		return false
	}
	first, k := 0, 0
	if t.operand(0).Asm()[0] == '$' {
		first, k = 1, int(t.immediate())
	} else if opcode == "VPERMILPS" {
		return false
	}
	m := t.source(first)
	n := m
	if first+2 < len(t.now.Operands) {
		n = t.source(first + 1)
	}
	quads := make([]quad, halves(t.operand(-1)))
	for h := range quads {
		switch field := k >> (4 * h); opcode {
		case "VPERMPD":
			a, b := 2*(field&1), 4+2*(field>>2&1)
			quads[h] = pick(n.half(field>>1&1), n.half(field>>3&1), [4]int{a, a + 1, b, b + 1})
		case "VPERM2F128":
			quads[h] = pick([2]pair{n, m}[field>>1&1].half(field&1), 0, [4]int{0, 1, 2, 3})
			if field&8 != 0 {
				return false // it asks for zeros
			}
		default:
			lanes, _ := withinHalves(opcode, k, h)
			quads[h] = pick(n.half(h), m.half(h), lanes)
		}
	}
	t.arrange(quads, pairOf(t.operand(-1)))
	return true
}

// arrange fills dst with quads. A half goes through a spare register if writing
// it would destroy lanes that are still to be read.
func (t *translator) arrange(quads []quad, dst pair) {
	var to []int
	for h, q := range quads {
		d := dst.half(h)
		_, direct := permutation(q, d)
		if !direct && !staysPut(q, d) || h == 0 && len(quads) > 1 && quads[1].reads(d) {
			d = t.spare().half(0)
		}
		t.fill(q, d)
		to = append(to, d)
	}
	for h, d := range to {
		t.copy(d, dst.half(h))
	}
}

// staysPut reports whether the lanes that q takes from register d are already in place.
func staysPut(q quad, d int) bool {
	for i, l := range q {
		if l.register == d && l.index != i {
			return false
		}
	}
	return true
}

func (t *translator) fill(q quad, d int) {
	if q == pick(q[0].register, 0, [4]int{0, 1, 2, 3}) {
		t.copy(q[0].register, d)
		return
	}
	if instruction, ok := permutation(q, d); ok {
		t.emit("%s", instruction)
		return
	}
	for i, l := range q {
		if l != (lane{d, i}) {
			t.emit("VMOV V%d.S[%d], V%d.S[%d]", l.register, l.index, d, i)
		}
	}
}

// permutations are NEON's shuffles. Their formats take m, n and the destination.
var permutations = []struct {
	lanes  [4]int
	format string
}{
	{[4]int{0, 4, 1, 5}, "VZIP1 V%d.S4, V%d.S4, V%d.S4"},
	{[4]int{2, 6, 3, 7}, "VZIP2 V%d.S4, V%d.S4, V%d.S4"},
	{[4]int{0, 1, 4, 5}, "VZIP1 V%d.D2, V%d.D2, V%d.D2"},
	{[4]int{2, 3, 6, 7}, "VZIP2 V%d.D2, V%d.D2, V%d.D2"},
	{[4]int{0, 2, 4, 6}, "VUZP1 V%d.S4, V%d.S4, V%d.S4"},
	{[4]int{1, 3, 5, 7}, "VUZP2 V%d.S4, V%d.S4, V%d.S4"},
	{[4]int{1, 5, 3, 7}, "VTRN2 V%d.S4, V%d.S4, V%d.S4"},
	{[4]int{2, 3, 4, 5}, "VEXT $8, V%d.B16, V%d.B16, V%d.B16"},
	{[4]int{1, 0, 3, 2}, "VREV64 V%[2]d.S4, V%[3]d.S4"},
}

// permutation returns the one instruction that puts q in register d, if there is one.
func permutation(q quad, d int) (instruction string, ok bool) {
	n, m := q[0].register, q[3].register
	for _, p := range permutations {
		if pick(n, m, p.lanes) == q {
			return fmt.Sprintf(p.format, m, n, d), true
		}
	}
	return "", false
}
