package noise

import (
	"cmp"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// A reading is the energy that a pattern of some roughness picked up.
type reading struct{ roughness, energy float32 }

// minRoughness is that of a cosine with a period of six pixels. Coarser ones
// hold too much of the image to show the noise.
const minRoughness = 1

// spectralNoise estimates the noise of sinusoidal patterns from the finest of
// them, which hold little of an image and as much noise as any. It reports false
// if none is fine enough.
func spectralNoise(p *inverse.Problem[float32]) (noise float64, ok bool) {
	readings := byRoughness(p)
	m := len(readings)
	outerRoughness, outer := means(readings[:max(m/64, 16)])
	innerRoughness, inner := means(readings[m/8 : m/4+16])
	if outerRoughness < minRoughness {
		return 0, false
	}
	// What the inner band has more than the outer is image. Its energy is taken
	// to fall with the cube of roughness, faster than in most photographs, so
	// that no more is subtracted than is there.
	var detail float64
	if rise := outerRoughness / innerRoughness; rise > 1 {
		detail = max(inner-outer, 0) / (rise*rise*rise - 1)
	}
	return math.Sqrt(max(outer-detail, 0)), true
}

func means(readings []reading) (roughness, energy float64) {
	for _, r := range readings {
		roughness += float64(r.roughness) / float64(len(readings))
		energy += float64(r.energy) / float64(len(readings))
	}
	return roughness, energy
}

// byRoughness returns the readings, those of the finest patterns first.
// Roughness is a pattern's eigenvalue under the Laplacian. Sinusoids are its
// eigenvectors, bar the borders, so their sum with random signs finds all at once.
func byRoughness(p *inverse.Problem[float32]) []reading {
	m, n := p.Measurements(), p.Width*p.Height
	readings, signs, response := make([]reading, m), make([]float32, m), make([]float32, m)
	plane, curved := make([]float32, n), make([]float32, n)
	rng := seeded.New(1, seeded.Probe)
	for i := range signs {
		signs[i] = 1 - 2*float32(rng.Uint64()>>63)
	}
	for c := range p.Blocks() {
		p.AdjointBlock(plane, signs, c)
		inverse.Laplacian(curved, plane, p.Width)
		p.ApplyBlock(response, curved, c)
	}
	for i, y := range p.Y {
		if p.Gains != nil {
			y *= p.Gains[i]
		}
		readings[i] = reading{roughness: signs[i] * response[i], energy: y * y}
	}
	slices.SortFunc(readings, func(a, b reading) int { return cmp.Compare(b.roughness, a.roughness) })
	return readings
}
