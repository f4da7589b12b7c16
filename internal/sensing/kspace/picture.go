package kspace

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// Picture replaces a recovered image by the complex picture that the scanner's coils would
// show. The image supplies only the samples that each coil did not measure. The
// magnitude is the root sum of squares of the coil images so completed, as a fully
// sampled scan's would be, and the phase is that of their sum under the maps.
func (m *Model) Picture(x []float64, team *par.Team) { m.picture(x, true, team) }

// Prediction is Picture without the measured samples: all come from the image.
func (m *Model) Prediction(x []float64, team *par.Team) { m.picture(x, false, team) }

func (m *Model) picture(x []float64, measured bool, team *par.Team) {
	n := len(x) / 2
	fft := dct.NewFourier2D[float32](m.scan.Width, m.scan.Height, team)
	scratch, virtual := make([]float32, 2*n), huge.Make[float32](2*m.Coils*n)
	vec.Scale(x, 1/m.scale, x)
	vec.Convert(scratch, x)
	image, combined := split(scratch), split(make([]float32, 2*n))
	for k := range m.Coils {
		coil, values := nth(virtual, k, n), nth(m.values, k, len(m.at))
		coil.multiply(m.mapOf(k), image)
		if measured {
			fft.Forward(coil.re, coil.im)
			for i, at := range m.at {
				coil.re[at], coil.im[at] = values.re[i], values.im[i]
			}
			fft.Inverse(coil.re, coil.im)
		}
		combined.correlate(m.mapOf(k), coil)
	}

	power := make([]float32, n)
	for c, row := range m.unmix {
		image.clear()
		if measured && m.Coils < len(m.unmix) {
			m.discarded(image, c)
			fft.Inverse(image.re, image.im)
		}
		team.Ranges(n, func(lo, hi int) {
			for k, weight := range row {
				image.slice(lo, hi).addScaled(weight, nth(virtual, k, n).slice(lo, hi))
			}
			addSquares(power[lo:hi], image.slice(lo, hi))
		})
	}
	picture, unit := split(x), m.unit/m.mapsUnit
	team.Ranges(n, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			picture.set(i, scaled(direction(combined.at(i))*m.unfold.at(i), unit*math.Sqrt(float64(power[i]))))
		}
	})
}

// discarded writes into a spectrum the part of coil c's samples that no virtual coil holds.
func (m *Model) discarded(spectrum vector[float32], c int) {
	var room [2 * mixPiece]float32
	coil := m.scan.coil(c)
	for lo := 0; lo < len(m.at); lo += mixPiece {
		hi := min(lo+mixPiece, len(m.at))
		held := split(room[:]).slice(0, hi-lo)
		held.clear()
		for k, weight := range m.unmix[c] {
			held.addScaled(weight, nth(m.values, k, len(m.at)).slice(lo, hi))
		}
		for i := lo; i < hi; i++ {
			spectrum.set(int(m.at[i]), scaled(coil.at(i)*m.twist.at(i), 1/m.unit)-held.at(i-lo))
		}
	}
}
