package dct

import (
	"math"
	"math/cmplx"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

func foldRows[T simd.Float](width, n int) lineTransform[T] {
	factor := func(j int) complex128 { return strip.Root(j, 4*width) * complex(math.Sqrt(2/float64(n)), 0) }
	forward := strip.NewBuilder[T](width)
	forward.Gather(makhoul(width).at)
	forward.InverseDFT()
	forward.Multiply(func(j int) complex128 { return cmplx.Conj(factor(j)) })

	inverse := strip.NewBuilder[T](width)
	inverse.Multiply(factor)
	inverse.DFT()
	inverse.Scatter(makhoul(width).at)
	return lineTransform[T]{forward: forward.Program(), inverse: inverse.Program()}
}

// foldMirrors returns, for each strip of rows, the cells of the even columns and
// then those of the odd ones. Row 0 has the first strip to itself.
func foldMirrors[T simd.Float](width, height int) []T {
	lanes, roots := strip.Lanes[T](), newRootTable(4*width*height)
	strips := 1 + (height/2+lanes-1)/lanes
	mirrors := strip.Aligned[T](strips * width * 2 * lanes)
	for s := range strips {
		for c := range width {
			cell := mirrors[(s*width+c/2+c%2*((width+1)/2))*2*lanes:]
			for l := range lanes {
				k := min(max((s-1)*lanes+l+1, 0), height/2)
				root := roots.at((2*c + 1) * k)
				cell[l], cell[lanes+l] = T(real(root)), T(imag(root))
			}
		}
	}
	return mirrors
}

// A band is a piece of the rows of Y. The first complex of its count rows have an
// imaginary part: rows 0 and h/2 have none.
type band[T simd.Float] struct {
	piece[T]
	complex int
}

// band returns piece i of the rows from 1 on.
func (f *fold[T]) band(worker, i int) band[T] {
	b := band[T]{piece: f.rows.piece(worker, i)}
	b.first++
	b.complex = min(b.count, (f.height+1)/2-b.first)
	b.Reserve(b.complex, strip.Lanes[T]())
	return b
}

// rowZero returns row 0 as a band.
func (f *fold[T]) rowZero(worker int) band[T] {
	panel := f.rows.panels[worker]
	return band[T]{piece: piece[T]{panel, 0, 1, panel.Reserve(1, strip.Lanes[T]())}}
}

// mirrorsOf returns the factors for the even and the odd columns of a band's strip s.
func (f *fold[T]) mirrorsOf(b band[T], s int) (even, odd []T) {
	lanes := strip.Lanes[T]()
	even = f.mirrors[((b.first+lanes-1)/lanes+s)*f.width*2*lanes:]
	return even, even[(f.width+1)/2*2*lanes:]
}

// mirrorImage returns x from the first element that a band's imaginary parts give.
func (f *fold[T]) mirrorImage(b band[T]) []T { return f.x[f.height-b.first-b.complex+1:] }

func (f *fold[T]) analyseRows(worker, i int) {
	if i == 0 {
		f.analyseBand(f.rowZero(worker))
	}
	f.analyseBand(f.band(worker, i))
}

func (f *fold[T]) analyseBand(b band[T]) {
	program, slots := f.rows.forward, f.spectrum.evenOdd.forward
	b.Re.LoadRows(program.In, f.re[b.first*f.stride:], f.stride, b.count)
	b.Im.LoadRows(program.In, f.im[b.first*f.stride:], f.stride, b.complex)
	for s := range b.strips {
		even, odd := f.mirrorsOf(b, s)
		strip.Reflect(b.Strip(s), slots[0], even, 1, -1)
		strip.Reflect(b.Strip(s), slots[1], odd, 1, 1)
		program.Run(b.Strip(s))
	}
	b.Re.StoreColumns(program.Out, f.x[b.first:], f.height, b.count)
	b.Im.StoreMirrored(f.spectrum.forwardBack, f.mirrorImage(b), f.height, b.complex)
}

func (f *fold[T]) synthesiseRows(worker, i int) {
	if i == 0 {
		f.synthesiseBand(f.rowZero(worker))
	}
	f.synthesiseBand(f.band(worker, i))
}

func (f *fold[T]) synthesiseBand(b band[T]) {
	program, slots := f.rows.inverse, f.spectrum.evenOdd.inverse
	b.Re.LoadColumns(program.In, f.x[b.first:], f.height, b.count)
	b.Im.LoadMirrored(f.spectrum.inverseBack, f.mirrorImage(b), f.height, b.complex)
	if b.first == 0 {
		b.Strip(0)[program.In[0]] *= math.Sqrt2 / 2
	}
	for s := range b.strips {
		even, odd := f.mirrorsOf(b, s)
		program.Run(b.Strip(s))
		strip.Reflect(b.Strip(s), slots[0], even, -1, -1)
		strip.Reflect(b.Strip(s), slots[1], odd, 1, 1)
	}
	b.Re.StoreRows(program.Out, f.re[b.first*f.stride:], f.stride, b.count)
	b.Im.StoreRows(program.Out, f.im[b.first*f.stride:], f.stride, b.complex)
}
