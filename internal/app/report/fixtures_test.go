package report

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/samples"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// ramp returns an image that rises from lo at the left to hi at the right.
func ramp(width, height int, depth imgio.Depth, lo, hi float64) *imgio.Image {
	img := imgio.New(width, height, 1, depth)
	for i := range img.Pix {
		img.Pix[i] = lo + (hi-lo)*float64(i%width)/float64(max(width-1, 1))
	}
	return img
}

// hostile names must stay text wherever they are shown.
var hostile = []string{
	"<b>x.png", "=1+1.png", `"><script>alert(1)</script>.png`, "esc\x1b[31m\t\n\xff.png",
	"a_very_long_name_with_no_place_to_break_0123456789_0123456789_0123456789_0123456789_0123456789.png",
}

// wideSweep has hostile names, several series and trials, a failure and an exact run.
func wideSweep(t *testing.T) Sweep {
	t.Helper()
	img, err := samples.Load("text")
	must(t, err)
	jpeg, err := Thumbnail(img, img)
	must(t, err)
	sweep := Sweep{
		TargetPSNR: 30,
		Failures:   []Failure{{"<i>bad.png", "<u>damaged image"}},
		Picture:    func(Score) []byte { return jpeg },
		Original:   func(string) []byte { return jpeg },
	}
	for i, name := range hostile {
		for k, key := range []series{yardstick, {"parnes", "dct"}, {"tv", "dct"}, {"nonlocal", "dct"}, {"nonlocal", "scrambled"}} {
			for _, ratio := range []float64{0.05, 0.25, 0.5} {
				for trial := range 2 {
					psnr := 18 + 24*math.Sqrt(ratio) + float64(k-2*i+trial)
					sweep.Scores = append(sweep.Scores, Score{name, key.method, key.sensing, ratio, trial, psnr, psnr / 45})
				}
			}
		}
	}
	sweep.Scores[len(sweep.Scores)-1].PSNR = math.Inf(1)
	return sweep
}
