package speed

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"os"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// bartSamples returns Fourier readings as BART takes them: the unitary DFT of the image
// scaled to a peak of 1, with the origins of both at the centre, and zero where
// nothing was read. A reading counts for its frequency and for the opposite one.
func bartSamples(m *measure.Measurements) []complex64 {
	setup, spectrum := sensing.Setup{Width: m.Width, Height: m.Height}, make([]complex128, m.Width*m.Height)
	for i, k := range m.Rows[0] {
		y, mirror := m.Y[0][i]/m.Peak, setup.Mirror(k)
		part := complex(y/math.Sqrt2, 0)
		switch {
		case k == mirror:
			part = complex(y/2, 0)
		case k > mirror:
			part *= 1i
		}
		spectrum[k] += part
		spectrum[mirror] += cmplx.Conj(part)
	}
	centred, left, top := make([]complex64, len(spectrum)), m.Width/2, m.Height/2
	for k, z := range spectrum {
		u, v := k%m.Width, k/m.Width
		turns := float64(u*left)/float64(m.Width) + float64(v*top)/float64(m.Height)
		centred[(v+top)%m.Height*m.Width+(u+left)%m.Width] = complex64(z * cmplx.Rect(1, 2*math.Pi*turns))
	}
	return centred
}

// readCFL returns the real part of BART's result as an image file of the
// original's kind would hold it.
func readCFL(name string, original *imgio.Image) (*imgio.Image, error) {
	data, err := os.ReadFile(name + ".cfl")
	if err != nil {
		return nil, err
	}
	img := imgio.New(original.Width, original.Height, 1, original.Depth)
	values := make([]complex64, len(img.Pix))
	if _, err := binary.Decode(data, binary.LittleEndian, values); err != nil {
		return nil, fmt.Errorf("BART's result: %w", err)
	}
	for i, z := range values {
		x, y := i/img.Height, i%img.Height // the first index varies fastest
		img.Pix[y*img.Width+x] = float64(real(z)) * original.Peak
	}
	img.Quantise()
	return img, nil
}
