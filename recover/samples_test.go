package recover

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/measure"
)

// These run in any clone and on any architecture. A score that rises is a change too: put
// the new one here, so that it is held from then on.
func TestEachMethodKeepsItsScoreOnTheSamples(t *testing.T) {
	const slack = 0.15
	for _, c := range []struct {
		sample  string
		side    int
		sensing measure.Options
		want    [4]float64 // dB, in the order of Methods
	}{
		{"camera", 128, measure.Options{}, [4]float64{36.48, 33.96, 37.26, 29.22}},
		{"camera", 96, measure.Options{Ratio: 0.1, Noise: 8}, [4]float64{28.88, 28.36, 29.40, 25.92}},
		{"astronaut", 64, measure.Options{}, [4]float64{36.66, 33.34, 37.95, 27.00}},
		{"text", 96, measure.Options{Sensing: measure.Scrambled}, [4]float64{34.12, 32.99, 34.64, 21.65}},
		{"camera", 64, measure.Options{Sensing: measure.Walsh, Ratio: 0.5, Noise: 5}, [4]float64{38.52, 37.80, 38.81, 32.18}},
		{"chelsea", 64, measure.Options{Sensing: measure.Pixels}, [4]float64{32.77, 32.38, 32.77, 8.22}},
		{"camera", 96, measure.Options{Sensing: measure.Fourier}, [4]float64{37.69, 34.89, 38.35, 27.84}},
	} {
		img := crop(t, c.sample, c.side, c.side)
		m := sense(t, img, c.sensing)
		var got [4]float64
		for i, method := range Methods()[:len(got)] {
			got[i] = score(t, img, solve(t, m, Options{Method: method}))
		}
		for i := range got {
			if !(math.Abs(got[i]-c.want[i]) <= slack) {
				t.Errorf("%s, %s: %v score %.2f dB, not %.2f", c.sample, m.Sensing, Methods(), got, c.want)
				break
			}
		}
	}
}
