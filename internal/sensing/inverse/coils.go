package inverse

import (
	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// normaliseScan is Normalise for an MRI scan. That has no mean and no range, and its
// centre holds nearly all its energy, so no second operator is needed to probe it.
func normaliseScan[T simd.Float](sys *sensing.System, noise float64, team *par.Team) (*Problem[T], Units) {
	y, units := sys.Channels[0].Y, Units{Offsets: make([]float64, sys.Setup.Planes), Gain: 1}
	norm := floats.Norm(y, 2)
	if norm == 0 {
		return nil, units
	}
	p := newProblem[T](sys, team)
	m, n := p.Dims()
	units.Level = spread(norm, noise, m, float64(n)) / Contrast
	for i, v := range y {
		p.Y[i] = T(v / units.Level)
	}
	p.Joint, p.Noise = apart(p.Channels), noise/units.Level
	return p, units
}
