package strip

import (
	"math"

	"github.com/parnes-cs/parnes/internal/simd"
)

// A Program transforms a strip in place. It is read-only, so goroutines may
// share it.
type Program[T simd.Float] struct {
	// In and Out hold the slot of each element before and after Run.
	In, Out []int32

	steps []step[T]
	size  int // of a strip, in elements of T
}

type step[T simd.Float] struct {
	run   kernel[T]
	slots []int32
	w     []T
}

// Run transforms the strip.
func (p *Program[T]) Run(strip []T) {
	strip = strip[:p.size]
	for i := range p.steps {
		s := &p.steps[i]
		s.run(strip, s.slots, strip, s.slots, s.w)
	}
}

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

// A Builder assembles a Program from operations on a line of complex elements.
// While it works, tables hold the numbers of cells; Program gives each a slot.
type Builder[T simd.Float] struct {
	kernels *kernelSet[T]
	steps   []step[T]
	n       int
	at      []int32 // the cell that now holds each element
	layout  []int32 // all cells in their order in memory, which the first DFT chooses
}

// NewBuilder starts a program on lines of length n.
func NewBuilder[T simd.Float](n int) *Builder[T] {
	return &Builder[T]{kernels: kernelsOf[T](), n: n, at: sequence(n)}
}

func sequence(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Gather makes element i what element source(i) was; source is a permutation.
func (b *Builder[T]) Gather(source func(i int) int) {
	at := make([]int32, len(b.at))
	for i := range at {
		at[i] = b.at[source(i)]
	}
	b.at = at
}

// Scatter undoes Gather.
func (b *Builder[T]) Scatter(target func(i int) int) {
	at := make([]int32, len(b.at))
	for i, cell := range b.at {
		at[target(i)] = cell
	}
	b.at = at
}

// Multiply scales element i by factor(i).
func (b *Builder[T]) Multiply(factor func(i int) complex128) {
	w := make([]T, 0, 2*len(b.at))
	for i := range b.at {
		w = appendComplex(w, factor(i))
	}
	b.steps = append(b.steps, step[T]{b.kernels.multiply, b.at, w})
}

// Split turns the DFT of two real lines, packed as one complex line, into two
// real lines again. With V the DFT of one of them, element k becomes the real
// part of factor(k)·V[k], for k up to n/2, and element n−k minus the imaginary part.
func (b *Builder[T]) Split(factor func(k int) complex128) { b.pair(b.kernels.split, factor) }

// Merge is the transpose of Split.
func (b *Builder[T]) Merge(factor func(k int) complex128) { b.pair(b.kernels.merge, factor) }

func (b *Builder[T]) pair(run kernel[T], factor func(k int) complex128) {
	n := len(b.at)
	slots, w := make([]int32, 0, n+2), make([]T, 0, n+2)
	for k := 0; 2*k <= n; k++ {
		f := factor(k)
		c, s := real(f)/2, -imag(f)/2
		if 2*k%n == 0 {
			s = c // the element is its own partner, so both results must be the same
		}
		slots, w = append(slots, b.at[k], b.at[(n-k)%n]), append(w, T(c), T(s))
	}
	b.steps = append(b.steps, step[T]{run, slots, w})
}

// setCells is the number of cells after which the sets of a level-1 cache repeat.
const setCells = 64

// Program finishes the program, which must hold a DFT.
func (b *Builder[T]) Program() *Program[T] {
	// Gaps keep butterflies with power-of-two strides, and the same cell of
	// neighbouring strips, out of one cache set.
	width, count := 2*Lanes[T](), len(b.layout)
	size := ((count + count/setCells) | 1) * width
	if size > math.MaxInt32/2 {
		panic("strip: line too long")
	}
	slotOf := make([]int32, count)
	for place, cell := range b.layout {
		slotOf[cell] = int32((place + place/setCells) * width)
	}
	slots := func(cells []int32) []int32 {
		s := make([]int32, len(cells))
		for i, cell := range cells {
			s[i] = slotOf[cell]
		}
		return s
	}
	p := &Program[T]{In: slotOf[:b.n:b.n], Out: slots(b.at), size: size}
	for _, s := range b.steps {
		p.steps = append(p.steps, step[T]{s.run, slots(s.slots), s.w})
	}
	return p
}

func appendComplex[T simd.Float](w []T, z complex128) []T { return append(w, T(real(z)), T(imag(z))) }
