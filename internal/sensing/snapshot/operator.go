package snapshot

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// stripRows is the number of rows that a core takes at a time.
const stripRows = 16

// An Operator maps an image to the readings that Sensor.Split calls open. Its rows are
// orthonormal. It implements linop.Operator and linop.InPlace.
type Operator[T simd.Float] struct {
	sensor        *Sensor
	masks, scales []T
	team          *par.Team
	lines         [][]T // a row of the exposure for each worker

	// The running product, kept here so that the tasks need binding only once.
	image, readings []T
	factor          T
	fresh           bool
	expose, spread  func(worker, strip int)
}

// NewOperator returns the operator of a sensor.
func NewOperator[T simd.Float](s *Sensor, team *par.Team) *Operator[T] {
	a := &Operator[T]{sensor: s, scales: make([]T, len(s.Gains)), team: team}
	if simd.Is32[T]() {
		a.masks = simd.As[T](s.Masks)
	} else {
		a.masks = make([]T, len(s.Masks))
		vec.Convert(a.masks, s.Masks)
	}
	for i, gain := range s.Gains {
		a.scales[i] = T(1 / gain)
	}
	for range team.Workers() {
		a.lines = append(a.lines, make([]T, s.SensorWidth()))
	}
	a.expose, a.spread = a.exposeStrip, a.spreadStrip
	return a
}

// Dims returns the numbers of open pixels and of samples.
func (a *Operator[T]) Dims() (m, n int) {
	return len(a.scales), a.sensor.Width * a.sensor.Height * a.sensor.Planes
}

// OrthonormalRows returns true.
func (a *Operator[T]) OrthonormalRows() bool { return true }

// Apply sets dst = A x.
func (a *Operator[T]) Apply(dst, x []T) { a.run(a.expose, x, dst) }

// Adjoint sets dst = Aᵀ y.
func (a *Operator[T]) Adjoint(dst, y []T) {
	a.factor, a.fresh = 1, true
	a.run(a.spread, dst, y)
}

// Analyse sets misfit = A x − y.
func (a *Operator[T]) Analyse(misfit, x, y []T) {
	a.Apply(misfit, x)
	vec.Sub(misfit, misfit, y)
}

// Synthesise sets x = x − share·Aᵀ misfit.
func (a *Operator[T]) Synthesise(x, misfit []T, share T) {
	a.factor, a.fresh = -share, false
	a.run(a.spread, x, misfit)
}

func (a *Operator[T]) run(task func(worker, strip int), image, readings []T) {
	a.image, a.readings = image, readings
	a.team.Do((a.sensor.Height+stripRows-1)/stripRows, task)
	a.image, a.readings = nil, nil
}

// plane returns a row of a plane, its mask, and the part of line on which it falls.
func (a *Operator[T]) plane(plane, row int, line []T) (x, mask, part []T) {
	s := a.sensor
	x = a.image[(plane*s.Height+row)*s.Width:][:s.Width]
	return x, a.masks[s.maskAt(plane, row):], line[plane*s.Disperse:][:s.Width]
}

// open returns the columns of a row's open pixels, with their readings and scales.
func (a *Operator[T]) open(row int) (columns []int32, readings, scales []T) {
	from, to := a.sensor.starts[row], a.sensor.starts[row+1]
	return a.sensor.columns[from:to], a.readings[from:to], a.scales[from:to]
}

func (a *Operator[T]) exposeStrip(worker, strip int) {
	line := a.lines[worker]
	for row := strip * stripRows; row < min((strip+1)*stripRows, a.sensor.Height); row++ {
		clear(line)
		for plane := range a.sensor.Planes {
			x, mask, part := a.plane(plane, row, line)
			vec.AddProduct(part, part, mask, x)
		}
		columns, readings, scales := a.open(row)
		for i, column := range columns {
			readings[i] = scales[i] * line[column]
		}
	}
}

func (a *Operator[T]) spreadStrip(worker, strip int) {
	line := a.lines[worker]
	for row := strip * stripRows; row < min((strip+1)*stripRows, a.sensor.Height); row++ {
		clear(line)
		columns, readings, scales := a.open(row)
		for i, column := range columns {
			line[column] = a.factor * scales[i] * readings[i]
		}
		for plane := range a.sensor.Planes {
			x, mask, part := a.plane(plane, row, line)
			if a.fresh {
				clear(x)
			}
			vec.AddProduct(x, x, mask, part)
		}
	}
}
