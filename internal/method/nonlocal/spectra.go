package nonlocal

import (
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// learnSpectra returns the spectra of which the image x is mostly a mixture, the strongest first,
// or nil if it finds none. They are the principal components of the differences between nearby
// pixels: those are what the denoiser has to get right, and they count every material alike.
func learnSpectra(p *inverse.Problem[float32], x []float32, count int) [][]float64 {
	covariance, step := mat.NewSymDense(p.Channels, nil), min(learnStep, p.Width*p.Height-1)
	p.Team.Do(p.Channels, func(_, i int) {
		for j := i; j < p.Channels; j++ {
			a, b := p.Plane(x, i), p.Plane(x, j)
			apart := vec.Dot(a[step:], b[:len(b)-step]) + vec.Dot(b[step:], a[:len(a)-step])
			covariance.SetSym(i, j, (1+learnShare)*vec.Dot(a, b)-apart/2)
		}
	})
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil
	}
	spectra := make([][]float64, count)
	for k := range spectra {
		spectra[k] = mat.Col(nil, p.Channels-1-k, eigen.RawQ())
	}
	return spectra
}
