package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A Direct transforms real columns where they lie in a matrix: its first pass
// reads the matrix and its last pass writes it, which saves two copies. Its
// results are those of loading, running and storing with its program.
type Direct[T simd.Float] struct {
	steps  []directStep[T]
	size   int // of a strip
	extent int // the offset of the matrix's last row
}

type directStep[T simd.Float] struct {
	step[T]
	to, from []int32
}

// Direct returns the program's form for a matrix whose rows are stride apart. The
// matrix must have fewer than 2³¹ elements.
func (p *Program[T]) Direct(stride int) *Direct[T] {
	d := &Direct[T]{size: p.size, extent: (len(p.In) - 1) * stride}
	width := int32(2 * Lanes[T]())
	in, out := make([]int32, p.size/int(width)), make([]int32, p.size/int(width))
	for i := range p.In {
		in[p.In[i]/width], out[p.Out[i]/width] = int32(i*stride), int32(i*stride)
	}
	rows := func(inMatrix bool, rowOf, slots []int32) []int32 {
		if !inMatrix {
			return slots
		}
		offsets := make([]int32, len(slots))
		for i, slot := range slots {
			offsets[i] = rowOf[slot/width]
		}
		return offsets
	}
	for _, s := range p.steps {
		d.steps = append(d.steps, directStep[T]{s, rows(s.last, out, s.slots), rows(s.first, in, s.slots)})
	}
	return d
}

// Run transforms the matrix's first 2·Lanes columns, with strip as scratch space.
func (d *Direct[T]) Run(strip, matrix []T) {
	strip, matrix = strip[:d.size], matrix[:d.extent+2*Lanes[T]()]
	for i := range d.steps {
		s, dst, src := &d.steps[i], strip, strip
		if s.first {
			src = matrix
		}
		if s.last {
			dst = matrix
		}
		s.run(dst, s.to, src, s.from, s.w)
	}
}
