package recover

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/dev/testfiles"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// BenchmarkNonlocalOnSet11 holds the quality checks that take too long for a
// test. The bounds for dct are CASNet's published figures.
func BenchmarkNonlocalOnSet11(b *testing.B) {
	run := func(percent int, opts measure.Options, want float64) {
		b.Run(fmt.Sprintf("%s-%d", opts.Sensing, percent), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(checkSet11(b, opts, Options{Method: Nonlocal, Jobs: 1}, want), "dB")
			}
		})
	}
	for i, percent := range []int{10, 25, 50} {
		ratio := float64(percent) / 100
		run(percent, measure.Options{Sensing: measure.DCT, Ratio: ratio}, []float64{30.36, 35.67, 40.93}[i])
		run(percent, measure.Options{Sensing: measure.Scrambled, Ratio: ratio}, []float64{29, 34.9, 40.4}[i])
	}
	for i, percent := range []int{10, 25} {
		a, err := arrayfile.Read(testfiles.Path(b, "blocks33", fmt.Sprintf("phi_0_%d_1089.mat", percent)),
			arrayfile.Options{})
		must(b, err)
		phi := mat.NewDense(a.Shape[0], a.Shape[1], a.Data)
		run(percent, measure.Options{Sensing: measure.Matrix, Matrix: phi, Block: 33}, []float64{27.6, 33}[i])
	}
}

func TestNonlocalBeatsTheOtherMethods(t *testing.T) {
	skipIfSlow(t)
	img := crop(t, "camera", 96, 96)
	for _, kind := range []measure.Sensing{
		measure.DCT, measure.Scrambled, measure.Walsh, measure.Fourier, measure.Pixels,
	} {
		for _, opts := range []measure.Options{{SNR: new(20.0)}, {SNR: new(40.0)}, {Ratio: 0.1}, {Ratio: 0.9}} {
			opts.Sensing = kind
			m := sense(t, img, opts)
			got := score(t, img, solve(t, m, Options{Method: Nonlocal}))
			for _, other := range []Method{Linear, TV} {
				if want := score(t, img, solve(t, m, Options{Method: other})); got <= want {
					t.Errorf("%s, ratio %v, noise %.1f: %.2f dB, and %s %.2f", kind, opts.Ratio, m.Noise, got, other, want)
				}
			}
		}
	}
}
