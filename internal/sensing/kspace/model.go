package kspace

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// The memory that a recovery takes for each pixel of a scan, beside that of its image, and
// for each real or imaginary reading.
const (
	PixelBytes   = 48 * maxCoils
	ReadingBytes = 12
)

// A Model is a calibrated scan. Its readings have white noise, as strong as that of the
// scan's coils in the root mean square.
type Model struct {
	// Coils is the number of virtual coils.
	Coils int
	// Noise is the standard deviation of a real or an imaginary reading.
	Noise float64

	scan *Scan
	// Mixing starts from the scan's samples over unit. Its results times scale are the readings.
	unit, scale float64
	mixing
	layout
	lines  lines
	values []float32 // each virtual coil's samples, twisted
	maps   []float32
	// unfold gives an image the phase and the shading of the maps that the user knows.
	unfold   vector[float32]
	mapsUnit float64
}

// Calibrate returns the model of a scan, which it keeps and does not change.
func Calibrate(ctx context.Context, s *Scan, team *par.Team) (*Model, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	m := &Model{scan: s, unit: s.largest(), layout: s.layout(), lines: s.lines(), mapsUnit: 1}
	m.mixing = newMixing(s, m.unit, team)
	m.Coils, m.scale = len(m.mix), m.unit*m.level
	m.mixSamples(ctx, team)
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	centre := m.calibration()
	g, windows := centre.windows(team)
	// In a clean scan, what whitening took for noise may be signal.
	variance := min(1, unexplained(g, windows))
	m.Noise = m.scale * math.Sqrt(variance/2)
	n := s.Width * s.Height
	m.dropWeakCoils(variance, n)
	m.Coils = len(m.mix)
	m.values, g = m.values[:2*m.Coils*len(m.at)], centre.keep(m.Coils, g)
	m.maps, m.unfold = huge.Make[float32](2*m.Coils*n), split(make([]float32, 2*n))
	if s.Maps == nil && s.Coils() > 1 {
		m.estimateMaps(centre, g, variance, team)
	} else {
		m.adoptMaps(centre, team)
	}
	return m, ctx.Err()
}

// mixPiece is the number of samples that are mixed while they are in the cache.
const mixPiece = 512

func (m *Model) mixSamples(ctx context.Context, team *par.Team) {
	samples := len(m.at)
	m.values = huge.Make[float32](2 * m.Coils * samples)
	team.Do((samples+mixPiece-1)/mixPiece, func(_, piece int) {
		if ctx.Err() != nil {
			return
		}
		var room [2 * mixPiece]float64
		lo, hi := piece*mixPiece, min((piece+1)*mixPiece, samples)
		sum := split(room[:]).slice(0, hi-lo)
		for k, row := range m.mix {
			sum.clear()
			for c, weight := range row {
				sum.addScaled(scaled(weight, 1/m.unit), m.scan.coil(c).slice(lo, hi))
			}
			sum.multiply(sum, m.twist.slice(lo, hi))
			values := nth(m.values, k, samples).slice(lo, hi)
			vec.Convert(values.re, sum.re)
			vec.Convert(values.im, sum.im)
		}
	})
}

func (m *Model) calibration() calibration {
	c := calibration{Centre: m.scan.Centre()}
	if !c.Usable() {
		return c
	}
	for k := range m.Coils {
		coil, values := newMatrix(c.Height, c.Width), nth(m.values, k, len(m.at))
		for v, row := range coil {
			first := m.scan.rowOf(c.Width, v-c.Height/2)
			for u := range row {
				row[u] = values.at(first+u) * cmplx.Conj(m.twist.at(first+u))
			}
		}
		c.coils = append(c.coils, coil)
	}
	return c
}

// estimateMaps refers the picture's phase to the first virtual coil.
func (m *Model) estimateMaps(centre calibration, g matrix, variance float64, team *par.Team) {
	grid := coarseGrid{newCoarseAxis(m.scan.Width), newCoarseAxis(m.scan.Height)}
	images := grid.images(centre.coils, hann, team)
	if g != nil {
		refine(images, grid.images(projector(g, m.Coils, variance), flat, team), team)
	}
	normalise(images)
	team.Do(m.Coils, func(_, k int) { grid.enlarge(m.mapOf(k), images[k]) })
	m.normaliseMaps(nil, team)
	first := m.mapOf(0)
	for i := range first.re {
		m.unfold.set(i, direction(first.at(i)))
	}
}

// adoptMaps mixes the scan's own maps, or gives a single coil a map of ones.
func (m *Model) adoptMaps(centre calibration, team *par.Team) {
	n := len(m.unfold.re)
	shading := make([]float32, n) // Σ|map|²
	if m.scan.Maps == nil {
		for i := range shading {
			m.maps[i], shading[i] = 1, 1
		}
	} else {
		m.mapsUnit = vec.NormInf(m.scan.Maps)
		given := make([]float32, 2*n)
		for c := range m.scan.Coils() {
			for i, v := range m.scan.Maps[2*c*n:][:2*n] {
				given[i] = v / float32(m.mapsUnit)
			}
			addSquares(shading, split(given))
			team.Do(m.Coils, func(_, k int) { m.mapOf(k).addScaled(m.mix[k][c], split(given)) })
		}
	}
	blurred := m.blurred(centre, team)
	m.normaliseMaps(&blurred, team)
	for i, power := range shading {
		if power > faint {
			m.unfold.set(i, scaled(direction(blurred.at(i)), 1/math.Sqrt(float64(power))))
		}
	}
}

// faint is the power, relative to the maps' largest, below which no coil sees a pixel.
const faint = 1e-12

// blurred returns the image of the centre of k-space under the maps, or zeros if there is none.
func (m *Model) blurred(centre calibration, team *par.Team) vector[float32] {
	width, height := m.scan.Width, m.scan.Height
	sum, image := split(make([]float32, 2*width*height)), split(make([]float32, 2*width*height))
	fft := dct.NewFourier2D[float32](width, height, team)
	for k, coil := range centre.coils {
		image.clear()
		for v, row := range coil {
			first := m.scan.rowOf(centre.Width, v-centre.Height/2)
			for u, z := range row {
				weight := hann(u, centre.Width) * hann(v, centre.Height)
				image.set(int(m.at[first+u]), scaled(z*m.twist.at(first+u), weight))
			}
		}
		fft.Inverse(image.re, image.im)
		sum.correlate(m.mapOf(k), image)
	}
	return sum
}

// normaliseMaps scales the maps to a norm of 1 wherever they are not zero, and gives them
// the phase of an image, if there is one.
func (m *Model) normaliseMaps(image *vector[float32], team *par.Team) {
	team.Ranges(len(m.unfold.re), func(lo, hi int) {
		factors := split(make([]float32, 2*(hi-lo)))
		for k := range m.Coils {
			addSquares(factors.re, m.mapOf(k).slice(lo, hi))
		}
		for i, power := range factors.re {
			factors.re[i] = 0
			if power > 1e-30 {
				factors.re[i] = 1 / float32(math.Sqrt(float64(power)))
			}
			if image != nil {
				factors.set(i, scaled(direction(image.at(lo+i)), float64(factors.re[i])))
			}
		}
		for k := range m.Coils {
			part := m.mapOf(k).slice(lo, hi)
			part.multiply(part, factors)
		}
	})
}

// Share returns the share of k-space that is sampled.
func (m *Model) Share() float64 { return m.scan.Share() }

func (m *Model) mapOf(k int) vector[float32] { return nth(m.maps, k, m.scan.Width*m.scan.Height) }
