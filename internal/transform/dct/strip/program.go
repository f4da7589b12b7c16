package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A Program transforms a strip in place. It is read-only, so goroutines may
// share it.
type Program[T simd.Float] struct {
	// In and Out hold the slot of each element before and after Run.
	In, Out []int32

	steps []step[T]
	size  int // of a strip, in elements of T
	ways  int // vectors in each half of a cell
}

// A step is one call of a kernel: the part of a pass that falls in one batch.
type step[T simd.Float] struct {
	run   kernel[T]
	slots []int32
	w     []T

	first, last bool // whether it belongs to the program's first or last pass
}

// Run transforms the strip.
func (p *Program[T]) Run(strip []T) {
	strip = strip[:p.size]
	for i := range p.steps {
		s := &p.steps[i]
		s.run(strip, s.slots, strip, s.slots, s.w)
	}
}

// Wide reports whether a cell is two cache lines.
func (p *Program[T]) Wide() bool { return p.ways > 1 }

// RealLines returns the number of real lines in a strip.
func (p *Program[T]) RealLines() int { return 2 * p.ways * Lanes[T]() }

// Bytes returns the size of one strip.
func (p *Program[T]) Bytes() int { return p.size / (2 * Lanes[T]()) * cellBytes }

// Reflect multiplies each lane of the cells at slots, as a pair of reals, by
// [a b; flip·b −flip·a], where a and b/turn are that lane of the matching cell of
// mirrors.
func Reflect[T simd.Float](strip []T, slots []int32, mirrors []T, turn, flip T) {
	if len(slots) > 0 {
		kernelsOf[T]().reflect(strip, slots, mirrors[:len(slots)*2*Lanes[T]()], turn, flip)
	}
}
