package strip

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Builder assembles a Program from operations on a line of complex elements.
// While it works, tables hold the numbers of cells; Program gives each a slot.
type Builder[T simd.Float] struct {
	kernels *kernelSet[T]
	passes  []pass[T]
	n       int
	at      []int32 // the cell that now holds each element
	layout  []int32 // all cells in their order in memory, which the first DFT chooses
}

// NewBuilder starts a program on lines of length n.
func NewBuilder[T simd.Float](n int) *Builder[T] {
	return &Builder[T]{kernels: kernelsOf[T](), n: n, at: sequence(n)}
}

// NewWideBuilder is NewBuilder with the widest vectors that the processor has. Its
// program may take twice the lines in a strip, and gives the same bits. It suits
// neither [Reflect] nor [Program.Direct] if it is [Program.Wide].
func NewWideBuilder[T simd.Float](n int) *Builder[T] {
	return &Builder[T]{kernels: widestOf[T](), n: n, at: sequence(n)}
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
	b.add(pass[T]{b.kernels.multiply, b.at, w, 1, 2})
}

// Split turns the DFT of two real lines, packed as one complex line, into two
// real lines again. With V the DFT of one of them, element k becomes the real
// part of factor(k)·V[k], for k up to n/2, and element n−k minus the imaginary part.
func (b *Builder[T]) Split(factor func(k int) complex128) { b.pair(b.kernels.split, factor) }

// Merge is the transpose of Split.
func (b *Builder[T]) Merge(factor func(k int) complex128) { b.pair(b.kernels.merge, factor) }

func (b *Builder[T]) pair(run kernel[T], factor func(k int) complex128) {
	n := len(b.at)
	cells, w := make([]int32, 0, n+2), make([]T, 0, n+2)
	for k := 0; 2*k <= n; k++ {
		f := factor(k)
		c, s := real(f)/2, -imag(f)/2
		if 2*k%n == 0 {
			s = c // the element is its own partner, so both results must be the same
		}
		cells, w = append(cells, b.at[k], b.at[(n-k)%n]), append(w, T(c), T(s))
	}
	b.add(pass[T]{run, cells, w, 2, 2})
}

func (b *Builder[T]) add(p pass[T]) { b.passes = append(b.passes, p) }

// setLines is the number of lines after which the sets of a level-1 cache repeat.
const setLines = 64

// Program finishes the program, which must hold a DFT.
func (b *Builder[T]) Program() *Program[T] {
	// Gaps keep butterflies with power-of-two strides, and the same cell of
	// neighbouring strips, out of one cache set.
	ways := b.kernels.ways
	width, setCells, count := 2*ways*Lanes[T](), setLines/ways, len(b.layout)
	size := ((count + count/setCells) | 1) * width
	if size > math.MaxInt32/2 {
		panic("strip: line too long")
	}
	placeOf, slotOf := make([]int32, count), make([]int32, count)
	for place, cell := range b.layout {
		placeOf[cell], slotOf[place] = int32(place), int32((place+place/setCells)*width)
	}
	for i := range b.passes {
		b.passes[i].cells = lookUp(placeOf, b.passes[i].cells)
	}
	p := &Program[T]{
		In: lookUp(slotOf, placeOf[:b.n]), Out: lookUp(slotOf, lookUp(placeOf, b.at)),
		steps: schedule(b.passes, count, batchLines/ways), size: size, ways: ways,
	}
	for i := range p.steps {
		p.steps[i].slots = lookUp(slotOf, p.steps[i].slots)
	}
	return p
}

// lookUp returns the entries of table at the given indices.
func lookUp(table, indices []int32) []int32 {
	entries := make([]int32, len(indices))
	for i, index := range indices {
		entries[i] = table[index]
	}
	return entries
}

func appendComplex[T simd.Float](w []T, z complex128) []T { return append(w, T(real(z)), T(imag(z))) }
