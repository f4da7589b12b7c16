package kspace

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/par"
)

const (
	// outerShare of the samples, those of the highest frequencies, stand for the noise.
	outerShare = 0.15
	// maxProbes bounds the samples that a covariance is taken over.
	maxProbes = 4096
	// ridge, times its own variance, is added to each coil's. Whitening then cannot inflate
	// the difference between two coils that repeat each other.
	ridge = 0.03
	// A virtual coil with less than this share of the noise's energy stands for a dead or a
	// repeated coil. It would make the noise seem to vanish.
	silent = 0.25

	// A scan keeps at most maxCoils virtual coils. Down to minCoils, it drops the weakest while
	// their signal at a pixel adds up to less than negligible times the noise's variance.
	minCoils, maxCoils = 5, 12
	negligible         = 3
	// Of a scan with more than maxCoils, the virtual ones need no more than this many samples
	// for each pixel. They only have to supply the samples that are missing.
	maxSamples = 4
)

// A mixing turns a scan's coils into virtual ones, and back.
type mixing struct {
	mix   matrix // virtual × real
	unmix matrix // real × virtual; mix·unmix = I
	// level is the root mean square of the noise that whitening assumes in a complex sample.
	level float64
	// energies are those of the virtual coils in all the lowest frequencies, with their noise.
	energies []float64
	// correlation is the largest between the noise of two coils.
	correlation float64
}

// newMixing whitens the noise of the scan, as divided by unit, and takes the principal
// components of its lowest frequencies.
func newMixing(s *Scan, unit float64, team *par.Team) mixing {
	inner, outer := s.extremes()
	noise, probes := s.noiseCovariance(outer, unit, team)
	signal := covariance(s.rows(inner, unit), team)
	// Few samples give a noisy estimate, which is better drawn toward white.
	floor := max(1e-8*noise.meanDiagonal(), 1e-12*signal.meanDiagonal(), 1e-24)
	drawn := newMatrix(len(noise), len(noise))
	for i, row := range noise {
		copy(drawn[i], row)
		drawn[i][i] = scaled(row[i], 1+ridge+float64(len(noise)-1)/float64(probes))
	}
	colour := drawn.cholesky(floor)
	whiten := colour.inverseAdjoint()
	energies, components := whiten.adjoint().times(signal).times(whiten).eigen()
	components = components[:mostCoils(s)]
	for len(components) > 1 && energies[len(components)-1] < silent {
		components = components[:len(components)-1]
	}
	for _, row := range components {
		// The first sets the picture's phase, which must not depend on rounding.
		top := slices.MaxFunc(row, func(a, b complex128) int { return cmp.Compare(square(a), square(b)) })
		for j := range row {
			row[j] *= cmplx.Conj(direction(top))
		}
	}
	m := mixing{mix: components.times(whiten.adjoint()), unmix: colour.times(components.adjoint())}
	m.energies = floats.ScaleTo(energies, float64(len(inner)), energies)
	m.level = math.Sqrt(drawn.meanDiagonal() + floor)
	for i, row := range noise {
		for j, z := range row[:i] {
			if z != 0 {
				m.correlation = max(m.correlation, cmplx.Abs(z/cmplx.Sqrt(row[i]*noise[j][j])))
			}
		}
	}
	return m
}

func mostCoils(s *Scan) int {
	if s.Coils() <= maxCoils {
		return s.Coils()
	}
	return min(maxCoils, int(math.Round(maxSamples/s.Share())))
}

// dropWeakCoils keeps the virtual coils that stand out from noise of that variance.
// The others would cost time, and add more noise than they remove.
func (m *mixing) dropWeakCoils(variance float64, pixels int) {
	var dropped float64
	for last := len(m.mix) - 1; last >= minCoils; last-- {
		if dropped += m.energies[last]; dropped > negligible*variance*float64(pixels) {
			break
		}
		m.mix = m.mix[:last]
	}
	for c := range m.unmix {
		m.unmix[c] = m.unmix[c][:len(m.mix)]
	}
}

// extremes returns the samples of the lowest frequencies and of the highest.
func (m Mask) extremes() (inner, outer []int) {
	const bins = 1024 // of the radius, which is below 1.5
	var rings [bins][]int
	for i := range m.Sampled {
		ring := &rings[int(m.radius(i)*bins/1.5)]
		*ring = append(*ring, i)
	}
	order := slices.Concat(rings[:]...)
	count := min(int(outerShare*float64(len(order)))+1, maxProbes)
	return order[:min(len(order), maxCentre*maxCentre)], order[len(order)-count:]
}

// rows returns the given samples of each coil, divided by unit.
func (s *Scan) rows(samples []int, unit float64) [][]float64 {
	rows := make([][]float64, s.Coils())
	for c := range rows {
		rows[c] = make([]float64, 2*len(samples))
		row, coil := split(rows[c]), s.coil(c)
		for j, i := range samples {
			row.re[j], row.im[j] = coil.re[i]/unit, coil.im[i]/unit
		}
	}
	return rows
}
