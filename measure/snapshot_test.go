package measure

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
)

// checkExposureMeaning compares exposures of the golden image with the sum that defines them.
func checkExposureMeaning(t *testing.T, m *Measurements) {
	img, masks := goldenImage(), m.Arrays["masks"]
	each, n := masks.Shape[0], img.Width*img.Height
	if m.Disperse > 0 {
		each = img.Channels
	}
	width := img.Width + m.Disperse*(each-1)
	if m.Version != 2 || !m.Planes.IsStack() || m.Channels != img.Channels || len(m.Y) != (img.Channels+each-1)/each {
		t.Fatalf("the header reads as %+v, with %d exposures", m.Header, len(m.Y))
	}
	for k, got := range m.Y {
		want := make([]float64, width*img.Height)
		for i, v := range img.Pix[k*each*n : min((k+1)*each*n, len(img.Pix))] {
			want[i%n/img.Width*width+i%img.Width+i/n*m.Disperse] += v * float64(masks.Values[i%len(masks.Values)])
		}
		if !floats.EqualApprox(got, want, 1e-12) || floats.Sum(want) == 0 {
			t.Errorf("exposure %d is %v, want %v", k, got, want)
		}
	}
}

func TestExposuresThatContradictTheirMasksAreRefused(t *testing.T) {
	img := goldenImage()
	img.Planes = imgio.Frames
	for want, spoil := range map[string]func(m *Measurements){
		`needs the array "masks"`: func(m *Measurements) { m.Arrays = nil },
		"need masks × 6 × 8":      func(m *Measurements) { m.Arrays["masks"] = Array{[]int{96}, m.Arrays["masks"].Values} },
		"do not make 5 planes":    func(m *Measurements) { m.Channels = 5 },
		"do not make 2 planes":    func(m *Measurements) { m.Channels = 2 },
		"an exposure has 47":      func(m *Measurements) { m.Y = [][]float64{m.Y[0][1:], m.Y[1][1:]} },
		"of 1 planes each":        func(m *Measurements) { m.Disperse = 1 },
		"zero everywhere":         func(m *Measurements) { clear(m.Arrays["masks"].Values) },
	} {
		m := mustMeasure(t, img, Options{Sensing: Snapshot, Ratio: 0.5})
		if spoil(m); m.Validate() == nil || !strings.Contains(m.Validate().Error(), want) {
			t.Errorf("got %v, want %q", m.Validate(), want)
		}
	}
}
