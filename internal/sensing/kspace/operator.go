package kspace

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// An Operator maps a complex image to a complex vector of readings for each coil.
// It serves one goroutine at a time, and its products do not allocate.
//
// It transforms across the lines of k-space first, and keeps those that hold a
// sample. Where they are sampled whole it stops there: the transform along them is
// unitary, so [Model.Readings] undoes it once instead.
type Operator[T simd.Float] struct {
	width, height, coils int
	lines                lines
	team                 *par.Team

	across, along axis[T]
	inOrder       []int32           // the slots of a strip's first cells
	keptOut       []int32           // the slots of the kept lines after across.forward
	keptIn        []int32           // and before across.inverse
	tiles         []*strip.Panel[T] // the image, strip by strip
	maps          []T               // likewise, for each coil, with the transform's scale
	scattered     *scattered[T]     // nil for whole lines

	// The call in progress, and the tasks that serve it.
	image               grid[T]
	readings            []T
	from, to            int // coils
	applyTask, backTask func(worker, i int)
}

// NewOperator returns the operator of a model.
func NewOperator[T simd.Float](m *Model, team *par.Team) *Operator[T] {
	o := &Operator[T]{width: m.scan.Width, height: m.scan.Height, coils: m.Coils, lines: m.lines, team: team}
	o.across, o.along = newAxis[T](m.lines.count, team), newAxis[T](m.lines.length, team)
	o.keptOut, o.keptIn = pick(o.across.forward.Out, m.lines.kept), pick(o.across.inverse.In, m.lines.kept)
	for i := range o.across.length {
		o.inOrder = append(o.inOrder, int32(2*i*o.across.lanes))
	}
	scale := 1 / math.Sqrt(float64(o.across.length))
	if !m.lines.whole {
		o.scattered = newScattered(o)
		scale /= math.Sqrt(float64(o.along.length))
	}
	o.applyTask, o.backTask = o.applyStrip, o.adjointStrip

	n, strips := o.width*o.height, o.across.strips(o.along.length)
	for range strips {
		o.tiles = append(o.tiles, strip.NewPanel(o.across.forward, 1))
	}
	o.maps = strip.Aligned[T](o.coils * strips * o.tileSize())
	plane := make([]T, 2*n)
	for c := range o.coils {
		vec.Convert(plane, m.maps[2*c*n:])
		team.Do(strips, func(_, s int) {
			first, count := o.span(s)
			o.gridOf(plane).load(o.tiles[s], o.inOrder, first, count)
			vec.Scale(o.mapTile(c, s), T(scale), o.tiles[s].Strip(0))
		})
	}
	return o
}

// Dims returns the numbers of real readings and of real unknowns.
func (o *Operator[T]) Dims() (m, n int) { return 2 * o.coils * len(o.lines.of), 2 * o.width * o.height }

func (o *Operator[T]) tileSize() int { return 2 * o.across.lanes * o.across.length }

func (o *Operator[T]) mapTile(coil, s int) []T {
	return o.maps[(coil*len(o.tiles)+s)*o.tileSize():][:o.tileSize()]
}

// span returns the place along the lines, and the width, of strip s.
func (o *Operator[T]) span(s int) (first, count int) {
	first = s * o.across.lanes
	return first, min(o.across.lanes, o.along.length-first)
}

func (o *Operator[T]) gridOf(x []T) grid[T] { return grid[T]{split(x), o.width, o.lines.columns} }

// kept returns the matrix, with a row for each kept line, that lies between the two
// transforms, and the number of its columns that strip s covers.
func (o *Operator[T]) kept(coil, s int) (grid[T], int) {
	if o.scattered != nil {
		return o.scattered.between, o.across.lanes
	}
	_, count := o.span(s)
	return grid[T]{vector: nth(o.readings, coil, len(o.lines.of)), stride: o.along.length}, count
}

func (o *Operator[T]) begin(x, y []T) {
	if m, n := o.Dims(); len(x) != n || len(y) != m {
		panic("kspace: sizes do not match")
	}
	o.image, o.readings, o.from, o.to = o.gridOf(x), y, 0, o.coils
}

// Apply sets dst to the readings of the image x.
func (o *Operator[T]) Apply(dst, x []T) {
	o.begin(x, dst)
	if o.scattered == nil {
		o.team.Do(len(o.tiles), o.applyTask)
		return
	}
	// One coil at a time keeps the matrix between the transforms in the cache.
	for c := range o.coils {
		o.from, o.to = c, c+1
		o.team.Do(len(o.tiles), o.applyTask)
		o.scattered.apply(nth(dst, c, len(o.lines.of)))
	}
}

// Adjoint sets the image dst = Aᵀy.
func (o *Operator[T]) Adjoint(dst, y []T) {
	o.begin(dst, y)
	if o.scattered == nil {
		o.team.Do(len(o.tiles), o.backTask)
		return
	}
	for c := range o.coils {
		o.from, o.to = c, c+1
		o.scattered.adjoint(nth(y, c, len(o.lines.of)))
		o.team.Do(len(o.tiles), o.backTask)
	}
}

func (o *Operator[T]) applyStrip(worker, s int) {
	panel, tile, program := o.across.panels[worker], o.tiles[s], o.across.forward
	first, count := o.span(s)
	if o.from == 0 {
		tile.Reserve(count, o.across.lanes)
		o.image.load(tile, o.inOrder, first, count)
	}
	for c := o.from; c < o.to; c++ {
		spread(panel.Strip(0), program.In, o.mapTile(c, s), tile.Strip(0), o.across.lanes)
		program.Run(panel.Strip(0))
		kept, columns := o.kept(c, s)
		kept.store(panel, o.keptOut, first, columns)
	}
}

func (o *Operator[T]) adjointStrip(worker, s int) {
	panel, tile, program := o.across.panels[worker], o.tiles[s], o.across.inverse
	first, count := o.span(s)
	if o.from == 0 {
		clear(tile.Strip(0))
	}
	for c := o.from; c < o.to; c++ {
		kept, columns := o.kept(c, s)
		if len(o.keptIn) < o.across.length || columns < o.across.lanes {
			clear(panel.Strip(0))
		}
		kept.load(panel, o.keptIn, first, columns)
		program.Run(panel.Strip(0))
		collect(panel.Strip(0), program.Out, o.mapTile(c, s), tile.Strip(0), o.across.lanes)
	}
	if o.to == o.coils {
		o.image.store(tile, o.inOrder, first, count)
	}
}

// Readings returns what the virtual coils measured, laid out as an operator lays out its result.
func (m *Model) Readings(team *par.Team) []float64 {
	y := huge.Make[float64](len(m.values))
	if !m.lines.whole {
		vec.Convert(y, m.values)
		vec.Scale(y, m.scale, y)
		return y
	}
	along, samples := newAxis[float64](m.lines.length, team), len(m.lines.of)
	scale := m.scale / math.Sqrt(float64(along.length))
	team.Do(m.Coils, func(worker, c int) {
		values, kept := nth(m.values, c, samples), nth(y, c, samples)
		for i, place := range m.lines.of {
			kept.set(int(place.line)*along.length+int(place.at), scaled(values.at(i), scale))
		}
		along.invertRows(kept, worker)
	})
	return y
}
