package report

import (
	"image"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/raster"
)

// A window is the range of samples that is shown from black to white.
type window struct{ black, white float64 }

// windowOf shows eight bits as they are, and stretches other depths, which
// would mostly look black: cameras put 12 bits in 16.
func windowOf(img *imgio.Image) window {
	if img.Depth == imgio.Uint8 {
		return window{0, 255}
	}
	w := window{slices.Min(img.Pix), slices.Max(img.Pix)}
	if w.black == w.white {
		margin := max(img.Peak, w.white, -w.white, 1) / 2
		return window{w.black - margin, w.white + margin}
	}
	return w
}

// A zoom changes size by a whole factor, so that no pixel is blurred with its
// neighbours unevenly. One of its factors is 1.
type zoom struct{ magnify, reduce int }

// zoomToFit brings the longer side of an area to at most most and, if magnifying
// can, at least least.
func zoomToFit(area image.Rectangle, least, most int) zoom {
	side := max(area.Dx(), area.Dy())
	if side > most {
		return zoom{1, (side + most - 1) / most}
	}
	return zoom{min((least+side-1)/side, most/side), 1}
}

// A grid is a picture's values at the resolution that a zoom shows.
type grid struct {
	width, height int
	values        []float64
}

// average takes the means of squares of the area's pixels. Row adds to sums, which
// is as long as the area is wide, the values of the area's row y.
func (z zoom) average(area image.Rectangle, row func(sums []float64, y int)) grid {
	g := grid{width: (area.Dx() + z.reduce - 1) / z.reduce, height: (area.Dy() + z.reduce - 1) / z.reduce}
	g.values = make([]float64, 0, g.width*g.height)
	sums := make([]float64, area.Dx())
	for top := area.Min.Y; top < area.Max.Y; top += z.reduce {
		clear(sums)
		rows := min(z.reduce, area.Max.Y-top)
		for y := range rows {
			row(sums, top+y)
		}
		for square := range slices.Chunk(sums, z.reduce) {
			sum := 0.0
			for _, v := range square {
				sum += v
			}
			g.values = append(g.values, sum/float64(rows*len(square)))
		}
	}
	return g
}

// paint returns a picture of g's size, magnified, whose pixel i has the given colour.
func (z zoom) paint(g grid, colour func(i int) [3]uint8) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, g.width*z.magnify, g.height*z.magnify))
	for y := range g.height {
		row := m.Pix[y*z.magnify*m.Stride:][:0]
		for x := range g.width {
			c := colour(y*g.width + x)
			for range z.magnify {
				row = append(row, c[0], c[1], c[2], 255)
			}
		}
		for k := 1; k < z.magnify; k++ {
			copy(m.Pix[(y*z.magnify+k)*m.Stride:], row)
		}
	}
	return m
}

// shown returns the picture that stands for an image: the middle plane of bands or
// frames, the magnitude of complex values, or else the image itself.
func shown(img *imgio.Image) *imgio.Image {
	if img == nil || !img.Planes.IsStack() {
		return img
	}
	plane := *img
	plane.Channels, plane.Planes, plane.Pix = 1, "", img.Plane(img.Channels/2)
	if img.Planes == imgio.Complex {
		plane.Pix = make([]float64, len(plane.Pix))
		for i, re := range img.Plane(0) {
			plane.Pix[i] = math.Hypot(re, img.Plane(1)[i])
		}
	}
	return &plane
}

func boundsOf(img *imgio.Image) image.Rectangle { return image.Rect(0, 0, img.Width, img.Height) }

// render shows an area of an image.
func render(img *imgio.Image, area image.Rectangle, w window, z zoom) *image.RGBA {
	var planes [3]grid
	for c := range planes {
		if c >= img.Channels {
			planes[c] = planes[0]
			continue
		}
		planes[c] = z.average(area, func(sums []float64, y int) {
			for x, v := range img.Plane(c)[y*img.Width+area.Min.X:][:len(sums)] {
				sums[x] += (v - w.black) / (w.white - w.black)
			}
		})
	}
	return z.paint(planes[0], func(i int) (rgb [3]uint8) {
		for c := range rgb {
			rgb[c] = uint8(raster.Round(255*planes[c].values[i], 255))
		}
		return rgb
	})
}
