// Package snapshot models a camera that codes several planes, frames or spectral
// bands, into one exposure:
//
//	y(row, column) = Σ over planes t of (mask_t · x_t)(row, column − t·disperse).
//
// No sample of x reaches two pixels of y. So the rows of the operator are orthogonal,
// and a step to the readings is one pass over the image.
package snapshot

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A Camera takes one exposure of Planes planes of Width×Height pixels.
type Camera struct {
	Width, Height, Planes int
	// Disperse is the number of columns by which each plane lies on from the last.
	Disperse int
	// Masks holds a mask for each plane, or one for all, in the planes' own columns.
	Masks []float32
}

// SensorWidth returns the number of columns in an exposure.
func (c Camera) SensorWidth() int { return c.Width + c.Disperse*(c.Planes-1) }

// maskAt returns where a row of a plane's mask starts.
func (c Camera) maskAt(plane, row int) int { return (plane*c.Height + row) * c.Width % len(c.Masks) }

// Expose returns the exposure of the planar image pix.
func (c Camera) Expose(pix []float64) []float64 {
	return c.sum(func(sum, mask []float64, at int) { vec.AddProduct(sum, sum, mask, pix[at:]) })
}

// sum returns an exposure to which add has contributed each row of each plane. It gets that row's
// part of the exposure, its mask, and its offset in the image.
func (c Camera) sum(add func(sum, mask []float64, at int)) []float64 {
	exposure, mask := make([]float64, c.Height*c.SensorWidth()), make([]float64, c.Width)
	for row := range c.Height {
		for plane := range c.Planes {
			vec.Convert(mask, c.Masks[c.maskAt(plane, row):])
			add(exposure[row*c.SensorWidth()+plane*c.Disperse:][:c.Width], mask, (plane*c.Height+row)*c.Width)
		}
	}
	return exposure
}

// shut is the share of the largest gain below which a pixel counts as closed.
const shut = 1e-4

// A Sensor is a camera with what follows from its masks.
type Sensor struct {
	Camera
	// Gains holds the norm of the masks at each pixel that one of them opens, in row order.
	Gains []float64
	// columns holds the column of each of those pixels, and starts the first one of each row.
	columns []int32
	starts  []int
}

// NewSensor finds the pixels that a camera's masks open.
func NewSensor(c Camera) *Sensor {
	squares := c.sum(func(sum, mask []float64, _ int) { vec.AddProduct(sum, sum, mask, mask) })
	least := shut * shut * vec.NormInf(squares)
	s := &Sensor{Camera: c, Gains: squares[:0], columns: make([]int32, 0, len(squares)), starts: []int{0}}
	for row := range c.Height {
		for column, square := range squares[row*c.SensorWidth():][:c.SensorWidth()] {
			if square > least {
				s.Gains, s.columns = append(s.Gains, math.Sqrt(square)), append(s.columns, int32(column))
			}
		}
		s.starts = append(s.starts, len(s.Gains))
	}
	return s
}

// Split returns the readings of an exposure's open pixels over their gains, and the
// readings of the closed ones.
func (s *Sensor) Split(exposure []float64) (open, closed []float64) {
	open = make([]float64, 0, len(s.Gains))
	for i, v := range exposure {
		row, column, k := i/s.SensorWidth(), i%s.SensorWidth(), len(open)
		if k < s.starts[row+1] && int(s.columns[k]) == column {
			open = append(open, v/s.Gains[k])
		} else {
			closed = append(closed, v)
		}
	}
	return open, closed
}

// light returns the exposure of a scene of ones.
func (c Camera) light() []float64 {
	return c.sum(func(sum, mask []float64, _ int) { vec.AddScaled(sum, sum, 1, mask) })
}

// Ceiling returns the value at which the planes were clipped, or 0 if the exposure shows none.
// Clipping shows as many pixels that average exactly the most over their open planes, which only
// happens where an exposure was computed from a recorded video.
func (c Camera) Ceiling(exposure []float64) float64 {
	const enough, rounding = 30, 1e-6
	top, count := 0.0, 0
	for i, light := range c.light() {
		switch mean := exposure[i] / light; {
		case light <= 0:
		case mean > top*(1+rounding):
			top, count = mean, 1
		case mean >= top*(1-rounding):
			count++
		}
	}
	if count < enough {
		return 0
	}
	return top
}

// Contradicts reports whether an exposure fails to show the pattern of the masks. Of two
// neighbours, the one that gets more light should mostly be the brighter.
func (c Camera) Contradicts(exposure []float64) bool {
	// Fewer pairs than enough, or a correlation above least, could be chance.
	const enough, least = 1000, 0.15
	light := c.light()
	var both, expected, seen float64
	pairs := 0
	for i, j := 0, c.SensorWidth(); j < len(light); i, j = i+1, j+1 {
		if total := light[i] + light[j]; math.Abs(light[i]-light[j]) > 0.05*total && total > 0 {
			want, got := (light[i]-light[j])/total*(exposure[i]+exposure[j]), exposure[i]-exposure[j]
			both, expected, seen, pairs = both+want*got, expected+want*want, seen+got*got, pairs+1
		}
	}
	return pairs >= enough && both < least*math.Sqrt(expected)*math.Sqrt(seen)
}
