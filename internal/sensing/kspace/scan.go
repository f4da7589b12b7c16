package kspace

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// MaxCoils is the most coils that a scan may have.
const MaxCoils = 128

// A Scan is one slice as the scanner measured it.
type Scan struct {
	Mask
	// Parts holds, for each coil, the real parts of its samples and then the imaginary parts.
	Parts [][]float64
	// Maps holds a complex image for each coil, or is nil if they are to be estimated.
	Maps []float32
}

// Coils returns the number of coils.
func (s *Scan) Coils() int { return len(s.Parts) / 2 }

func (s *Scan) coil(c int) vector[float64] { return vector[float64]{s.Parts[2*c], s.Parts[2*c+1]} }

// ErrNoCentre is wrapped by the error for a scan whose maps cannot be estimated.
var ErrNoCentre = errors.New("k-space has no usable centre")

// Check returns an error if the scan's parts do not fit together, or it cannot be calibrated.
func (s *Scan) Check() error {
	if n := len(s.Parts); n == 0 || n%2 != 0 || n > 2*MaxCoils {
		return fmt.Errorf("k-space has %d parts; it needs a real and an imaginary one for each of 1 to %d coils",
			n, MaxCoils)
	}
	if len(s.Sampled) == 0 {
		return errors.New("the mask marks no point of k-space")
	}
	for _, part := range s.Parts {
		if len(part) != len(s.Sampled) {
			return fmt.Errorf("a coil has %d samples, but the mask marks %d", len(part), len(s.Sampled))
		}
	}
	if s.Maps != nil {
		if want := len(s.Parts) * s.Width * s.Height; len(s.Maps) != want {
			return fmt.Errorf("the coil maps have %d values, but %d coils need %d", len(s.Maps), s.Coils(), want)
		}
		if top := vec.NormInf(s.Maps); !(top > 0) || math.IsInf(top, 0) {
			return errors.New("the coil maps are all zero, or hold a value that is not finite")
		}
	} else if c := s.Centre(); s.Coils() > 1 && !c.Usable() {
		return fmt.Errorf("%w: estimating coil maps takes %d×%[2]d sampled points around frequency zero, "+
			"and there are %d×%d", ErrNoCentre, MinCentre, c.Width, c.Height)
	}
	return nil
}

// largest returns the largest real or imaginary part, or 1 if all are 0.
func (s *Scan) largest() float64 {
	var top float64
	for _, part := range s.Parts {
		top = max(top, vec.NormInf(part))
	}
	if top == 0 {
		return 1
	}
	return top
}

// A layout relates samples to the plain FFT of the image, which has neither of the
// centred transform's shifts: sample i times twist i is the FFT's element at[i].
type layout struct {
	at    []int32
	twist vector[float64]
}

func (m Mask) layout() layout {
	l := layout{make([]int32, len(m.Sampled)), split(make([]float64, 2*len(m.Sampled)))}
	across, down := twists(m.Width), twists(m.Height)
	for i := range m.Sampled {
		u, v := m.frequency(i)
		u, v = (u+m.Width)%m.Width, (v+m.Height)%m.Height
		l.at[i] = int32(v*m.Width + u)
		l.twist.set(i, across[u]*down[v])
	}
	return l
}

// twists returns what a shift of n/2 pixels multiplies each frequency by.
func twists(n int) []complex128 {
	factors := make([]complex128, n)
	for k := range factors {
		factors[k] = cmplx.Rect(1, -2*math.Pi*float64(k*(n/2)%n)/float64(n))
	}
	return factors
}

// direction returns z/|z|, or 1 for 0.
func direction(z complex128) complex128 {
	if size := square(z); size > 0 {
		return scaled(z, 1/math.Sqrt(size))
	}
	return 1
}
