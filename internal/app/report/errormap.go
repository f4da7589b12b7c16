package report

import (
	"image"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/raster"
	"gonum.org/v1/plot/palette/moreland"
)

// errorColours run from black through red to white, evenly in lightness.
func errorColours() [][3]uint8 {
	ramp := moreland.BlackBody()
	ramp.SetMax(255)
	colours := make([][3]uint8, 256)
	for i := range colours {
		c, err := ramp.At(float64(i))
		if err != nil {
			panic(err) // i is within the ramp's range
		}
		r, g, b, _ := c.RGBA()
		colours[i] = [3]uint8{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8)}
	}
	return colours
}

// errorMap shows the root-mean-square difference over channels, and over the
// pixels that the zoom merges. Top is the error shown as white: 0 if there is none.
func errorMap(original, img *imgio.Image, w window, z zoom) (m *image.RGBA, top float64) {
	unit := w.white - w.black
	g := z.average(boundsOf(img), func(sums []float64, y int) {
		for c := range img.Channels {
			want := original.Plane(c)[y*img.Width:]
			for x, v := range img.Plane(c)[y*img.Width:][:img.Width] {
				d := (v - want[x]) / unit
				sums[x] += d * d
			}
		}
	})
	for i, v := range g.values {
		g.values[i] = math.Sqrt(v/float64(img.Channels)) * unit
	}
	// A few outliers must not leave the rest black.
	sorted := slices.Sorted(slices.Values(g.values))
	if top = sorted[len(sorted)*999/1000]; top == 0 {
		top = sorted[len(sorted)-1]
	}
	colours := errorColours()
	if top == 0 {
		return z.paint(g, func(int) [3]uint8 { return colours[0] }), 0
	}
	top = roundUp(top)
	return z.paint(g, func(i int) [3]uint8 { return colours[int(raster.Round(255*g.values[i]/top, 255))] }), top
}

// roundUp returns the next number that has one significant digit.
func roundUp(v float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(v))))
	return math.Ceil(v/decade) * decade
}

// colourBar shows errorColours from left to right.
func colourBar(size image.Point) *image.RGBA {
	colours := errorColours()
	return zoom{1, 1}.paint(grid{width: size.X, height: size.Y}, func(i int) [3]uint8 {
		return colours[i%size.X*len(colours)/size.X]
	})
}
