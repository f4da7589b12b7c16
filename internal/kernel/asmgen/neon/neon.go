// Package neon translates AVX2 kernels, as avo has compiled them, into Go
// assembly for arm64, so that one description serves both processors.
//
// Register Yn becomes the pair V2n and V2n+1. The arithmetic and its order stay
// the same, and so do the results, except that a minimum or maximum passes on a
// NaN from either operand, as Go's min and max do. A branch must take its flags
// from a comparison, or from a sum or difference that it compares with zero.
//
// Only the instructions that the kernels use are known. Any other is an error.
package neon

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

// Translatable returns the part of a file that does without AVX-512.
func Translatable(file *ir.File) *ir.File {
	wide := func(section ir.Section) bool {
		fn, ok := section.(*ir.Function)
		return ok && strings.Contains(strings.Join(fn.ISA, " "), "AVX512")
	}
	return &ir.File{Sections: slices.DeleteFunc(slices.Clone(file.Sections), wide)}
}

// Translate returns the assembly of a file's functions and of the data that they use.
func Translate(file *ir.File) (string, error) {
	var code, head strings.Builder
	macros := map[string]uint32{}
	for _, fn := range file.Functions() {
		text, err := translate(fn, macros)
		if err != nil {
			return "", fmt.Errorf("%s for arm64: %w", fn.Name, err)
		}
		code.WriteString(text)
	}
	head.WriteString("#include \"textflag.h\"\n\n")
	head.WriteString("// Go's assembler lacks these. A name that ends in 0 multiplies by lane 0 of Vm.\n")
	for _, name := range slices.Sorted(maps.Keys(macros)) {
		fmt.Fprintf(&head, "#define %s(m, n, d) WORD $(%#x | m<<16 | n<<5 | d)\n", name, macros[name])
	}
	for _, section := range file.Sections {
		if data, ok := section.(*ir.Global); ok && strings.Contains(code.String(), "$"+data.Symbol.String()) {
			head.WriteString("\n")
			for _, d := range data.Data {
				address := operand.NewDataAddr(data.Symbol, d.Offset)
				fmt.Fprintf(&head, "DATA %s/%d, %s\n", address.Asm(), d.Value.Bytes(), d.Value.Asm())
			}
			fmt.Fprintf(&head, "GLOBL %s(SB), %s, $%d\n", data.Symbol, data.Attributes.Asm(), data.Size)
		}
	}
	return head.String() + code.String(), nil
}

// A translator works through one function. Each x86 instruction becomes one line.
type translator struct {
	macros map[string]uint32 // the encodings that the file needs

	now  *ir.Instruction
	rest []ir.Node // what follows it
	line []string
	err  error

	addresses addresses
	scratch   []pair        // taken by this instruction
	restore   []string      // gives back those that were in use
	laneZero  map[pair]bool // broadcasts that were left in their first lane
	spilled   bool
}

func translate(fn *ir.Function, macros map[string]uint32) (string, error) {
	if err := findLiveRegisters(fn); err != nil {
		return "", err
	}
	t := &translator{macros: macros, laneZero: map[pair]bool{}}
	var body strings.Builder
	for i, node := range fn.Nodes {
		switch node := node.(type) {
		case ir.Label:
			t.addresses = addresses{}
			fmt.Fprintf(&body, "\n%s:\n", node)
		case *ir.Instruction:
			if line := t.instruction(node, fn.Nodes[i+1:]); line != "" {
				fmt.Fprintf(&body, "\t%s\n", line)
			}
		}
	}
	frame, attributes := 0, ""
	if fn.LocalSize > 0 || t.spilled {
		frame = (localsAt + fn.LocalSize + 15) &^ 15
	}
	if fn.Attributes != 0 {
		attributes = fn.Attributes.Asm() + ", "
	}
	const format = "\n// %s\nTEXT ·%s(SB), %s$%d-%d\n%s"
	return fmt.Sprintf(format, fn.Stub(), fn.Name, attributes, frame, fn.ArgumentBytes(), &body), t.err
}

func (t *translator) instruction(now *ir.Instruction, rest []ir.Node) string {
	t.now, t.rest, t.line, t.scratch, t.restore = now, rest, nil, nil, nil
	if !t.scalar() && !t.move() && !t.widen() && !t.arithmetic() && !t.shuffle() {
		t.fail("is not known to package neon")
	}
	for _, written := range now.OutputRegisters() {
		t.addresses.forget(written)
		t.clearUpperHalf(written)
	}
	for p := range t.laneZero {
		if !p.in(now.LiveOut) {
			delete(t.laneZero, p)
		}
	}
	return strings.Join(append(t.line, t.restore...), "; ")
}

func (t *translator) emit(format string, args ...any) {
	t.line = append(t.line, fmt.Sprintf(format, args...))
}

func (t *translator) fail(problem string) {
	if t.err == nil {
		t.err = fmt.Errorf("%s %s", t.now.Opcode, problem)
	}
}

// operand returns operand i of the current instruction; −1 is its destination.
func (t *translator) operand(i int) operand.Op {
	return t.now.Operands[(i+len(t.now.Operands))%len(t.now.Operands)]
}

// immediate returns the value of the first operand, which is a constant.
func (t *translator) immediate() (value int64) {
	if _, err := fmt.Sscanf(t.operand(0).Asm(), "$%v", &value); err != nil {
		t.fail("needs a constant")
	}
	return value
}
