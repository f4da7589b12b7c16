package report

import (
	"context"
	"io"
	"math"
	"strings"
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

var tv, nonlocal = series{"tv", "dct"}, series{"nonlocal", "dct"}

// score returns a run whose SSIM and time follow from its PSNR and its ratio.
func score(image string, key series, ratio float64, trial int, psnr float64) Score {
	return Score{
		Image: image, Method: key.method, Sensing: key.sensing, Ratio: ratio, Trial: trial,
		PSNR: psnr, SSIM: min(psnr/50, 1), Seconds: ratio,
	}
}

// sweepOf has an image's PSNR in each row, at 10%, 20% and so on. NaN is a failure.
func sweepOf(key series, rows ...[]float64) (sweep Sweep) {
	for i, row := range rows {
		for k, psnr := range row {
			if !math.IsNaN(psnr) {
				sweep.Scores = append(sweep.Scores, score(string(rune('a'+i)), key, float64(k+1)/10, 1, psnr))
			}
		}
	}
	return sweep
}

// A memory is a Folder that holds each file's content by its name.
type memory map[string]string

func (m memory) WriteFile(_ context.Context, name string, content func(io.Writer) error) error {
	var file strings.Builder
	err := content(&file)
	m[name] = file.String()
	return err
}

func (m memory) RemoveFile(name string) error {
	delete(m, name)
	return nil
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
		Failures:   []Remark{{"<i>bad.png", "<u>damaged image"}},
		Warnings:   []Remark{{hostile[0], "<u>a warning"}},
		Methods:    []string{"parnes", "tv", "nonlocal", "linear"},
		Picture:    func(Score) []byte { return jpeg },
		Original:   func(string) []byte { return jpeg },
	}
	for i, name := range hostile {
		for k, key := range []series{yardstick, {"parnes", "dct"}, tv, nonlocal, {"nonlocal", "scrambled"}} {
			for _, ratio := range []float64{0.05, 0.25, 0.5} {
				for trial := range 2 {
					psnr := 18 + 24*math.Sqrt(ratio) + float64(k-2*i+trial)
					sweep.Scores = append(sweep.Scores, score(name, key, ratio, trial, psnr))
				}
			}
		}
	}
	sweep.Scores[len(sweep.Scores)-1].PSNR = math.Inf(1)
	return sweep
}
