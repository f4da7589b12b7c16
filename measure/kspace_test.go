package measure

import (
	"errors"
	"io/fs"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
)

// The sides are odd and even, since the middle of an axis differs between those.
const scanWidth, scanHeight, scanCoils = 15, 8, 2

func goldenScan(t *testing.T) *Measurements {
	maps := Array{Shape: []int{scanCoils, 2, scanHeight, scanWidth}}
	for i := range 2 * scanCoils * scanWidth * scanHeight {
		maps.Values = append(maps.Values, float32(i*i%17-8)/8)
	}
	opts := Options{Sensing: KSpace, Ratio: 0.6, Seed: 7, Arrays: map[string]Array{"coils": maps}}
	return mustMeasure(t, pattern(scanWidth, scanHeight, 1), opts)
}

// checkScanMeaning compares a scan of the golden image with the sum that defines k-space.
func checkScanMeaning(t *testing.T, m *Measurements) {
	const n = scanWidth * scanHeight
	if m.Version != 2 || m.Width != scanWidth || m.Height != scanHeight ||
		m.Planes != imgio.Complex || len(m.Y) != 2*scanCoils {
		t.Fatalf("the header reads as %+v, with %d lists of readings", m.Header, len(m.Y))
	}
	image, maps, sample := pattern(scanWidth, scanHeight, 1).Pix, m.Arrays["coils"].Values, 0
	for k, mark := range m.Arrays["mask"].Values {
		if mark == 0 {
			continue
		}
		for c := range scanCoils {
			var want complex128
			for i, v := range image {
				turns := float64((k%scanWidth-scanWidth/2)*(i%scanWidth-scanWidth/2))/scanWidth +
					float64((k/scanWidth-scanHeight/2)*(i/scanWidth-scanHeight/2))/scanHeight
				want += complex128(complex(maps[2*c*n+i], maps[(2*c+1)*n+i])) * cmplx.Rect(v/math.Sqrt(n), -2*math.Pi*turns)
			}
			if got := complex(m.Y[2*c][sample], m.Y[2*c+1][sample]); !(cmplx.Abs(got-want) < 1e-9) {
				t.Fatalf("coil %d reads %v at point %d, want %v", c, got, k, want)
			}
		}
		sample++
	}
	if sample != 9*scanHeight {
		t.Errorf("%d points are sampled", sample)
	}
}

func TestOptionsGiveTheGoldenScan(t *testing.T) {
	now, path := goldenScan(t), filepath.Join(goldenFolder(2), "kspace.npz")
	checkScanMeaning(t, now)
	if _, err := os.Stat(path); *addGolden && errors.Is(err, fs.ErrNotExist) {
		must(t, WriteFile(path, now))
	}
	then, err := ReadFile(path, ReadOptions{})
	must(t, err)
	if !reflect.DeepEqual(then.Arrays, now.Arrays) {
		t.Error("other columns are drawn; give the new draw a new option or format version")
	}
}
