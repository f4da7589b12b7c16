package snapshot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

const (
	// window is the side of the squares in which the noise is sought, and windows the most
	// of them along an axis.
	window, windows = 8, 24
	// quiet is the share of the light that is taken to come from windows with no fine detail. The
	// deviation of pure noise in a window falls below bias times the true one just as often.
	quiet, bias = 0.1, 0.84
)

// Noise estimates the deviation of a pixel's error from the parts of an exposure that a smooth,
// slowly changing scene explains best. It returns 0 if the exposure is too small to tell.
//
// A real camera errs more where it is bright, and that is where the picture is. So a window
// counts by its energy.
func (c Camera) Noise(exposure []float64) float64 {
	across, down := min(c.SensorWidth()/window, windows), min(c.Height/window, windows)
	var deviations, energies []float64
	for i := range across * down {
		left, top := i%across*(c.SensorWidth()/across), i/across*(c.Height/down)
		var rest []float64
		for row := top; row < top+window; row++ {
			rest = append(rest, exposure[row*c.SensorWidth()+left:][:window]...)
		}
		energies = append(energies, vec.SumSquares(rest))
		basis := c.smoothScenes(left, top)
		removeSpan(rest, basis)
		deviations = append(deviations, vec.Norm2(rest)/math.Sqrt(float64(len(rest)-len(basis))))
	}
	if vec.Norm1(energies) == 0 {
		return 0
	}
	stat.SortWeighted(deviations, energies)
	return stat.Quantile(quiet, stat.Empirical, deviations, energies) / bias
}

// smoothScenes returns an orthonormal basis for what a window shows of scenes with only low
// frequencies: several in space if they are still, and fewer if they change from plane to plane.
func (c Camera) smoothScenes(left, top int) (basis [][]float64) {
	for k, spatial := range []int{6, 2, 2, 2} {
		response := c.response(left, top, k)
		for u := range spatial {
			for v := range spatial - u {
				scene := slices.Clone(response)
				for i := range scene {
					scene[i] *= windowCosines[u][i%window] * windowCosines[v][i/window]
				}
				before := vec.Norm2(scene)
				if removeSpan(scene, basis); vec.Norm2(scene) > 1e-6*before {
					vec.Scale(scene, 1/vec.Norm2(scene), scene)
					basis = append(basis, scene)
				}
			}
		}
	}
	return basis
}

// response returns what a window shows of a uniform scene that follows cosine k along the planes.
func (c Camera) response(left, top, k int) []float64 {
	response := make([]float64, window*window)
	for plane := range c.Planes {
		brightness := cosine(k, plane, c.Planes)
		for i := range response {
			if column := left + i%window - plane*c.Disperse; column >= 0 && column < c.Width {
				response[i] += brightness * float64(c.Masks[c.maskAt(plane, top+i/window)+column])
			}
		}
	}
	return response
}

func cosine(k, i, n int) float64 { return math.Cos(math.Pi * float64(k*(2*i+1)) / float64(2*n)) }

var windowCosines = func() (table [window][window]float64) {
	for i := range window * window {
		table[i/window][i%window] = cosine(i/window, i%window, window)
	}
	return table
}()

func removeSpan(x []float64, basis [][]float64) {
	for _, b := range basis {
		vec.AddScaled(x, x, -vec.Dot(x, b), b)
	}
}
