package dct

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// A Fourier2D computes the unitary 2-D DFT of a row-major complex image, in place,
// with frequency zero first. Its scratch space is a few rows and columns.
type Fourier2D[T simd.Float] struct {
	width, height int
	team          *par.Team
	rows, columns lineTransform[T]

	// The call in progress, and the tasks that serve it.
	re, im              []T
	rowTask, columnTask func(worker, i int)
}

// NewFourier2D returns a plan for images of the given size, which must be positive.
func NewFourier2D[T simd.Float](width, height int, team *par.Team) *Fourier2D[T] {
	checkSize(width, height)
	rows, columns := strip.NewBuilder[T](width), strip.NewBuilder[T](height)
	rows.DFT()
	scale := complex(1/math.Sqrt(float64(width*height)), 0)
	rows.Multiply(func(int) complex128 { return scale })
	columns.DFT()

	f := &Fourier2D[T]{width: width, height: height, team: team}
	f.rows.forward, f.columns.forward = rows.Program(), columns.Program()
	f.rows.byStrips(height, strip.Lanes[T](), team)
	f.columns.byPanels(width, strip.Lanes[T](), team)
	f.rowTask, f.columnTask = f.transformRows, f.transformColumns
	return f
}

// Forward transforms re + i·im, with a negative sign in the exponent.
func (f *Fourier2D[T]) Forward(re, im []T) {
	checkLengths(f.width*f.height, re, im)
	f.re, f.im = re, im
	f.team.Do(f.rows.pieces(), f.rowTask)
	f.team.Do(f.columns.pieces(), f.columnTask)
	f.re, f.im = nil, nil
}

// Inverse undoes Forward.
func (f *Fourier2D[T]) Inverse(re, im []T) {
	f.Forward(im, re) // exchanging the parts before and after changes the exponent's sign
}

func (f *Fourier2D[T]) transformRows(worker, i int) {
	program, rows := f.rows.forward, f.rows.piece(worker, i)
	re, im := f.re[rows.first*f.width:], f.im[rows.first*f.width:]
	rows.Re.LoadRows(program.In, re, f.width, rows.count)
	rows.Im.LoadRows(program.In, im, f.width, rows.count)
	rows.run(program)
	rows.Re.StoreRows(program.Out, re, f.width, rows.count)
	rows.Im.StoreRows(program.Out, im, f.width, rows.count)
}

func (f *Fourier2D[T]) transformColumns(worker, i int) {
	program, columns := f.columns.forward, f.columns.piece(worker, i)
	re, im := f.re[columns.first:], f.im[columns.first:]
	columns.Re.LoadColumns(program.In, re, f.width, columns.count)
	columns.Im.LoadColumns(program.In, im, f.width, columns.count)
	columns.run(program)
	columns.Re.StoreColumns(program.Out, re, f.width, columns.count)
	columns.Im.StoreColumns(program.Out, im, f.width, columns.count)
}
