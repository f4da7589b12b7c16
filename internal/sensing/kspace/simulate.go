package kspace

import (
	"math"
	"math/cmplx"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// RingMaps returns the maps of coils that stand in a ring around the picture, each with
// the field of a wire. Their root sum of squares is 1, and they share a smooth phase,
// as an uneven main field would give.
func RingMaps(width, height, coils int) []float32 {
	const radius = 1.6 // in half sides, just outside the corners
	n := width * height
	maps, fields, wires := make([]float32, 2*coils*n), make([]complex128, coils), make([]complex128, coils)
	for c := range wires {
		wires[c] = cmplx.Rect(radius, 2*math.Pi*float64(c)/float64(coils))
	}
	for i := range n {
		x, y := 2*float64(i%width)/float64(width)-1, 2*float64(i/width)/float64(height)-1
		var power float64
		for c, wire := range wires {
			apart := complex(x, y) - wire
			fields[c] = scaled(cmplx.Conj(apart), math.Pow(square(apart), -1.25))
			power += square(fields[c])
		}
		shared := cmplx.Rect(1/math.Sqrt(power), 0.8*x-0.5*y+x*y+1.2*x*x)
		for c, field := range fields {
			nth(maps, c, n).set(i, field*shared)
		}
	}
	return maps
}

// Simulate returns the scan, without noise or maps, of an image under the given maps.
// The image has one plane if it is real.
func Simulate(image []float64, mask Mask, maps []float32, team *par.Team) *Scan {
	s, l, n := &Scan{Mask: mask}, mask.layout(), mask.Width*mask.Height
	fft, coil := dct.NewFourier2D[float64](mask.Width, mask.Height, team), split(make([]float64, 2*n))
	for c := range len(maps) / (2 * n) {
		sensitivity := nth(maps, c, n)
		copy(coil.re, image)
		clear(coil.im)
		copy(coil.im, image[n:])
		for i := range n {
			coil.set(i, sensitivity.at(i)*coil.at(i))
		}
		fft.Forward(coil.re, coil.im)
		samples := vector[float64]{make([]float64, len(l.at)), make([]float64, len(l.at))}
		for i, at := range l.at {
			samples.set(i, coil.at(int(at))*cmplx.Conj(l.twist.at(i)))
		}
		s.Parts = append(s.Parts, samples.re, samples.im)
	}
	return s
}
