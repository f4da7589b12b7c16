package kspace

import (
	"math"
	"math/cmplx"
)

// A Survey is what a quick look at a scan tells.
type Survey struct {
	// Virtual is the most coils that [Calibrate] keeps.
	Virtual int
	// Noise is the standard deviation of a real or an imaginary part at the highest
	// frequencies, as a root mean square over the coils. It includes what signal is there.
	Noise float64
	// Correlation is the largest between the noise of two coils.
	Correlation float64
}

// Survey takes a scan that passes Check.
func (s *Scan) Survey() Survey {
	unit := s.largest()
	m := newMixing(s, unit, nil)
	return Survey{Virtual: len(m.mix), Noise: unit * m.level / math.Sqrt2, Correlation: m.correlation}
}

// Brightness returns the energy of the zero-filled coil images along their middle row and
// their middle column, and along their first row and their first column.
func (s *Scan) Brightness() (middle, edge [2]float64) {
	l := s.layout()
	across, down := twists(s.Width), twists(s.Height)
	// The spectra of the four lines.
	rows, columns := make([][2]complex128, s.Width), make([][2]complex128, s.Height)
	for c := range s.Coils() {
		clear(rows)
		clear(columns)
		coil := s.coil(c)
		for i, at := range l.at {
			u, v, z := at%int32(s.Width), at/int32(s.Width), coil.at(i)
			rows[u][0], rows[u][1] = rows[u][0]+z, rows[u][1]+z*down[v]
			columns[v][0], columns[v][1] = columns[v][0]+z, columns[v][1]+z*across[u]
		}
		for axis, spectra := range [][][2]complex128{rows, columns} {
			for _, z := range spectra {
				middle[axis], edge[axis] = middle[axis]+square(z[0]), edge[axis]+square(z[1])
			}
		}
	}
	return middle, edge
}

// CentreOrigin turns samples of the plain FFT of an image into those of its centred
// transform, down the columns, along the rows, or both.
func (s *Scan) CentreOrigin(down, across bool) {
	if !down && !across {
		return
	}
	rows, columns := twists(s.Height), twists(s.Width)
	factors := split(make([]float64, 2*len(s.Sampled)))
	for i := range factors.re {
		u, v := s.frequency(i)
		factor := complex(1, 0)
		if down {
			factor = rows[(v+s.Height)%s.Height]
		}
		if across {
			factor *= columns[(u+s.Width)%s.Width]
		}
		factors.set(i, cmplx.Conj(factor))
	}
	for c := range s.Coils() {
		s.coil(c).multiply(s.coil(c), factors)
	}
}
